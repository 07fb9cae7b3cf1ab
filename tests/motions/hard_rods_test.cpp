// Rods inside the paper's ranges with small loops, weak crossings, or no stable cycle at all.

#include <gmock/gmock.h>

#include <cmath>

#include "dynamics/algebra.hpp"
#include "morphorod/errors.hpp"
#include "morphorod/rod.hpp"
#include "motions/rod_subject.hpp"
#include "rod/parameters.hpp"
#include "search/onsets.hpp"
#include "support/books.hpp"
#include "support/small_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using testing::HasSubstr;

const int chi = rod::parameter_index("chi");

/// The same rod with its axes exchanged, whose fields are those of the first divided by its eta.
RodParameters exchanged(const RodParameters& rod) {
  return {rod.lambda / rod.eta, 1 / rod.eta, rod.xi / (rod.eta * rod.eta), rod.nu, rod.chi / rod.eta};
}

HopfPoint first_onset(const RodParameters& rod, double limit, double tolerance = 1e-6) {
  return search::first_onset(motions::rod_subject(), parameter_vector(rod), "", {chi, 0, limit},
                             search::Wanted::first_hopf, tolerance)
      .value();
}

Diagram first_branch(const RodParameters& rod, double limit) {
  return trace(first_onset(rod, limit), {"chi", 0, limit}, {.depth = 0});
}

const RodParameters looped{223.6, 0.66, 5.3e-7, 0.4}, subcritical{156.6, 0.56, 4.3e-6, 0.35};

TEST(HardThreshold, IsTheFoldOfASmallLoopInAnyInterval) {
  for (const double limit : {51.6, 56.0, 200.0}) {
    const Bifurcation loss = find_threshold(looped, {"chi", 0, limit}).loss.value();
    EXPECT_EQ(loss.type, fold);
    EXPECT_NEAR(loss.parameters[chi], 51.40589, loss.error);
  }
}

TEST(HardThreshold, IsTheFoldOfALoopThatNoParabolaShows) {
  const Bifurcation loss = find_threshold({232.6, 0.548, 1.74e-6, 0.35}).loss.value();
  EXPECT_EQ(loss.type, fold);
  EXPECT_NEAR(loss.parameters[chi], 73.60847, loss.error);
}

TEST(HardThreshold, IsTheWindowThatAPairOpensAsItPassesTheRealAxis) {
  const RodParameters rod{72.8, 0.775, 3.37e-6, 0.43};
  for (const auto& [image, scale] : {std::pair(rod, 1.0), {exchanged(rod), rod.eta}}) {
    const Bifurcation loss = find_threshold(image).loss.value();
    EXPECT_EQ(loss.type, pitchfork);
    EXPECT_NEAR(scale * loss.parameters[chi], 44.0795, 1e-3);
  }
}

TEST(HardThreshold, IsTheWindowThatClosesJustBeforeATorus) {
  const RodParameters rod{239.5, 0.529, 3.44e-7, 0.42};
  const Bifurcation loss = find_threshold(exchanged(rod), {"chi", 0, 380}).loss.value();
  EXPECT_EQ(loss.type, pitchfork);
  EXPECT_NEAR(rod.eta * loss.parameters[chi], 145.4614, 2e-3);
}

TEST(HardThreshold, LiesAtTheHopfPointOfARodThatIsNearlyDegenerate) {
  const Threshold threshold = find_threshold({219, 0.511, 3.01e-6, 0.5});
  EXPECT_NEAR(threshold.loss.value().parameters[chi], threshold.onset.value().parameters[chi], 2e-3);
}

TEST(HardThreshold, IsAFoldAMillionthBeyondTheHopfPoint) {
  for (const auto& [rod, expected] : {std::pair(RodParameters{101.7, 0.533, 4.57e-7, 0.49}, 28.30987),
                                      {{246.4, 0.715, 4.12e-6, 0.5}, 88.67207}}) {
    for (const auto& [image, scale] : {std::pair(rod, 1.0), {exchanged(rod), rod.eta}}) {
      const Bifurcation loss = find_threshold(image, {"chi", 0, 200 / scale}).loss.value();
      EXPECT_EQ(loss.type, fold);
      EXPECT_NEAR(scale * loss.parameters[chi], expected, scale * loss.error);
    }
  }
}

TEST(HardBranch, ReachesABoundThatAFinerGridPutsBehindASample) {
  const Branch branch = first_branch({209.3, 0.728, 3.42e-7, 0.41}, 96.88).branches.at(0);
  EXPECT_EQ(branch.end, "reached chi = 96.88");
  for (const Cycle& cycle : branch.cycles) EXPECT_LE(cycle.orbit.parameters[chi], 96.88);
}

