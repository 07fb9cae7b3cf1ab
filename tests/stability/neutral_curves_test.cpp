#include "stability/neutral_curves.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "rod/parameters.hpp"
#include "stability/dense_spectrum.hpp"
#include "stability/onset.hpp"

namespace morphorod::stability {
namespace {

Side side(const char* name, double from, double to) {
  return {rod::parameter_index(name), from, to};
}

/// Lines that seed no curve must cross the curves as often as they have Hopf points: none lost, none twice.
std::vector<NeutralCurve> checked_curves(RodParameters parameters, Motion plane, Side across, Side along) {
  const auto curves = neutral_curves(parameters, plane, {across, along}, 1e-7);
  const auto member = rod::parameter_table[across.index].member;
  for (double fraction = 0.043; fraction < 1; fraction += 0.1) {
    parameters.*member = across.at(fraction);
    std::size_t crossings = 0;
    for (const NeutralCurve& curve : curves) {
      for (std::size_t i = 1; i < curve.size(); ++i) {
        crossings += (curve[i - 1].parameters.*member < parameters.*member) !=
                     (curve[i].parameters.*member < parameters.*member);
      }
    }
    EXPECT_EQ(crossings, hopf_points(parameters, plane, along.index, along.from, along.to, 1e-7).size())
        << parameters.*member;
  }
  for (const NeutralCurve& curve : curves) {
    const NeutralPoint& point = curve[curve.size() / 2];
    const auto spectrum = test::dense_spectrum(reduce(point.parameters, plane));
    const auto neutral = std::find_if(spectrum.begin(), spectrum.end(), [&](Complex omega) {
      return std::abs(omega - Complex(0, point.frequency)) < 1e-6 * point.frequency;
    });
    EXPECT_NE(neutral, spectrum.end());
    EXPECT_EQ(point.boundary, spectrum.front().real() < 1e-6 * point.frequency);
  }
  return curves;
}

TEST(NeutralCurves, GoAroundTheTipOfAWindow) {
  const auto curves =
      checked_curves({.eta = 0.7}, Motion::yz, side("xi", 1e-10, 5e-6), side("chi", -50, 200));
  const auto turns_back = [](const NeutralCurve& curve) {
    return curve.front().parameters.chi > 199.999 && curve.back().parameters.chi > 199.999;
  };
  EXPECT_TRUE(std::any_of(curves.begin(), curves.end(), turns_back));
}

TEST(NeutralCurves, FollowEveryModeOfASlenderRod) {
  EXPECT_GT(checked_curves({.eta = 1}, Motion::xz, side("lambda", 250, 20), side("chi", -50, 200)).size(), 5);
}

TEST(NeutralCurves, PassCloseToADoubleEigenvalue) {
  EXPECT_FALSE(checked_curves({}, Motion::xz, side("eta", 0.5, 2), side("chi", -50, 200)).empty());
  EXPECT_EQ(checked_curves({}, Motion::xz, side("eta", 0.81, 0.83), side("chi", 176, 179)).size(), 1);
}

TEST(NeutralCurves, EndWhereTheFrequencyVanishes) {
  const auto curves = checked_curves({}, Motion::yz, side("follower", -50, 100), side("chi", -50, 100));
  const auto ends_at_rest = [](const NeutralCurve& curve) {
    return std::min(curve.front().frequency, curve.back().frequency) < 1e-2;
  };
  EXPECT_TRUE(std::any_of(curves.begin(), curves.end(), ends_at_rest));
}

TEST(NeutralCurves, AreStraightInAParameterThatPlaysNoPart) {
  const auto curves = checked_curves({}, Motion::xz, side("nu", 0, 0.5), side("chi", 0, 100));
  ASSERT_EQ(curves.size(), 1);
  for (const NeutralPoint& point : curves[0]) EXPECT_NEAR(point.parameters.chi, 38.43060018, 1e-7);
}

}  // namespace
}  // namespace morphorod::stability
