#include "periodic/guess.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "morphorod/ode.hpp"

namespace morphorod::periodic {
namespace {

/// A unit circle about (centre, 0), gone round in 2 pi. The half turn is declared a symmetry.
Solution on_circle(double centre) {
  const auto rate = [](ConstView x, ConstView parameters, View result) {
    const double across = x[0] - parameters[0], growth = 1 - across * across - x[1] * x[1];
    result[0] = growth * across - x[1];
    result[1] = growth * x[1] + across;
  };
  const auto model =
      make_ode({.size = 2, .parameter_names = {"centre"}, .rate = rate, .symmetries = {{{-1, -1}}}});
  return {model, {centre}, Eigen::Vector2d(centre + 0.6, 0.8)};
}

TEST(MirroredHalf, IsWhereTheMotionMeetsItsImage) {
  const HalfPeriod half = mirrored_half(on_circle(0), 6.2, 1e-4).value();
  EXPECT_NEAR(half.span, std::numbers::pi, 1e-4);
  EXPECT_EQ(half.closure.reflections, 1);
}

TEST(MirroredHalf, IsAbsentFromALopsidedMotion) {
  EXPECT_FALSE(mirrored_half(on_circle(0.1), 2 * std::numbers::pi, 1e-4));
}

}  // namespace
}  // namespace morphorod::periodic