TEST(HardBranch, StartsWhereTheMultiplierOfANearlyDegenerateHopfPointHasASide) {
  for (const auto& [rod, limit] :
       {std::pair(RodParameters{230, 0.844, 3.75e-6, 0.42}, 80.0), {{207.5, 0.589, 1.77e-6, 0.37}, 65.0}}) {
    const Diagram diagram = first_branch(rod, limit);
    EXPECT_EQ(diagram.branches.at(0).cycles.front().unstable_count, 1);
    EXPECT_EQ(diagram.bifurcations.at(1).type, fold);
  }
}

TEST(HardBranch, OfAnUnstableWhirlIsUnstableFromItsFirstSample) {
  const Diagram diagram = first_branch({53.61, 1, 1.03e-7, 0.49}, 163);
  for (const Cycle& cycle : diagram.branches.at(1).cycles) EXPECT_EQ(cycle.unstable_count, 2);
}

TEST(HardBranch, OfADriftingBeatEndsOnThePlanarBeatAndOnTheWhirl) {
  const Interval interval{"chi", 60, 69};
  const Branch drifting = trace(first_onset({88.73, 1, 2.74e-6, 0.33}, 69), interval).branches.at(2);
  EXPECT_EQ(drifting.ending, Ending::junction);
  EXPECT_NEAR(drifting.cycles.back().orbit.parameters[chi], 67.871, 0.02);

  const Diagram back = trace(drifting.cycles.at(3).orbit, interval, Direction::down);
  EXPECT_TRUE(back.bifurcations.empty());
  EXPECT_EQ(back.branches.at(0).ending, Ending::junction);
  EXPECT_NEAR(back.branches[0].cycles.back().orbit.parameters[chi], 66.398, 0.02);
}

TEST(HardThreshold, IsAFoldOnWhichAFirstSampleFalls) {
  const Bifurcation loss = find_threshold({202.6, 0.699, 1.11e-6, 0.45}).loss.value();
  EXPECT_EQ(loss.type, fold);
  EXPECT_NEAR(loss.parameters[chi], 55.591, loss.error);
}

TEST(HardBranch, NamesAFoldOnWhichAFirstSampleFalls) {
  EXPECT_EQ(first_branch({247.9, 0.674, 2.84e-6, 0.48}, 84).bifurcations.at(1).type, fold);
}

TEST(HardBranch, KeepsAnUnstableMultiplierThatConvergesAfterAStableOne) {
  const Diagram diagram = first_branch({226.8, 0.563, 3.12e-6, 0.33}, 82);
  EXPECT_EQ(diagram.bifurcations.at(0).criticality, Criticality::subcritical);
  EXPECT_EQ(diagram.branches.at(0).cycles.front().unstable_count, 1);
}

TEST(HardThreshold, IsTheFoldOfALoopInTheFirstStep) {
  const Bifurcation loss = find_threshold({215.5, 0.677, 2.59e-6, 0.46}).loss.value();
  EXPECT_EQ(loss.type, fold);
  EXPECT_NEAR(loss.parameters[chi], 71.54207, loss.error);
}

TEST(HardThreshold, IsTheWindowThatAPairOpensOnItsWayToATorus) {
  const Bifurcation loss = find_threshold({47.02, 1, 3.67e-6, 0.48}).loss.value();
  EXPECT_EQ(loss.type, pitchfork);
  EXPECT_NEAR(loss.parameters[chi], 192.16415, loss.error);
}

TEST(HardThreshold, ComesRightAfterAPairHasBecomeReal) {
  const Bifurcation loss = find_threshold({53.52, 0.813, 2.73e-7, 0.49}, {"chi", 0, -50}).loss.value();
  EXPECT_EQ(loss.type, pitchfork);
  EXPECT_NEAR(loss.parameters[chi], -22.87586, loss.error);
}

TEST(HardBranch, HasAPitchforkAndNoTorusWhereAMultiplierReturnsJustBeforeItMeetsAnother) {
  const Diagram diagram = first_branch({96.16, 0.982, 2.51e-6, 0.44}, 74);
  const Bifurcation& point = diagram.bifurcations.at(4);
  EXPECT_EQ(point.type, pitchfork);
  EXPECT_NEAR(point.parameters[chi], 52.66289, point.error);
}

