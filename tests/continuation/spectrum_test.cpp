#include "continuation/spectrum.hpp"

#include <gtest/gtest.h>

namespace morphorod::continuation {
namespace {

TEST(Completed, AddsAPairThatLiesBeyondTheEndOfTheList) {
  const Multipliers values = completed({0.86}, {0.87, {0.69, 0.1}, {0.69, -0.1}}, 0.35);
  EXPECT_EQ(values, (Multipliers{0.86, {0.69, 0.1}, {0.69, -0.1}}));
}

TEST(Completed, PutsNoneBeforeTheEndOrOutsideTheCircle) {
  const Multipliers values = completed({0.8}, {-1.2, -0.95, 0.8}, 0.35);
  ASSERT_EQ(values.size(), 2);
  EXPECT_NEAR(values[1].real(), -0.8, 1e-8);
  EXPECT_LT(std::abs(values[1]), std::abs(values[0]));
}

}  // namespace
}  // namespace morphorod::continuation
