#include "simulation/simulation.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "rod/parameters.hpp"
#include "simulation/bending.hpp"
#include "simulation/scratch.hpp"
#include "simulation/settle.hpp"
#include "simulation/viscous_twist.hpp"
#include "support/random.hpp"
#include "support/reference.hpp"

namespace morphorod::simulation {
namespace {

Problem problem_of(const RodParameters& parameters, double tolerance = 1e-5) {
  return {parameters, {0, 0, 1}, {}, tolerance};
}

void advance(Simulation& simulation, double until) {
  while (simulation.time() < until) simulation.step(until);
}

Simulation simulated(const Problem& problem, const Disturbance& disturbance, double until) {
  Simulation simulation(problem, disturbed_start(problem, disturbance));
  advance(simulation, until);
  return simulation;
}

/// The first outcome that claims anything, which is the one most likely to be premature.
Outcome first_verdict(const Problem& problem, Motion disturbance, double look_every) {
  Simulation simulation(problem, disturbed_start(problem, {.motion = disturbance}));
  Outcome outcome;
  for (int look = 1; look <= 300 && outcome.reached == Reached::not_settled; ++look) {
    advance(simulation, look * look_every);
    outcome = simulation.outcome();
  }
  return outcome;
}

double elastic_energy(const RodParameters& parameters, const RodState& state) {
  const rod::Coefficients coefficients(parameters);
  double energy = 0;
  int point = 0;
  for_each_bending(*state.model, state.values, [&](const Bending& bending) {
    const auto elastic = bending.u - bending.kappa;
    const double twist =
        state.values[place_of(point / rod::stages, rod::StateField::u3, point % rod::stages)];
    const std::array strain{elastic.real(), elastic.imag(), twist};
    for (int i = 0; i < 3; ++i)
      energy += bending.weight * coefficients.stiffness[i] * strain[i] * strain[i] / 2;
    ++point;
  });
  return coefficients.beta1 * energy;
}

TEST(Simulation, SettlesOnTheReferenceCycles) {
  for (const auto& row : test::reference_rows("cycles.csv")) {
    const RodParameters parameters = row.parameters();
    // This one takes 450 periods to settle; tests/validation/slender_rods has it.
    if (parameters.lambda == 200) continue;
    const Motion motion = rod::motion_named(row.text.at("motion"));
    SCOPED_TRACE(row.text.at("motion") + " at chi " + row.text.at("chi") + ", eta " + row.text.at("eta"));
    const Outcome outcome = first_verdict(problem_of(parameters), motion, 1.3 * row.number("period"));
    const Reached spatial = parameters.chi < 0 ? Reached::rotation : Reached::spatial_cycle;
    EXPECT_EQ(outcome.reached, motion == Motion::spatial ? spatial : Reached::planar_cycle);
    EXPECT_NEAR(outcome.period / row.number("period"), 1, 1e-4);
    EXPECT_NEAR(outcome.power / row.number("power"), 1, 1e-4);
    EXPECT_NEAR(outcome.tip_max[0], row.number("tip_x_max"), 1e-4);
    EXPECT_NEAR(outcome.tip_max[1] - outcome.tip_min[1], row.number("tip_y_max") - row.number("tip_y_min"),
                1e-4);
    EXPECT_NEAR(outcome.tip_min[2], row.number("tip_z_min"), 1e-4);
  }
}

TEST(Simulation, AFollowerForceMakesARoundRodBeatOrWhirl) {
  const Problem problem = problem_of({.eta = 1, .xi = 4.412023e-8, .chi = 0, .follower = 60});
  const Outcome planar = first_verdict(problem, Motion::xz, 0.03);
  EXPECT_NEAR(planar.period, 0.020401, 2e-6);
  EXPECT_NEAR(planar.tip_max[0], 0.60239, 2e-5);
  EXPECT_EQ(first_verdict(problem, Motion::spatial, 0.03).reached, Reached::rotation);
}

TEST(Simulation, WithNoFieldTheFluidTakesTheElasticEnergy) {
  const Problem problem = problem_of({.eta = 0.6, .chi = 0}, 1e-6);
  Simulation simulation = simulated(problem, {Motion::spatial, 0.3}, 0.1);
  const double before = elastic_energy(problem.parameters, simulation.state());
  advance(simulation, 2);
  const double lost = before - elastic_energy(problem.parameters, simulation.state());
  advance(simulation, 3);
  const auto samples = simulation.track().evenly(0.1, 2, 200);
  double work = 0;
  for (const Sample& sample : samples) work += sample.power * 1.9 / static_cast<double>(samples.size());
  EXPECT_GT(lost, 0.3 * before);
  EXPECT_NEAR(work / lost, 1, 1e-5);
}

TEST(Simulation, HasOrderEightInSpace) {
  const Problem problem = problem_of({.xi = 1e-7, .chi = 30});
  const RodState start = disturbed_start(problem, {Motion::spatial, 0.2});
  const auto tip = [&](int cells) {
    RodState state = moved_to(rod::RodModel::make({Motion::spatial, {cells, 0}, 3}), start);
    balance_twist(problem.parameters, state);
    dynamics::Integrator integrator(state.model, rod::to_vector(problem.parameters), {1e-11, 1e-2});
    integrator.start(0, state.values);
    while (integrator.time() < 0.2) integrator.step(0.2);
    return rod::tip_position(*state.model, integrator.state());
  };
  const auto exact = tip(16);
  EXPECT_NEAR(std::log2(test::mismatch(tip(4), exact) / test::mismatch(tip(8), exact)), 8, 0.7);
}

TEST(Simulation, ASteadyFieldTurnsAStableRodItsWay) {
  Problem problem = problem_of({.eta = 1, .chi = 20}, 1e-4);
  problem.field_direction = {0.6, 0, 0.8};
  const Simulation planar = simulated(problem, {Motion::xz, 0}, 30);
  EXPECT_EQ(planar.model()->motion(), Motion::xz);
  EXPECT_EQ(planar.outcome().reached, Reached::rest);
  const auto tangent = rod::shape(*planar.model(), planar.state().values, 1).back().directors[2];
  EXPECT_LT(test::mismatch(tangent, problem.field_direction), 1e-4);

  problem.field_direction = {0.36, 0.48, 0.8};
  const Outcome turned = simulated(problem, {Motion::xz, 0}, 30).outcome();
  EXPECT_NEAR(turned.tip_max[1], 0.8 * planar.outcome().tip_max[0], 1e-5);
}

TEST(Simulation, ASineEntrainsAStableRod) {
  const Problem problem{{.chi = 20}, {0.6, 0, 0.8}, Schedule::parse("sine:2:1:0.5"), 1e-4};
  const Outcome outcome = simulated(problem, {.motion = Motion::xz}, 60).outcome();
  EXPECT_EQ(outcome.reached, Reached::planar_cycle);
  EXPECT_NEAR(outcome.period, 2, 1e-12);
}

TEST(Simulation, DoesNotStepOverAShortPulse) {
  const Scratch scratch;
  const Problem problem{
      {.chi = 1}, {1, 0, 0}, Schedule::parse(scratch.table("50 0\n50.001 1\n50.002 0")), 1e-5};
  const RodState state = simulated(problem, {Motion::xz, 0}, 50.002).state();
  // The rod has had no time to move, so kappa2 is the pulse's area over eta^3.
  for_each_bending(*state.model, state.values, [](const Bending& bending) {
    EXPECT_NEAR(bending.kappa.imag(), 1e-3 / std::pow(0.9, 3), 3e-6);
  });
}

TEST(Simulation, NeitherARampNorACreepIsACycle) {
  const Problem ramp{{.chi = 80}, {0, 0, 1}, Schedule::parse("ramp:1e9"), 1e-3};
  EXPECT_EQ(simulated(ramp, {.motion = Motion::xz}, 5).outcome().reached, Reached::not_settled);
  const Outcome creep = simulated(problem_of({.chi = -33}, 1e-4), {Motion::xz, 1}, 200).outcome();
  EXPECT_LT(creep.tip_max[2], 0);
  EXPECT_EQ(creep.reached, Reached::not_settled);
}

/// At 0.036 after this state the twist snaps twice in quick succession.
Simulation before_snap(double tolerance, double time = 0) {
  const Problem problem = problem_of({.eta = 0.7, .xi = 3e-6, .chi = 60}, tolerance);
  const auto rows = test::reference_rows("before_snap.csv");
  const int points = static_cast<int>(rows.size());
  RodState state{
      rod::RodModel::make(
          {Motion::spatial, {points / rod::stages, 0}, rod::typical_wavenumber(problem.parameters)}),
      std::vector<double>(rows.size() * rod::state_field_count)};
  const std::array names{"u1", "u2", "u3", "kappa1", "kappa2"};
  for (int point = 0; point < points; ++point) {
    for (const rod::StateField field : state.model->fields()) {
      state.values[place_of(point / rod::stages, field, point % rod::stages)] =
          rows[point].number(names.at(static_cast<int>(field)));
    }
  }
  return {problem, state, {.time = time}};
}

/// The same allowance as the manual gives for a cycle.
constexpr double tolerances_in_tip = 10;

rod::Vector3 tip_of(const RodState& state) {
  return rod::tip_position(*state.model, state.values);
}

TEST(Snap, IsPassedAlikeAtAnyToleranceAndTime) {
  Simulation exact = before_snap(1e-6);
  advance(exact, 0.05);
  EXPECT_EQ(exact.snaps().count, 1);
  for (const auto& [tolerance, begin] : {std::pair(1e-3, 0.0), {1e-5, 198.6}, {1e-3, 9e5}}) {
    SCOPED_TRACE(begin);
    Simulation simulation = before_snap(tolerance, begin);
    advance(simulation, begin + 0.05);
    EXPECT_EQ(simulation.snaps().count, 1);
    EXPECT_LT(test::mismatch(tip_of(simulation.state()), tip_of(exact.state())),
              tolerances_in_tip * tolerance);
  }
}

TEST(Snap, LowersTheEnergyAndKeepsTheCentreline) {
  const Problem problem = problem_of({}, 1e-4);
  Simulation simulation(problem, disturbed_start(problem, {Motion::spatial, 1}));
  while (simulation.snaps().count == 0 && simulation.time() < 1) simulation.step(1);
  ASSERT_EQ(simulation.snaps().count, 1);
  const RodState before = simulation.state();
  const double begin = simulation.time();
  while (simulation.snaps().last_time == simulation.time()) simulation.step(1);
  const RodState after = simulation.state();
  EXPECT_LT(simulation.time() - begin, problem.tolerance);
  EXPECT_GT(test::mismatch(after.values, before.values), 0.1);
  EXPECT_LT(elastic_energy(problem.parameters, after), elastic_energy(problem.parameters, before));
  EXPECT_LT(test::mismatch(tip_of(after), tip_of(before)), tolerances_in_tip * problem.tolerance);
}

TEST(Snap, CanBeInterruptedAndLeavesNoViscosity) {
  const Problem problem = problem_of({}, 1e-4);
  Simulation unbroken(problem, disturbed_start(problem, {Motion::spatial, 1}));
  while (unbroken.snaps().count == 0 && unbroken.time() < 1) unbroken.step(1);
  Simulation resumed(problem, unbroken.state(),
                     {unbroken.time(), unbroken.largest_size(), unbroken.snaps(), unbroken.track()});
  const double soon = unbroken.time() + 1e-3;
  advance(unbroken, soon);
  advance(resumed, soon);
  EXPECT_EQ(resumed.snaps().count, 1);
  EXPECT_LT(test::mismatch(tip_of(resumed.state()), tip_of(unbroken.state())),
            tolerances_in_tip * problem.tolerance);
  EXPECT_GT(resumed.snaps().retardation, 0);
  advance(resumed, 8);
  EXPECT_EQ(resumed.snaps().retardation, 0);
}

TEST(Snap, TheViscousRodHasAnExactJacobian) {
  const Problem problem = problem_of({.eta = 0.7});
  const RodState start = disturbed_start(problem, {Motion::spatial, 0.5});
  const auto model = with_viscous_twist(start.model, 0.3);
  const auto parameters = rod::to_vector(problem.parameters);
  const std::size_t size = start.values.size();
  const double shift = 7;
  const double length = 1e-6;
  std::vector<double> change(size), offset(size), rate_change(size);
  for (std::size_t i = 0; i < size; ++i) {
    change[i] = std::sin(static_cast<double>(i));
    offset[i] = std::cos(static_cast<double>(3 * i));
    rate_change[i] = shift * change[i] + offset[i];
  }
  const auto residual = [&](double along) {
    std::vector<double> state = start.values, rate = start.values, result(size);
    for (std::size_t i = 0; i < size; ++i) {
      state[i] += along * change[i];
      rate[i] += along * rate_change[i];
    }
    model->residual({0, state, rate, parameters}, result);
    return result;
  };
  std::vector<double> slope = residual(length), product(size), solved(size);
  const std::vector<double> behind = residual(-length);
  for (std::size_t i = 0; i < size; ++i) slope[i] = (slope[i] - behind[i]) / (2 * length);

  const auto jacobian = model->linearisation(Block::own);
  jacobian->factor({0, start.values, start.values, parameters}, shift);
  jacobian->apply(change, rate_change, product);
  jacobian->solve(product, offset, solved);
  EXPECT_LT(test::mismatch(product, slope), 1e-7);
  EXPECT_LT(test::mismatch(solved, change), 1e-9);
}

TEST(Track, AveragesAPowerThatJumps) {
  Track track;
  for (int k = -300; k <= 300; ++k) {
    // As at a snap, the samples crowd geometrically around the jump.
    const double time = std::sinh(k / 15.0) / std::sinh(20.0);
    track.add({.time = time, .power = 2 + std::tanh(1e7 * time)});
  }
  EXPECT_NEAR(track.mean_power(-0.3, 0.7), 2.4, 1e-7);
}

TEST(Simulation, LeavesAMeshThatIsFinerThanNeeded) {
  const Problem problem = problem_of({.chi = 80});
  const RodState start = disturbed_start(problem, {.motion = Motion::xz});
  Simulation simulation(
      problem, moved_to(rod::RodModel::make({Motion::xz, {80, 0}, start.model->curvature_scale()}), start));
  advance(simulation, 30);
  EXPECT_LT(simulation.model()->mesh().cells(), 40);
  EXPECT_NEAR(simulation.outcome().period, 0.724383, 1e-5);
}

TEST(Start, AStoredStateIsDisturbedOnlyOutOfItsPlane) {
  const Problem problem = problem_of({});
  const RodState planar = disturbed_start(problem, {Motion::xz, 0.2});
  const RodState spatial = disturbed_start(problem, {Motion::spatial, 0.2});
  EXPECT_EQ(disturbed_start(problem, {.motion = Motion::xz}, planar).values, planar.values);
  EXPECT_LT(test::mismatch(disturbed_start(problem, {.motion = Motion::xz}, spatial).values, spatial.values),
            1e-12);
  EXPECT_LT(
      test::mismatch(disturbed_start(problem, {.motion = Motion::spatial}, spatial).values, spatial.values),
      1e-12);
  for (const Motion motion : {Motion::yz, Motion::spatial}) {
    const RodState start = disturbed_start(problem, {motion, 0.01}, planar);
    EXPECT_NEAR(rod::tip_position(*start.model, start.values)[1], 0.01, 1e-3);
  }
}

TEST(Settle, GivesOnePeriodOrNothing) {
  const auto orbit = settled_orbit({.chi = 80}, Motion::xz, 500, {});
  ASSERT_TRUE(orbit);
  EXPECT_NEAR(orbit->period(), 0.724383, 1e-3);
  auto mirrored = orbit->state_at(orbit->period() / 2);
  for (double& value : mirrored) value = -value;
  EXPECT_LT(test::mismatch(mirrored, orbit->state(0)), 1e-2);
  EXPECT_FALSE(settled_orbit({.chi = 20}, Motion::spatial, 500, {}));
}

constexpr int endless = 1'000'000'000;

TEST(Settle, HasABoundOnItsWork) {
  // This near its Hopf point, a disturbance needs thousands of periods to become a cycle.
  EXPECT_FALSE(settled_orbit({.chi = 38.48}, Motion::spatial, endless, {}));
}

TEST(Settle, GivesUpEarlyOnAnIrregularMotion) {
  const auto looks = [](int max_oscillations) {
    int count = 0;
    const RodParameters chaotic{.lambda = 131.6, .eta = 0.911, .xi = 2.78e-7, .nu = 0.3, .chi = 115.7};
    EXPECT_FALSE(settled_orbit(chaotic, Motion::spatial, max_oscillations, [&] { ++count; }));
    return count;
  };
  // The bound on the work would allow more than 200 oscillations, and the verdict needs 64.
  EXPECT_EQ(looks(endless), looks(150));
}

}  // namespace
}  // namespace morphorod::simulation