TEST(HardThreshold, IsATorusRightBesideTheHopfPoint) {
  const RodParameters rod{180.2, 0.726, 2.54e-6, 0.43};
  const Bifurcation loss = find_threshold(exchanged(rod), {"chi", 0, 275}).loss.value();
  EXPECT_EQ(loss.type, torus);
  EXPECT_NEAR(rod.eta * loss.parameters[chi], 62.6504, 1e-3);
}

TEST(HardThreshold, EndsAStableWindowBetweenTwoPlainInstabilities) {
  const RodParameters rod{98.18, 0.875, 7.05e-7, 0.37};
  const Bifurcation loss = find_threshold(exchanged(rod), {"chi", 0, -57}).loss.value();
  EXPECT_EQ(loss.type, torus);
  EXPECT_NEAR(rod.eta * loss.parameters[chi], -42.0934, 1e-3);
}

TEST(HardThreshold, IsTheWindowThatClosesJustBeforeTheLastSample) {
  const Bifurcation loss = find_threshold({45.1, 1, 4.09e-6, 0.41}).loss.value();
  EXPECT_NEAR(loss.parameters[chi], 199.6101, 2e-3);
}

TEST(HardThreshold, HeedsNoFailureBeyondItsInterval) {
  EXPECT_EQ(find_threshold({76.81, 0.928, 1.38e-7, 0.39}, {"chi", 0, -50}).end, "reached chi = -50");
}

TEST(HardBranch, HasNoFalseTurnWhereMultipliersLieNearBothPlusAndMinusOne) {
  EXPECT_FALSE(first_branch({219.4, 0.502, 1.22e-6, 0.41}, 66).branches.at(0).failed);
}

TEST(HardBranch, ReportsAMultiplierThatLeavesTheCircleJustBeforeItMeetsAnother) {
  const Diagram diagram = first_branch({144.7, 1, 1.3e-7, 0.42}, 116.9);
  EXPECT_NEAR(test::of_type(diagram, pitchfork).at(1).parameters[chi], 113.74, 0.02);
  test::expect_balanced_books(diagram);
}

TEST(HardBranch, ReportsAFoldJustBeyondItsIntervalIfItComesBack) {
  // The fold is at chi = 101.4614. A branch may end at the farther bound, but steps over the nearer one.
  for (const auto& [limit, may_end] : {std::pair(101.4, true), {101.46, false}}) {
    const Diagram diagram = trace(first_onset({155.6, 0.808, 1.64e-6, 0.37}, limit), {"chi", 0, limit},
                                  {.depth = 0, .max_points = 40});
    EXPECT_EQ(test::of_type(diagram, fold).size(),
              may_end && diagram.branches.at(0).ending == Ending::bound ? 0U : 1U);
    test::expect_balanced_books(diagram);
  }
}

TEST(HardThreshold, StepsOnAgainAfterAJumpToAnotherBranch) {
  for (const double limit : {67.1847, 200.0}) {
    const Bifurcation loss = find_threshold({186.9, 0.538, 2.01e-6, 0.49}, {"chi", 0, limit}).loss.value();
    EXPECT_EQ(loss.type, fold);
    EXPECT_NEAR(loss.parameters[chi], 65.5449, 5e-4);
  }
}

TEST(HardThreshold, IsAFoldThatComesBeforeTheFirstSample) {
  const RodParameters rod{243.8, 0.554, 3.98e-6, 0.44};
  const Bifurcation loss = find_threshold(exchanged(rod), {"chi", 0, 200 / rod.eta}).loss.value();
  EXPECT_EQ(loss.type, fold);
  EXPECT_NEAR(loss.parameters[chi] * rod.eta, 91.9237, 1e-3);
}

TEST(HardThreshold, AwaitsAMultiplierThatConvergesAfterASmallerOne) {
  EXPECT_NEAR(find_threshold({194, 0.521, 2.44e-6, 0.31}).loss.value().parameters[chi], 69.2128, 1e-3);
}

TEST(HardThreshold, KeepsItsErrorAtAFoldRightBesideTheHopfPoint) {
  const Bifurcation loss = find_threshold({248.5, 0.666, 4.33e-6, 0.34}).loss.value();
  EXPECT_NEAR(loss.parameters[chi], 91.57565, loss.error);
}

TEST(HardThreshold, FollowsACycleThatBecomesStableAtAFold) {
  const Bifurcation loss = find_threshold(exchanged(subcritical), {"chi", 0, 400}).loss.value();
  EXPECT_EQ(loss.type, pitchfork);
  EXPECT_NEAR(loss.parameters[chi] * subcritical.eta, 164.6668, 1e-3);
}

