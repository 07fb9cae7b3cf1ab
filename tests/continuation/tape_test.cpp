#include "periodic/tape.hpp"

#include <gtest/gtest.h>

#include "rod/parameters.hpp"
#include "rod/rod_model.hpp"
#include "support/random.hpp"

namespace morphorod::periodic {
namespace {

using dynamics::entries;

TEST(Tape, FactorisesAgainWhatItHasNoRoomFor) {
  constexpr int steps = 9;
  const RodParameters parameters;
  const auto model = rod::RodModel::make(Motion::xz, parameters);
  const int size = model->layout().size();
  std::mt19937 generator(5);
  const auto states = test::random_vector(static_cast<std::size_t>(size) * steps, 2, generator);
  const auto source = test::random_vector(size, 1, generator);
  const dynamics::Solution orbit{model, rod::to_vector(parameters),
                                 dynamics::mapped(states).reshaped(size, steps), 1};
  int factorisations = 0;
  const auto factorise = [&](int step, Linearisation& jacobian) {
    ++factorisations;
    jacobian.factor({0, entries(orbit.states.col(step)), source, orbit.parameters}, 100);
  };
  const auto sweep = [&](int unknowns) {
    const Tape tape(orbit, Block::own, unknowns, factorise);
    tape.fill();
    factorisations = 0;
    dynamics::Matrix changes(size, steps);
    for (int step = 0; step < steps; ++step) tape.at(step).solve(source, {}, entries(changes.col(step)));
    return changes;
  };
  const dynamics::Matrix kept = sweep(size);
  EXPECT_EQ(factorisations, 0);
  constexpr int huge_step = 200000;
  EXPECT_EQ(sweep(huge_step), kept);
  EXPECT_GT(factorisations, 0);
  EXPECT_LT(factorisations, steps);
}

}  // namespace
}  // namespace morphorod::periodic
