#include "dynamics/orbit_sampler.hpp"

#include <gtest/gtest.h>

#include "rod/parameters.hpp"
#include "rod/rod_model.hpp"
#include "support/random.hpp"

namespace morphorod::dynamics {
namespace {

TEST(OrbitSampler, PassesThroughTheStepsOfEverySpan) {
  constexpr int steps = 2 * stencil;
  const auto model = rod::RodModel::make({Motion::spatial, {4, 0}, 3});
  const int size = model->layout().size();
  std::mt19937 generator(5);
  const auto numbers = test::random_vector(static_cast<std::size_t>(size) * steps, 1, generator);
  for (const Closure closure : {Closure{}, Closure{1}, Closure{0, true, 0.7}}) {
    const Solution orbit{model, rod::to_vector({.eta = 1}), mapped(numbers).reshaped(size, steps), 1,
                         closure};
    const OrbitSampler sampler(orbit);
    for (int step = -2 * steps; step < 3 * steps; ++step) {
      EXPECT_LT((sampler.state(step) - sampler.window(step, 1)).norm(), 1e-12) << step;
      EXPECT_LT((sampler.slope(step) - sampler.slopes(step, 1)).norm(), 1e-12) << step;
    }
  }
}

}  // namespace
}  // namespace morphorod::dynamics
