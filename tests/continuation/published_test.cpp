// The figures are those of AUTO-07p's reference log, good to 1e-4, and the published shortest Lorenz orbit.

#include <gtest/gtest.h>

#include <cmath>

#include "support/small_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using test::of_type;

Diagram circuit_diagram(bool declare_symmetry) {
  const Interval interval{"p", -0.65, -0.4};
  const auto points = find_hopf_points(test::circuit(declare_symmetry), {0, 0.5}, {0, 0, 0}, interval);
  return trace(points.at(0), {"p", -0.62, -0.55});
}

void expect_first(const Diagram& diagram, BifurcationType type, int branch, double value, double period) {
  const auto points = of_type(diagram, type);
  ASSERT_FALSE(points.empty()) << name_of(type);
  EXPECT_EQ(points[0].branch, branch) << name_of(type);
  EXPECT_NEAR(points[0].parameters[0], value, 1e-4) << name_of(type);
  EXPECT_NEAR(points[0].period / period, 1, 1e-4) << name_of(type);
}

TEST(Circuit, HasItsBifurcationsWithAndWithoutADeclaredSymmetry) {
  for (const bool declared : {false, true}) {
    const Diagram diagram = circuit_diagram(declared);
    EXPECT_NEAR(diagram.bifurcations.at(0).parameters[0], -0.589337, 1e-5);
    expect_first(diagram, fold, 0, -0.584335, 8.42647);
    expect_first(diagram, declared ? pitchfork : branch_point, 0, -0.587029, 8.68967);
    expect_first(diagram, torus, 1, -0.591650, 8.79415);
    expect_first(diagram, period_doubling, 1, -0.614955, 9.26630);
    ASSERT_EQ(diagram.branches.size(), 2U) << "the mirror image of the second branch is no new branch";
    for (const Branch& branch : diagram.branches) EXPECT_FALSE(branch.failed) << branch.end;
  }
}

TEST(Circuit, TorusCurvePassesThePublishedPoint) {
  const Bifurcation start = of_type(circuit_diagram(false), torus).at(0);
  const Curve curve = follow(start, {"p", -0.7, -0.5}, {"b", 0.5, 0.566637});
  EXPECT_FALSE(curve.failed) << curve.start_reason << curve.end_reason;
  EXPECT_EQ(curve.points.back().parameters[1], 0.566637);
  EXPECT_NEAR(curve.points.back().parameters[0], -0.594608, 1e-4);
}

Orbit shortest_lorenz_orbit() {
  return orbit_through(test::lorenz(), {28}, {-13.76, -19.58, 27}, 1.56);
}

TEST(Lorenz, ShortestOrbitIsTheSameForAnyNumberOfSegments) {
  for (const int segments : {0, 1, 2, 7}) {
    const Cycle cycle = converge_cycle(shortest_lorenz_orbit(), {.tolerance = 1e-8, .segments = segments});
    EXPECT_NEAR(cycle.orbit.period(), 1.5586522107, 2e-8) << segments;
    EXPECT_NEAR(cycle.multipliers.at(0).real(), 4.712947, 2e-6) << segments;
    EXPECT_EQ(cycle.unstable_count, 1) << segments;
    EXPECT_LT(cycle.trivial_multiplier_error, 1e-6) << segments;
  }
}

TEST(Lorenz, DoublesItsPeriodThreeTimesOnEverMoreSteps) {
  // At large rho the attractor is a symmetric orbit, which one long run finds.
  const Orbit transient = orbit_through(test::lorenz(), {350}, {1, 1, 350}, 40);
  const auto settled = transient.state(transient.steps() - 1);
  const Orbit guess = orbit_through(test::lorenz(), {350}, {settled.begin(), settled.end()}, 0.39);
  const Diagram diagram = trace(guess, {"rho", 215, 350}, Direction::down, {.depth = 3});

  const auto points = of_type(diagram, period_doubling);
  ASSERT_EQ(points.size(), 3U);
  EXPECT_NEAR(points[0].period, 0.480867, 1e-4 * 0.48);
  const std::array expected{229.407, 218.210, 215.966};
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_NEAR(points[i].parameters[0], expected[i], 2e-3);
    EXPECT_EQ(points[i].criticality, Criticality::supercritical);
    if (i == 0) continue;
    EXPECT_NEAR(points[i].period / points[i - 1].period, 2, 0.1) << "a switch must not land on its parent";
    EXPECT_GT(points[i].cycle->orbit.steps(), 1.3 * points[i - 1].cycle->orbit.steps());
  }
}

}  // namespace
}  // namespace morphorod