TEST(HardThreshold, IsTheSameWithTheAxesExchanged) {
  for (const RodParameters& rod :
       {RodParameters{203.2, 0.72, 1.6e-7, 0.35}, {225.6, 0.52, 1.4e-6, 0.4}, {242, 0.597, 3.71e-6, 0.39}}) {
    const Bifurcation loss = find_threshold(rod).loss.value();
    const Bifurcation turned = find_threshold(exchanged(rod)).loss.value();
    EXPECT_EQ(loss.type, turned.type);
    EXPECT_NEAR(loss.parameters[chi], turned.parameters[chi] * rod.eta, loss.error + turned.error * rod.eta);
  }
}

TEST(HardThreshold, SaysHowFarACycleThatIsNeverStableWasFollowed) {
  for (const RodParameters& rod : {RodParameters{48.3, 1, 3.4e-6, 0.4}, {112.5, 0.98, 1.1e-7, 0.5}}) {
    std::vector<double> shares;
    const auto progress = [&](double share, const std::string&) { shares.push_back(share); };
    const Threshold threshold = find_threshold(rod, {"chi", -50, 0}, {}, {.progress = progress});
    EXPECT_EQ(threshold.loss.value().type, hopf);
    EXPECT_THAT(threshold.end, HasSubstr("has a multiplier above"));
    EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
    EXPECT_GT(shares.back(), shares.front() + 0.2);
  }
}

TEST(HardThreshold, KeepsToItsLimitOfPoints) {
  EXPECT_THAT(
      [] {
        find_threshold({}, {"chi", 0, 200}, {}, {.max_points = 5});
      },
      testing::ThrowsMessage<SolverError>(HasSubstr("limit of 5 points")));
}

TEST(HardBranch, PassesBothFoldsOfASmallLoop) {
  const Diagram diagram = first_branch(exchanged(looped), 85);
  const auto folds = test::of_type(diagram, fold);
  ASSERT_EQ(folds.size(), 2U);
  EXPECT_NEAR(folds[0].parameters[chi] * looped.eta, 51.40589, folds[0].error);
  EXPECT_NEAR(folds[1].parameters[chi] * looped.eta, 51.40496, folds[1].error);
  EXPECT_EQ(diagram.branches.at(0).end, "reached chi = 85");
  test::expect_balanced_books(diagram);
}

TEST(HardBranch, FoldsWhereAnotherMultiplierConvergesSooner) {
  const Diagram diagram = first_branch({236.8, 0.606, 6.9e-7, 0.38}, 59);
  EXPECT_EQ(test::of_type(diagram, fold).size(), 1U);
  test::expect_balanced_books(diagram);
}

TEST(HardBranch, HasOneFoldBesideAWeaklySubcriticalHopfPoint) {
  const Diagram diagram = first_branch(subcritical, 70);
  ASSERT_EQ(diagram.bifurcations.size(), 2U);
  EXPECT_EQ(diagram.bifurcations[0].criticality, Criticality::subcritical);
  EXPECT_EQ(diagram.bifurcations[1].type, fold);
  EXPECT_NEAR(diagram.bifurcations[1].parameters[chi], 62.2975, 5e-4);
  test::expect_balanced_books(diagram);
}

TEST(HardBranch, SnakesAndBearsThreeSpatialBranches) {
  const RodParameters rod{79, 0.51, 3.5e-6, 0.4};
  const Diagram diagram = trace(first_onset(rod, 120), {"chi", 0, 120});
  ASSERT_EQ(diagram.branches.size(), 4U);
  EXPECT_EQ(diagram.branches[0].end, "reached chi = 120");
  EXPECT_TRUE(diagram.branches[1].cycles.back().stable());
  EXPECT_NEAR(test::of_type(diagram, pitchfork).at(0).parameters[chi], 90.9924, 1e-3);
  test::expect_balanced_books(diagram);
}

TEST(HardCycle, IsFoundWhereItIsUnstable) {
  for (const auto& [rod, motion] : {std::pair(RodParameters{80, 1, 4.1e-6, 0.4, 92.1}, Motion::xz),
                                    {{42, 0.56, 2.9e-6, 0.4, 139.1}, Motion::xz},
                                    {{28.9, 1, 8.5e-7, 0.35, -34.1}, Motion::spatial}}) {
    const auto [cycle, error] = find_cycle(rod, motion);
    EXPECT_EQ(measure(cycle.orbit).motion, motion);
    EXPECT_FALSE(cycle.stable());
    EXPECT_LT(error, 1e-5);
  }
}

