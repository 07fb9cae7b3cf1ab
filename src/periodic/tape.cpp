#include "periodic/tape.hpp"

#include <algorithm>

#include "dynamics/differences.hpp"
#include "dynamics/read_ahead.hpp"

namespace morphorod::periodic {
namespace {

/// Each unknown at each step has about 320 bytes of factors in a rod, so these take 220 MB.
constexpr int most_kept_unknowns = 700000;

}  // namespace

Tape::Tape(const dynamics::Solution& orbit, Block block, int unknowns, Factorise factorise)
    : factorise_(std::move(factorise)), kept_(std::min(orbit.steps(), most_kept_unknowns / unknowns)) {
  for (int step = 0; step < std::min(orbit.steps(), kept_ + 1); ++step)
    places_.push_back(linearisation_of(orbit, block));
  for (std::size_t step = 1; step < places_.size(); ++step) {
    if (auto* reader = dynamic_cast<dynamics::ReadsAhead*>(places_[step - 1].get()))
      reader->precede(*places_[step]);
  }
}

void Tape::fill() const {
  for (int step = 0; step < kept_; ++step) factorise_(step, place(step));
}

const Linearisation& Tape::at(int step) const {
  if (step >= kept_) factorise_(step, place(step));
  return place(step);
}

}  // namespace morphorod::periodic
