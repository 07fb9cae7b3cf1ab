#include "simulation/stable_cycle.hpp"

#include <algorithm>
#include <cmath>

#include "morphorod/errors.hpp"
#include "periodic/cycles.hpp"
#include "simulation/repetition.hpp"

namespace morphorod::simulation {
namespace {

/// Looks thin out, which keeps their share of the work small; after a cycle that would not do, the more so.
constexpr long least_steps_between_looks = 300;
constexpr long thinning_of_looks = 20;
/// Shooting costs as much as a few periods.
constexpr double least_skipped_periods = 8;
/// No error of the steps comes near this distance from the circle.
constexpr double largest_multiplier = 0.99;
/// In tolerances, how far the cycle may lie from the last period of the motion, whose verdict allows as much.
constexpr double largest_shift = 100, largest_change_of_period = 10;
constexpr double solver_share = 0.03;
/// A planar cycle must lie in its plane to rounding, since the closing periods are too few to show a decay.
constexpr double planar_accuracy = 1e-11;
constexpr krylov::Demand leading_multiplier{.count = 1, .accuracy = 1e-6, .slack = 0.01};

std::optional<Orbit> stable_cycle_near(const Orbit& motion, bool is_planar, double tolerance) {
  const periodic::CycleProblem problem;
  const dynamics::Solution guess = dynamics::solution_of(motion);
  const auto cycle =
      problem.correct(guess, {}, {.accuracy = is_planar ? planar_accuracy : solver_share * tolerance});
  if (!cycle) return std::nullopt;
  const bool is_there =
      mean_size(guess, cycle->solution.states - guess.states) <
          largest_shift * tolerance * amplitude(guess) &&
      std::abs(cycle->solution.span / guess.span - 1) < largest_change_of_period * tolerance;
  // A planar simulation cannot leave its plane.
  if (!is_there ||
      cycle->linearised->spectrum(leading_multiplier, Block::own).largest_modulus() > largest_multiplier)
    return std::nullopt;
  return orbit_of(cycle->solution);
}

}  // namespace

/// A jointed rod's pose does not repeat with its state.
bool CycleWatch::can_repeat(const Simulation& simulation) const {
  const Schedule& schedule = problem_.schedule;
  return !simulation.model()->form().jointed && !schedule.period() && schedule.knots().size() == 1 &&
         simulation.snaps().retardation == 0;
}

std::optional<Orbit> CycleWatch::observe(const Simulation& simulation) {
  if (++steps_ < std::max(next_look_, least_steps_between_looks) || !can_repeat(simulation))
    return std::nullopt;
  next_look_ = steps_ + least_steps_between_looks + steps_ / thinning_of_looks;
  const auto repetition = find_repetition(simulation.track(), {}, problem_.tolerance);
  if (!repetition ||
      until_ - simulation.time() < (closing_periods + least_skipped_periods) * repetition->period)
    return std::nullopt;
  next_look_ += steps_;
  try {
    const auto motion = simulation.orbit({.period = repetition->period});
    return motion ? stable_cycle_near(*motion, repetition->planar, problem_.tolerance) : std::nullopt;
  } catch (const SolverError&) {
    return std::nullopt;  // the simulation goes on, and shows what happens
  } catch (const InputError&) {
    return std::nullopt;  // the user's PETSc options rule out shooting
  }
}

}  // namespace morphorod::simulation
