// Curves of bifurcations, and the degenerate points that they pass or end in.

#include <gtest/gtest.h>

#include "support/textbook_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using enum CodimensionTwoType;
using std::numbers::pi;
using test::of_type;
using Complex = std::complex<double>;

void expect_points(const Curve& curve,
                   const std::vector<std::tuple<CodimensionTwoType, double, double>>& expected,
                   double tolerance = 3e-5) {
  EXPECT_FALSE(curve.failed) << curve.start_reason << "; " << curve.end_reason;
  ASSERT_EQ(curve.codimension_two.size(), expected.size()) << curve.start_reason << "; " << curve.end_reason;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const auto& [type, first, second] = expected[i];
    EXPECT_EQ(name_of(curve.codimension_two[i].type), name_of(type));
    EXPECT_NEAR(curve.codimension_two[i].parameters[0], first, tolerance) << name_of(type);
    EXPECT_NEAR(curve.codimension_two[i].parameters[1], second, tolerance) << name_of(type);
  }
}

TEST(Bautin, EndsACurveOfFolds) {
  const Bifurcation start =
      of_type(trace(HopfPoint{test::bautin(), {0, 1}, {0, 0}, 1}, {"p", -1, 0.1}), fold).at(0);
  const Curve curve = follow(start, {"p", -1, 1}, {"q", -1, 1.5});
  EXPECT_EQ(curve.start_reason, "ends in a Bautin point");
  EXPECT_EQ(curve.end_reason, "reached q = 1.5");
  expect_points(curve, {{bautin, 0, 0}});
  double last = 0;
  for (const Bifurcation& point : curve.points) {
    EXPECT_GT(point.parameters[1], std::exchange(last, point.parameters[1]));
    EXPECT_NEAR(point.parameters[0], -last * last / 4, 2e-5);
  }
}

TEST(Bautin, IsPassedByACurveOfHopfPoints) {
  const Curve curve =
      follow(as_bifurcation({test::bautin(), {0, 1}, {0, 0}, 1}), {"p", -1, 1}, {"q", -0.73, 1.5});
  expect_points(curve, {{bautin, 0, 0}});
  EXPECT_EQ(curve.points.front().parameters[1], -0.73);
  for (const Bifurcation& point : curve.points) {
    EXPECT_NEAR(point.period, 2 * pi, 1e-6);
    EXPECT_EQ(point.criticality,
              point.parameters[1] > 0 ? Criticality::subcritical : Criticality::supercritical);
  }
}

TEST(Bautin, IsTheSameOnBothCurvesOfANeuron) {
  const Interval current{"current", 0, 150}, rate{"phi", 0.04, 0.5};
  const HopfPoint onset = find_hopf_points(test::morris_lecar(), {0, 0.04}, {-60, 0}, current).at(0);
  const CodimensionTwoPoint passed = follow(as_bifurcation(onset), current, rate).codimension_two.at(0);
  EXPECT_EQ(passed.type, bautin);
  const Curve folds = follow(of_type(trace(onset, current), fold).at(0), current, rate);
  expect_points(folds, {{bautin, passed.parameters[0], passed.parameters[1]}}, 0.01);
}

TEST(Bautin, HasAnErrorThatCoversTheSizeOfItsCycles) {
  // The tenth power is left over when three cycles are extrapolated to none.
  const auto model = make_ode({2, {"p", "q"}, [](ConstView x, ConstView p, View f) {
                                 const Complex z(x[0], x[1]);
                                 const double r = std::norm(z);
                                 const Complex rate =
                                     Complex(p[0] + 1e-3 * p[1] * r - 30 * std::pow(r, 4), 1 + r) * z;
                                 f[0] = rate.real();
                                 f[1] = rate.imag();
                               }});
  const Curve curve = follow(as_bifurcation({model, {0, 1}, {0, 0}, 1}), {"p", -1, 1}, {"q", -1, 1});
  const CodimensionTwoPoint& point = curve.codimension_two.at(0);
  EXPECT_EQ(point.type, bautin);
  EXPECT_LT(std::abs(point.parameters[1]), point.error);
}

void cusp_law(ConstView u, ConstView p, View f) {
  f[0] = 0.2 * (p[0] + p[1] * u[0] - std::pow(u[0], 3));
}

void expect_cusp(const Bifurcation& start) {
  const Curve curve = follow(start, {"p", -1, 1}, {"b", -1, 1.2});
  expect_points(curve, {{cusp, 0, 0}});
  EXPECT_LT(curve.points.front().parameters[0] * curve.points.back().parameters[0], 0);
  for (const Bifurcation& point : curve.points)
    EXPECT_NEAR(std::abs(point.parameters[0]), 2 * std::pow(point.parameters[1] / 3, 1.5), 2e-5);
}

TEST(Cusp, IsPassedByFoldsOfSteadyStates) {
  expect_cusp(
      of_type(trace_steady_states(make_ode({1, {"p", "b"}, cusp_law}), {0, 1}, {1}, {"p", -1, 1}), fold)
          .at(0));
}

TEST(Cusp, IsPassedByFoldsOfCycles) {
  expect_cusp(
      of_type(trace(test::circle_in(test::beside_circle(1, cusp_law), {0, 1}, {1}), {"p", -1, 0}), fold)
          .at(0));
}

