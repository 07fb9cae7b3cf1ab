// A branch's stated reason for ending must be true.

#include <gtest/gtest.h>

#include "morphorod/errors.hpp"
#include "support/books.hpp"
#include "support/textbook_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using test::of_type;

TEST(Ends, TipOfAnUndeclaredPitchforkIsABranchPoint) {
  const auto model = test::beside_circle(
      1, [](ConstView u, ConstView p, View f) { f[0] = u[0] * (p[0] - 1 - u[0] * u[0]); });
  const Diagram diagram = trace(test::circle_in(model, {1.25, 0}, {0.5}), {"p", 0, 2}, Direction::down);
  ASSERT_EQ(diagram.bifurcations.size(), 1U);
  const Bifurcation& tip = diagram.bifurcations[0];
  EXPECT_EQ(tip.type, branch_point);
  EXPECT_EQ(tip.criticality, Criticality::supercritical);
  EXPECT_NEAR(tip.parameters[0], 1, tip.error);
  ASSERT_EQ(diagram.branches.size(), 3U);
  EXPECT_NEAR(diagram.branches[0].cycles.back().orbit.state(0)[2], -1, 1e-4);
  for (const int side : {1, 2}) {
    const Cycle& last = diagram.branches[side].cycles.back();
    EXPECT_NEAR(last.orbit.state(0)[2], 0, 1e-6);
    EXPECT_EQ(last.stable(), last.orbit.parameters[0] == 0);
  }
  test::expect_balanced_books(diagram);
}

/// FitzHugh and Nagumo's nerve, whose symmetry puts two folds at equal distances from p = 0.7 / b.
void expect_two_folds_of_nerve(double recovery, double b) {
  const auto model = make_ode({2, {"p"}, [=](ConstView x, ConstView p, View f) {
                                 f[0] = x[0] - x[0] * x[0] * x[0] / 3 - x[1] + p[0];
                                 f[1] = recovery * (x[0] + 0.7 - b * x[1]);
                               }});
  const Interval interval{"p", -1, 3};
  const Diagram diagram = trace(find_hopf_points(model, {0}, {-1.5, -0.9}, interval).at(1), interval);
  EXPECT_TRUE(of_type(diagram, branch_point).empty());
  const auto folds = of_type(diagram, fold);
  ASSERT_EQ(folds.size(), 2U);
  EXPECT_NEAR(folds[0].parameters[0] + folds[1].parameters[0], 1.4 / b, folds[0].error + folds[1].error);
  test::expect_balanced_books(diagram);
}

TEST(Ends, FlatFoldIsNoTipOfAPitchfork) {
  expect_two_folds_of_nerve(0.20183533, 0.81566041);
}

TEST(Ends, FoldOfACanardIsNoBranchPoint) {
  expect_two_folds_of_nerve(0.11, 0.8);
}

TEST(Ends, HopfPointIsFoundWhereItsPairSoonTurnsReal) {
  // A Morris-Lecar muscle whose steady states almost fold beside the first Hopf point.
  const auto model =
      make_ode({2, {"current"}, [](ConstView x, ConstView p, View f) {
                  const double v = x[0], w = x[1], calcium = (1 + std::tanh((v + 1.2) / 18)) / 2;
                  const double gate = (v - 4.094) / 17.835;
                  f[0] = (p[0] - 2 * (v + 60) - 4.148 * calcium * (v - 120) - 8 * w * (v + 84)) / 20;
                  f[1] = 0.2384 * ((1 + std::tanh(gate)) / 2 - w) * std::cosh(gate / 2);
                }});
  const Interval interval{"current", -20, 300};
  const auto onsets = find_hopf_points(model, {0}, {-70, 0}, interval);
  const Diagram diagram = trace(onsets.at(1), interval);
  ASSERT_EQ(of_type(diagram, hopf).size(), 2U);
  const Bifurcation& last = diagram.bifurcations.back();
  EXPECT_NEAR(last.parameters[0], onsets[0].parameters[0], last.error);
  test::expect_balanced_books(diagram);
}

TEST(Ends, BranchesThatOnlyBeginAlikeAreNoMirrorImages) {
  for (const double asymmetry : {0.0, 0.5}) {
    const auto model = test::beside_circle(1, [=](ConstView u, ConstView p, View f) {
      f[0] = u[0] * (p[0] - 1 - u[0] * u[0] * (1 + asymmetry * u[0] * u[0] * u[0] / (1 + std::pow(u[0], 4))));
    });
    const Diagram diagram = trace(test::circle_in(model, {0.8, 0}, {0}), {"p", 0.8, 1.3});
    EXPECT_EQ(diagram.branches.size(), asymmetry == 0 ? 2U : 3U);
    test::expect_balanced_books(diagram);
  }
}

TEST(Ends, TranscriticalBranchIsFollowedBothWays) {
  const auto model = test::beside_circle(
      1, [](ConstView u, ConstView p, View f) { f[0] = 0.2 * (u[0] - p[0]) * (3 * p[0] - 1 - u[0]); });
  const Diagram diagram = trace(test::circle_in(model, {0, 0}, {0}), {"p", 0, 1});
  ASSERT_EQ(diagram.bifurcations.size(), 1U);
  EXPECT_EQ(diagram.bifurcations[0].criticality, Criticality::transcritical);
  EXPECT_NEAR(diagram.bifurcations[0].parameters[0], 0.5, diagram.bifurcations[0].error);
  ASSERT_EQ(diagram.branches.size(), 3U);
  for (const int side : {1, 2}) {
    const Orbit& last = diagram.branches[side].cycles.back().orbit;
    EXPECT_NEAR(last.state(0)[2], 3 * last.parameters[0] - 1, 1e-5);
  }
}