TEST(HardCycle, IsUnstableWhereItsMultiplierWouldOverflow) {
  for (const RodParameters& rod :
       {RodParameters{131.6, 0.911, 2.78e-7, 0.3, 115.7}, {153, 0.714, 2.24e-7, 0.46, 155.9}}) {
    const Cycle cycle = find_cycle(rod, Motion::yz).cycle;
    EXPECT_FALSE(cycle.stable());
    EXPECT_TRUE(cycle.multipliers.empty() || std::abs(cycle.multipliers.front()) > 1e10);
  }
}

TEST(HardCycle, CountsNoMultiplierThatRoundingHasMade) {
  // Beside a multiplier of 1e36, rounding would add six more, or two with the axes exchanged.
  EXPECT_EQ(find_cycle({195.2, 0.892, 5.77e-7, 0.49, 168.1}, Motion::xz).cycle.unstable_count, 8);
}

TEST(HardCycle, ConvergesWhereTheFirstMultiplierInsideLiesInACrowd) {
  const auto [cycle, error] =
      find_cycle({124.6, 0.509, 4.46e-7, 0.43, 124.2}, Motion::xz, {.tolerance = 3e-7});
  EXPECT_NEAR(cycle.orbit.period(), 0.25730818, 1e-7);
  EXPECT_EQ(cycle.unstable_count, 6);
}

const RodParameters hooked{214.7, 0.551, 9.04e-7, 0.34, 191.2};

TEST(HardCycle, IsRefinedWithItsHook) {
  const auto [cycle, error] = find_cycle(hooked, Motion::spatial);
  EXPECT_NEAR(cycle.orbit.period(), 0.3738564, 1e-5);
  EXPECT_TRUE(cycle.stable());
}

TEST(HardCycle, IsNotOneThatOnlyACoarseGridHas) {
  const auto [cycle, error] = find_cycle(exchanged(hooked), Motion::yz);
  EXPECT_FALSE(cycle.stable());
  EXPECT_LT(error, 1e-5);
}

TEST(HardCycle, IsNotOneBeyondAFoldThatACoarseGridLacks) {
  // The branch folds at chi = 138.04, with a period of 0.729.
  const auto [cycle, error] = find_cycle({176.3, 0.719, 1.62e-6, 0.47, 139.9}, Motion::xz);
  EXPECT_GT(cycle.orbit.period(), 0.729);
  EXPECT_LT(error, 1e-5);
}

TEST(HardCycle, SaysWhatItTriedWhereItFindsNone) {
  for (const RodParameters& rod : {RodParameters{212.7, 0.56, 3.1e-6, 0.5, 150.1},
                                   {54.2, 0.59, 1.1e-6, 0.4, 81.9},
                                   {26.9, 0.63, 5.1e-7, 0.4, -33}}) {
    EXPECT_THAT([&] { find_cycle(rod, Motion::spatial); },
                testing::ThrowsMessage<InputError>(
                    testing::AllOf(HasSubstr("from the Hopf point"), HasSubstr("a simulation"))));
  }
}

TEST(PublicRod, ServesTheFunctionsForAnyModel) {
  const RodParameters rod{.eta = 0.8, .nu = 0.4, .chi = 45};
  const auto parameters = parameter_vector(rod);
  EXPECT_THAT(std::vector(parameters.begin(), parameters.begin() + 6),
              testing::ElementsAre(50, 0.8, 5e-6, 0.4, 45, 0));
  const auto model = make_rod(rod, Motion::xz);
  const auto onsets =
      find_hopf_points(model, parameters, std::vector<double>(model->layout().size()), {"chi", 0, 45});
  ASSERT_EQ(onsets.size(), 1U);
  EXPECT_NEAR(onsets[0].parameters[chi], first_onset(rod, 45, 1e-8).parameters[chi], onsets[0].error);

  const Orbit orbit = trace(onsets[0], {"chi", 0, 45}).branches.at(0).cycles.back().orbit;
  EXPECT_NEAR(orbit.period() / find_cycle(rod, Motion::xz).cycle.orbit.period(), 1, 1e-4);
  // The rate, also beyond the span, is the one that solves the equations.
  for (const double time : {0.1, 0.8 * orbit.period()}) {
    const auto state = orbit.state_at(time), rate = orbit.rate_at(time);
    std::vector<double> moving(state.size()), still(state.size());
    orbit.model->residual({0, state, rate, parameters}, moving);
    orbit.model->residual({0, state, std::vector<double>(state.size()), parameters}, still);
    EXPECT_LT(dynamics::mapped(moving).norm(), 1e-3 * dynamics::mapped(still).norm());
  }
}

}  // namespace
}  // namespace morphorod
