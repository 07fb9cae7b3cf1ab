#include "morphorod/pde.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "morphorod/errors.hpp"
#include "search/find_cycle.hpp"

namespace morphorod {
namespace {

using std::numbers::pi;

/// A_t = A_xx + (r + 3 i - |A|^2) A in real form. With no flux at the ends its cycle is uniform, with
/// radius sqrt(r) and period 2 pi / 3; with A = 0 there it oscillates from r = pi^2.
Pde ginzburg_landau(bool no_flux) {
  const auto interior = [](const PdePoint& at, View residual) {
    const double u = at.value[0], v = at.value[1], growth = at.parameters[0] - u * u - v * v;
    residual[0] = at.rate[0] - (at.curvature[0] + growth * u - 3 * v);
    residual[1] = at.rate[1] - (at.curvature[1] + growth * v + 3 * u);
  };
  const auto end = [no_flux](const PdePoint& at, View residual) {
    std::ranges::copy(no_flux ? at.slope : at.value, residual.begin());
  };
  return {.name = "waves",
          .fields = {"u", "v"},
          .parameters = {{.name = "r", .value = 2, .drive = true}},
          .interior = interior,
          .left = end,
          .right = end,
          .points = 21};
}

TEST(Pde, HopfPointsLieWithinTheirErrorOfTheExactOnes) {
  const auto family = make_family(ginzburg_landau(false));
  const search::Subject subject(*family);
  const auto onsets =
      subject.grid_analysis().onsets({0}, {""}, {0, 0, 50}, search::Wanted::all, 1e-6, [](double) {});
  ASSERT_EQ(onsets.size(), 2U);
  EXPECT_NEAR(onsets[0].parameters[0], pi * pi, onsets[0].error);
  EXPECT_NEAR(onsets[1].parameters[0], 4 * pi * pi, onsets[1].error);
  EXPECT_NEAR(onsets[1].frequency, 3, 1e-6);
}

TEST(Pde, ACycleConvergesOnAModestGrid) {
  const auto family = make_family(ginzburg_landau(false));
  const search::Subject subject(*family);
  const Orbit orbit = refine_orbit(subject, find_orbit(subject, {12}, "", {}), {}).cycle.orbit;
  EXPECT_NEAR(orbit.period(), 2 * pi / 3, 2e-5);
  EXPECT_LT(orbit.model->layout().cells, 200);
}

TEST(Pde, AUniformCycleHasItsExactRadius) {
  const auto family = make_family(ginzburg_landau(true));
  const search::Subject subject(*family);
  const Cycle cycle = refine_orbit(subject, find_orbit(subject, {2}, "", {}), {}).cycle;
  EXPECT_TRUE(cycle.stable());
  ASSERT_EQ(subject.measure_names().at(2), "u_middle_max");
  EXPECT_NEAR(subject.measures(dynamics::solution_of(cycle.orbit)).at(2), std::numbers::sqrt2, 2e-5);
}

TEST(Pde, AnIncompleteOneIsRefused) {
  Pde pde = ginzburg_landau(true);
  pde.right = {};
  EXPECT_THROW(make_family(pde), InputError);
}

}  // namespace
}  // namespace morphorod