TEST(Ends, HomoclinicOrbitIsNamed) {
  // After Sandstede: at p = 0 the loop x^2 (1 - x) = y^2 is homoclinic to the origin.
  const auto model = make_ode({2, {"p"}, [](ConstView x, ConstView p, View f) {
                                 f[0] = -x[0] + 2 * x[1] + x[0] * x[0];
                                 f[1] = (2 - p[0]) * x[0] - x[1] - 3 * x[0] * x[0] + 1.5 * x[0] * x[1];
                               }});
  const Interval interval{"p", -0.5, 0.5};
  const auto onsets = find_hopf_points(model, {0}, {0.7, 0.1}, interval);
  const Branch branch = trace(onsets.at(0), interval).branches.at(0);
  EXPECT_EQ(branch.ending, Ending::homoclinic) << branch.end;
  EXPECT_FALSE(branch.failed);
  EXPECT_NEAR(branch.cycles.back().orbit.parameters[0], 0, 1e-4);
}

TEST(Ends, SaddleNodeOnTheCycleIsNamed) {
  // On the unit circle the angle obeys a' = p - sin(a).
  const auto model = make_ode({2, {"p"}, [](ConstView x, ConstView p, View f) {
                                 const double growth = 1 - x[0] * x[0] - x[1] * x[1], speed = p[0] - x[1];
                                 f[0] = growth * x[0] - speed * x[1];
                                 f[1] = growth * x[1] + speed * x[0];
                               }});
  const Branch branch = trace(orbit_through(model, {2}, {1, 0}, 3.6), {"p", 0, 2}).branches.at(0);
  EXPECT_EQ(branch.end, "ends at an infinite period, on a saddle-node near p = 1");
  EXPECT_EQ(branch.ending, Ending::saddle_node);
  for (const Cycle& cycle : branch.cycles) {
    const double p = cycle.orbit.parameters[0];
    EXPECT_NEAR(std::hypot(1, 2 * std::numbers::pi / cycle.orbit.period()), p, 1e-4);
    EXPECT_TRUE(cycle.stable());
  }
}

Orbit circle_that_calls(std::function<void(double p)> call) {
  const auto model = test::beside_circle(1, [=](ConstView u, ConstView p, View f) {
    call(p[0]);
    f[0] = u[0] * (p[0] - 0.3 - u[0] * u[0]);
  });
  return test::circle_in(model, {0, 0}, {0});
}

TEST(Exceptions, ASolverErrorOnlyShortensTheStep) {
  for (const int fatal_call : {100, 3000, 20000, 100000}) {
    int calls = 0;
    const Diagram diagram = trace(circle_that_calls([&](double p) {
                                    if (p > 0.1 && ++calls == fatal_call) throw SolverError("once");
                                  }),
                                  {"p", 0, 1});
    EXPECT_GT(calls, fatal_call);
    EXPECT_EQ(diagram.bifurcations.size(), 1U);
    for (const Branch& branch : diagram.branches) EXPECT_EQ(branch.end, "reached p = 1");
  }
}

TEST(Exceptions, AnyOtherKeepsTheWorkSoFar) {
  const Diagram diagram = trace(circle_that_calls([](double p) {
                                  if (p > 0.7) throw std::domain_error("the table ends");
                                }),
                                {"p", 0, 1});
  EXPECT_NEAR(of_type(diagram, branch_point).at(0).parameters[0], 0.3, 1e-5);
  ASSERT_EQ(diagram.branches.size(), 2U);
  for (const Branch& branch : diagram.branches) {
    EXPECT_TRUE(branch.failed);
    EXPECT_EQ(branch.end, "failed: the table ends");
    EXPECT_GT(branch.cycles.back().orbit.parameters[0], 0.5);
  }
}

TEST(Control, ProgressIsReportedAndCanInterrupt) {
  int reports = 0;
  const auto progress = [&](const Progress& now) {
    ++reports;
    return now.parameters[0] < 0.6;
  };
  const Diagram diagram =
      trace(circle_that_calls([](double) {}), {"p", 0, 1}, Direction::up, {.progress = progress});
  EXPECT_GT(reports, 5);
  EXPECT_EQ(diagram.bifurcations.size(), 1U);
  for (const Branch& branch : diagram.branches) {
    EXPECT_EQ(branch.ending, Ending::interrupted);
    EXPECT_FALSE(branch.failed);
    EXPECT_LT(branch.cycles.back().orbit.parameters[0], 0.7);
  }
}

TEST(Control, StopsAreMetEachTimeTheBranchPasses) {
  const Diagram diagram =
      trace(HopfPoint{test::bautin(), {0, 1}, {0, 0}, 1}, {"p", -1, 1}, {.stops = {-0.2, -1e-4, 0.123}});
  std::vector<double> met;
  for (const Cycle& cycle : diagram.branches.at(0).cycles) {
    const double p = cycle.orbit.parameters[0];
    if (p == -0.2 || p == -1e-4 || p == 0.123) met.push_back(p);
  }
  EXPECT_EQ(met, (std::vector{-1e-4, -0.2, -0.2, -1e-4, 0.123}));
}

}  // namespace
}  // namespace morphorod
