#include "support/reference.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "morphorod/errors.hpp"
#include "morphorod/rod.hpp"
#include "rod/parameters.hpp"

namespace morphorod {
namespace {

const int chi = rod::parameter_index("chi");

class ReferenceCycle : public testing::TestWithParam<test::ReferenceRow> {};

TEST_P(ReferenceCycle, IsFoundWithoutAGuess) {
  const test::ReferenceRow& row = GetParam();
  const auto [cycle, error] = find_cycle(row.parameters(), rod::motion_named(row.text.at("motion")));
  RodMeasures measures = measure(cycle.orbit);
  EXPECT_NEAR(measures.period / row.number("period"), 1, 2e-5);
  EXPECT_NEAR(measures.power / row.number("power"), 1, 2e-5);
  EXPECT_LE(error, 1e-5);

  if (measures.tip_max[1] < 0) {
    std::tie(measures.tip_min[1], measures.tip_max[1]) =
        std::pair(-measures.tip_max[1], -measures.tip_min[1]);
  }
  EXPECT_NEAR(measures.tip_max[0], row.number("tip_x_max"), 1e-4);
  EXPECT_NEAR(measures.tip_min[1], row.number("tip_y_min"), 1e-4);
  EXPECT_NEAR(measures.tip_max[1], row.number("tip_y_max"), 1e-4);
  EXPECT_NEAR(measures.tip_min[2], row.number("tip_z_min"), 1e-4);
  EXPECT_NEAR(measures.tip_max[2], row.number("tip_z_max"), 1e-4);

  const std::complex expected(row.number("multiplier_re"), row.number("multiplier_im"));
  EXPECT_LT(std::abs(cycle.multipliers.at(0) - expected), 1e-3);
  EXPECT_EQ(cycle.stable(), std::abs(expected) < 1);
  EXPECT_LT(cycle.trivial_multiplier_error, 1e-4);
}

INSTANTIATE_TEST_SUITE_P(Rows, ReferenceCycle, testing::ValuesIn(test::reference_rows("cycles.csv")));

TEST(Threshold, MatchesEveryReferenceWithinItsError) {
  int checked = 0;
  for (const auto& row : test::reference_rows("bifurcations.csv")) {
    if (row.text.at("branch") != "xz") continue;
    const Bifurcation loss = find_threshold(row.parameters()).loss.value();
    const Bifurcation closer =
        find_threshold(row.parameters(), {"chi", 0, 200}, {}, {.tolerance = 3e-7}).loss.value();
    EXPECT_EQ(name_of(loss.type), row.text.at("type"));
    EXPECT_NEAR(loss.parameters[chi], row.number("chi"), 1e-3);
    EXPECT_NEAR(loss.parameters[chi], closer.parameters[chi], loss.error);
    EXPECT_LT(loss.error, 2e-3);
    EXPECT_NEAR(loss.period / row.number("period"), 1, 2e-5);
    ++checked;
  }
  EXPECT_EQ(checked, 6);
}

TEST(Threshold, IsTheSameRodWithItsAxesExchanged) {
  // With a and b exchanged, the units of time and field change by eta^2 and eta.
  const double eta = 0.9;
  const Threshold turned = find_threshold({.lambda = 50 / eta, .eta = 1 / eta, .xi = 5e-6 / (eta * eta)});
  EXPECT_EQ(turned.plane, Motion::yz);
  EXPECT_NEAR(turned.loss.value().parameters[chi] * eta, 95.77329, 1e-3);
}

TEST(Threshold, SaysWhenThereIsNone) {
  EXPECT_FALSE(find_threshold({}, {"chi", 0, 30}).onset);
  const Threshold below = find_threshold({}, {"chi", 0, 95.7});
  EXPECT_TRUE(below.onset);
  EXPECT_FALSE(below.loss);
  EXPECT_TRUE(find_threshold({}, {"chi", 0, 95.8}).loss);
}

TEST(FindCycle, RefusesAStableRod) {
  EXPECT_THROW(find_cycle({.chi = 30}, Motion::xz), InputError);
  EXPECT_THROW(find_cycle({.chi = 45}, Motion::yz), InputError);
}

TEST(FindCycle, WorksRightBesideTheBifurcationThatBearsIt) {
  // The power of a newborn cycle, and the square of its width out of the plane, grow linearly.
  const auto power = [](double field) {
    return measure(find_cycle({.chi = field}, Motion::xz).cycle.orbit).power;
  };
  EXPECT_NEAR(power(38.45060018) / power(38.44060018), 2, 0.01);
  const auto width = [](double field) {
    const RodMeasures measures = measure(find_cycle({.chi = field}, Motion::spatial).cycle.orbit);
    return std::pow(measures.tip_max[1] - measures.tip_min[1], 2);
  };
  EXPECT_NEAR(width(95.81329) / width(95.79329), 2, 0.03);
}

const RodParameters follower_case{.eta = 1, .xi = 4.412023e-8, .chi = 0, .follower = 60};

TEST(Follower, PlanarCycleHasThePublishedFigures) {
  const Cycle cycle = find_cycle(follower_case, Motion::xz).cycle;
  EXPECT_NEAR(cycle.orbit.period(), 0.020401, 1e-6);
  EXPECT_NEAR(measure(cycle.orbit).tip_max[0], 0.60239, 2e-5);
  EXPECT_NEAR(cycle.multipliers.at(0).real(), 9.853, 2e-3);
}

TEST(Follower, RoundRodWhirlsStablyJustAboveOnset) {
  RodParameters parameters = follower_case;
  parameters.follower = 40;
  const Cycle whirl = find_cycle(parameters, Motion::spatial).cycle;
  const RodMeasures measures = measure(whirl.orbit);
  EXPECT_TRUE(whirl.stable());
  EXPECT_NEAR(measures.tip_max[2], measures.tip_min[2], 1e-7);
  EXPECT_NEAR(measures.tip_max[0], measures.tip_max[1], 1e-6);
  EXPECT_FALSE(find_cycle(parameters, Motion::xz).cycle.stable());
}

}  // namespace
}  // namespace morphorod
