#include "stability/onset.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "stability/dense_spectrum.hpp"
#include "support/reference.hpp"

namespace morphorod::stability {
namespace {

const int chi = rod::parameter_index("chi");

TEST(Onset, FindsExactlyTheReferenceChangesOfStability) {
  const auto rows = test::reference_rows("onsets.csv");
  for (const auto& row : rows) {
    SCOPED_TRACE(row.text.at("chi"));
    auto points = hopf_points(row.parameters(), rod::motion_named(row.text.at("plane")), chi, -50, 200, 1e-8);
    std::erase_if(points, [](const HopfPoint& point) { return !point.boundary; });
    const auto same_scan = [&](const test::ReferenceRow& other) {
      const auto agrees = [&](const char* key) { return other.text.at(key) == row.text.at(key); };
      return agrees("lambda") && agrees("eta") && agrees("xi") && agrees("plane");
    };
    EXPECT_EQ(std::ssize(points), std::count_if(rows.begin(), rows.end(), same_scan));
    const auto match = std::find_if(points.begin(), points.end(), [&](const HopfPoint& point) {
      return std::abs(point.value - row.number("chi")) < 1e-6;
    });
    ASSERT_NE(match, points.end());
    EXPECT_NEAR(match->frequency, row.number("frequency"), 1e-6);
  }
}

TEST(Onset, AccountsForEveryUnstableModeOfTheDenseSpectrum) {
  std::mt19937 generator(8);
  std::uniform_real_distribution<double> uniform;
  int further_modes = 0;
  for (int trial = 0; trial < 10; ++trial) {
    RodParameters parameters{.lambda = 30 + 100 * uniform(generator),
                             .eta = 0.7 + uniform(generator),
                             .xi = 1e-9 * std::pow(5e3, uniform(generator))};
    const auto unstable_pairs = [&](double field) {
      parameters.chi = field;
      const auto spectrum = test::dense_spectrum(reduce(parameters, Motion::xz));
      return std::count_if(spectrum.begin(), spectrum.end(),
                           [](Complex omega) { return omega.real() > 0 && omega.imag() > 0; });
    };
    long expected = unstable_pairs(-50);
    for (const HopfPoint& point : hopf_points(parameters, Motion::xz, chi, -50, 200, 1e-8)) {
      EXPECT_EQ(unstable_pairs(point.value - 1e-3), expected);
      expected += point.destabilising ? 1 : -1;
      EXPECT_EQ(unstable_pairs(point.value + 1e-3), expected);
      EXPECT_EQ(point.boundary, expected == (point.destabilising ? 1 : 0));
      further_modes += !point.boundary;
    }
    EXPECT_EQ(unstable_pairs(200), expected);
  }
  EXPECT_GT(further_modes, 5);
}

TEST(Onset, SeesAWindowUntilItCloses) {
  double open = 1e-7, closed = 2e-7;
  std::vector<HopfPoint> narrowest;
  for (int halving = 0; halving < 25; ++halving) {
    const double xi = (open + closed) / 2;
    const auto points = hopf_points({.eta = 0.7, .xi = xi}, Motion::yz, chi, 70, 145, 1e-5);
    (points.size() == 2 ? open : closed) = xi;
    if (points.size() == 2) narrowest = points;
  }
  ASSERT_EQ(narrowest.size(), 2);
  EXPECT_LT(narrowest[1].value - narrowest[0].value, 0.1);
}

TEST(Onset, SeesAFastModeThatVisitsTheAxisBriefly) {
  RodParameters parameters{.lambda = 38.59242, .eta = 0.5798, .xi = 6.078708e-8, .chi = 102.6581};
  for (double from = 5; from < 10; from += 0.5) {
    const auto points = hopf_points(parameters, Motion::xz, rod::parameter_index("follower"), from, 30, 1e-8);
    ASSERT_EQ(points.size(), 2) << from;
    EXPECT_LT(points[1].value - points[0].value, 1);
    parameters.follower = (points[0].value + points[1].value) / 2;
    EXPECT_GT(test::dense_spectrum(reduce(parameters, Motion::xz)).front().real(), 0);
  }
}

TEST(Onset, StopsAtTheFirstInEitherDirection) {
  const RodParameters window{.eta = 0.7, .xi = 1e-7};
  const auto rising = first_hopf_point(window, Motion::yz, chi, 0, 200, 1e-6);
  const auto falling = first_hopf_point(window, Motion::yz, chi, 200, -50, 1e-6);
  ASSERT_TRUE(rising && falling);
  EXPECT_NEAR(rising->value, 100.32226108, 1e-6);
  EXPECT_TRUE(rising->destabilising);
  EXPECT_NEAR(falling->value, 139.37065630, 1e-6);
  EXPECT_FALSE(falling->destabilising);
  EXPECT_FALSE(first_hopf_point(window, Motion::yz, chi, 0, 100, 1e-6));
}

TEST(Onset, MatchesThePublishedFollowerForce) {
  const RodParameters unit_sigma{.eta = 1, .xi = 4.412023e-8, .chi = 0};
  const auto point = first_hopf_point(unit_sigma, Motion::yz, rod::parameter_index("follower"), 0, 100, 1e-8);
  ASSERT_TRUE(point);
  EXPECT_NEAR(point->value, 37.695431, 1e-6);
  EXPECT_NEAR(point->frequency, 191.25864, 1e-4);
}

TEST(Onset, FindsTheSamePointInAnyParameter) {
  const RodParameters onset{.chi = 38.43060018};
  for (const char* name : {"lambda", "eta", "xi"}) {
    const int index = rod::parameter_index(name);
    const double value = onset.*rod::parameter_table[index].member;
    const auto points = hopf_points(onset, Motion::xz, index, 0.5 * value, 1.7 * value, 1e-8);
    const auto matches = [&](const HopfPoint& point) {
      return std::abs(point.value / value - 1) < 1e-6 && std::abs(point.frequency - 5.22639784) < 1e-5;
    };
    EXPECT_EQ(std::count_if(points.begin(), points.end(), matches), 1) << name;
  }
  EXPECT_TRUE(hopf_points({}, Motion::xz, rod::parameter_index("nu"), 0, 0.5, 1e-6).empty());
}

TEST(Onset, RefusesAnIntervalThatLeavesTheModel) {
  EXPECT_THROW(hopf_points({}, Motion::xz, rod::parameter_index("eta"), -1, 1, 1e-6), InputError);
  EXPECT_THROW(hopf_points({}, Motion::spatial, chi, 0, 1, 1e-6), InputError);
}

}  // namespace
}  // namespace morphorod::stability