TEST(BogdanovTakens, EndsTheHopfCurveAndLiesOnTheFoldCurve) {
  const auto model = make_ode({2, {"p", "b"}, [](ConstView x, ConstView p, View f) {
                                 f[0] = x[1];
                                 f[1] = p[0] + p[1] * x[0] + x[0] * x[0] - x[0] * x[1];
                               }});
  const Diagram diagram = trace_steady_states(model, {-0.5, -1}, {-0.4, 0}, {"p", -0.5, 1});
  const Curve onsets = follow(of_type(diagram, hopf).at(0), {"p", -1, 1}, {"b", -1.5, 1});
  EXPECT_EQ(onsets.end_reason, "ends in a Bogdanov-Takens point");
  expect_points(onsets, {{bogdanov_takens, 0, 0}});
  const Curve folds = follow(of_type(diagram, fold).at(0), {"p", -1, 1}, {"b", -1.5, 1});
  EXPECT_EQ(folds.end_reason, "reached b = 1");
  expect_points(folds, {{bogdanov_takens, 0, 0}});
}

TEST(BogdanovTakens, IsReachedFromAHopfPointCloseBesideAFold) {
  const Interval damkohler{"D", 0.01, 0.3}, heat{"B", 5, 12};
  const auto onsets = find_hopf_points(test::stirred_tank(), {0, 7.06}, {0.2, 1}, {"D", 0.13, 0.16});
  ASSERT_EQ(onsets.size(), 2U);
  for (const HopfPoint& onset : onsets) {
    const Curve curve = follow(as_bifurcation(onset), damkohler, heat);
    EXPECT_FALSE(curve.failed) << curve.start_reason << "; " << curve.end_reason;
    EXPECT_EQ(std::ranges::count(curve.codimension_two, bogdanov_takens, &CodimensionTwoPoint::type), 1);
    // The trace of the Jacobian vanishes.
    for (const Bifurcation& point : curve.points) {
      const double x = point.steady_state->state[0];
      EXPECT_NEAR(point.parameters[1] * x - 1 / (1 - x), 1.74, 1e-4);
    }
  }
}

TEST(Resonances, ArePassedByATorusCurve) {
  const test::Oscillator oscillator{
      .modes = {[](ConstView p) { return Complex(0.1 * (p[0] - p[1]), p[1]); }}};
  const Bifurcation start = of_type(trace(oscillator.circle({0, 0.2}), {"p", 0, 1}), torus).at(0);
  expect_points(follow(start, {"p", 0, 1}, {"b", 0.1, 0.4}),
                {{resonance_1_4, 0.25, 0.25}, {resonance_1_3, 1.0 / 3, 1.0 / 3}});
}

TEST(Resonances, EndATorusCurveWhereItsPairBecomesReal) {
  const auto model = test::beside_circle(2, [](ConstView u, ConstView p, View f) {
    f[0] = u[1];
    f[1] = -0.1 * p[1] * u[0] + 0.1 * (p[0] - p[1]) * u[1] - std::pow(u[1], 3);
  });
  const Bifurcation start =
      of_type(trace(test::circle_in(model, {0, 0.3}, {0, 0}), {"p", 0, 1}), torus).at(0);
  const Curve curve = follow(start, {"p", -1, 1}, {"b", -1, 0.3});
  expect_points(curve, {{resonance_1_1, 0, 0}});
  EXPECT_GT(curve.points.front().parameters[1], 0);
}

TEST(Resonances, LieOnThePublishedDoublingCurveOfAFeedbackSystem) {
  const auto model =
      make_ode({3, {"a", "b"}, [](ConstView x, ConstView p, View f) {
                  std::ranges::copy(std::array{x[1], x[2], -p[0] * x[2] - p[1] * x[1] - x[0] + x[0] * x[0]},
                                    f.begin());
                }});
  const Interval interval{"a", 0.55, 1.2};
  const Diagram diagram =
      trace(find_hopf_points(model, {0, 1}, {0, 0, 0}, interval).at(0), interval, {.depth = 0});
  const Bifurcation start = of_type(diagram, period_doubling).at(0);
  EXPECT_NEAR(start.parameters[0], 0.630302, 1e-5);
  EXPECT_NEAR(start.period, 6.364071, 1e-4);
  const Curve curve = follow(start, {"a", -0.1, 2}, {"b", 0, 3});
  expect_points(curve, {{resonance_1_2, 0, 0.678278}, {resonance_1_2, 0, 1.698711}});
}

TEST(TwoCritical, IsReportedWithTheOtherBifurcation) {
  const test::Oscillator oscillator{
      .modes = {[](ConstView p) { return Complex(0.1 * (p[0] - 0.5 - p[1]), 0.1); },
                [](ConstView p) { return Complex(0.1 * (p[1] - 0.2), 0.4); }}};
  const Bifurcation start = of_type(trace(oscillator.circle({0, 0}), {"p", 0, 1}), torus).at(0);
  const Curve curve = follow(start, {"p", 0, 1}, {"b", 0, 0.4});
  expect_points(curve, {{two_critical, 0.7, 0.2}});
  EXPECT_EQ(curve.codimension_two.at(0).other, torus);
  for (const Bifurcation& point : curve.points)
    EXPECT_EQ(point.cycle->unstable_count, point.parameters[1] > 0.2 ? 2 : 0);
}

TEST(BranchPoints, AreFollowedWithoutADeclaredSymmetry) {
  const auto model = test::beside_circle(
      1, [](ConstView u, ConstView p, View f) { f[0] = u[0] * (p[0] - 0.5 - p[1] * p[1] - u[0] * u[0]); });
  const Diagram diagram =
      trace(test::circle_in(model, {0.3, 0}, {0}), {"p", 0.3, 0.7}, Direction::up, {.depth = 0});
  const Curve curve = follow(diagram.bifurcations.at(0), {"p", 0, 1}, {"b", -0.3, 0.5});
  EXPECT_EQ(curve.end_reason, "reached b = 0.5");
  for (const Bifurcation& point : curve.points)
    EXPECT_NEAR(point.parameters[0], 0.5 + std::pow(point.parameters[1], 2), 2e-5);
}

}  // namespace
}  // namespace morphorod
