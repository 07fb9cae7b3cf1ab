#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "dynamics/solution.hpp"

namespace morphorod::periodic {

/// The factorised Jacobians of one block at all steps of an orbit, in bounded memory. Those that do not fit
/// share one place, and are factorised again whenever they are needed.
class Tape {
 public:
  using Factorise = std::function<void(int step, Linearisation&)>;

  /// `unknowns` counts those of a step in all blocks that are kept at once.
  Tape(const dynamics::Solution& orbit, Block block, int unknowns, Factorise factorise);

  /// Where the caller factorises this step's Jacobian.
  Linearisation& place(int step) const { return *places_[std::min<std::size_t>(step, places_.size() - 1)]; }
  /// Or else this factorises them all.
  void fill() const;
  /// Valid until the next call.
  const Linearisation& at(int step) const;

 private:
  Factorise factorise_;
  int kept_;
  std::vector<std::unique_ptr<Linearisation>> places_;
};

}  // namespace morphorod::periodic
