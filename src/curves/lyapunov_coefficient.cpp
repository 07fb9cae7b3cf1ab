#include "curves/lyapunov_coefficient.hpp"

#include <cmath>

#include "continuation/monitor.hpp"
#include "morphorod/errors.hpp"
#include "periodic/departures.hpp"
#include "steady/steady_problem.hpp"

namespace morphorod::curves {
namespace {

using namespace continuation;

/// The terms left out are then about 1e-7, and so is the solves' error divided by its square.
constexpr double first_amplitude = 0.015;
constexpr double accuracy = 1e-10;
constexpr double time_accuracy = 1e-7;
/// Beside a Bogdanov-Takens point only smaller cycles exist.
constexpr double shrinking = 5;
constexpr int attempts = 3;

std::optional<double> growth_beside_cycle(const periodic::CycleProblem& cycles, const Solution& state,
                                          double frequency, const Departure& departure, double amplitude) {
  const Solution guess = displaced(departure.origin, amplitude * departure.direction);
  const auto cycle = cycles.correct(guess, {cycles.plane(guess, departure.direction)},
                                    {accuracy / amplitude * first_amplitude});
  if (!cycle) return std::nullopt;
  Solution moved = state;
  moved.parameters = cycle->solution.parameters;
  const auto rest = steady::SteadyProblem().correct(moved, {}, {accuracy});
  if (!rest) return std::nullopt;
  return steady::mode_nearest(rest->solution, Block::own, {0, frequency}).value.real() / frequency;
}

}  // namespace

double first_lyapunov_coefficient(const Problem& problem, const Guide::Critical& hopf, double enlargement) {
  if (hopf.block != Block::own) return 0;
  const Solution& state = hopf.solution;
  const double frequency = eigenvalue_of(hopf.multipliers[0], state.units.rate).imag();
  const Vector across = problem.parameter_part(state, hopf.across);
  const periodic::CycleProblem cycles({problem.free()[std::abs(across[0]) > std::abs(across[1]) ? 0 : 1]});
  try {
    Departure departure = periodic::hopf_departure(state, frequency, periodic::Wave::standing);
    departure.direction /= cycles.length(departure.origin, departure.direction);
    const Solution grid = cycles.adapted(displaced(departure.origin, first_amplitude * departure.direction),
                                         {time_accuracy, 1});
    const Solution origin = regrid(departure.origin, departure.origin.model, grid.steps(), grid.pace);
    departure = {origin, regrid(departure.origin, departure.direction, origin)};
    double amplitude = enlargement * first_amplitude;
    for (int attempt = 0; attempt < attempts; ++attempt, amplitude /= shrinking) {
      // The slope at 0 of the parabola through the values at 1, 2 and 3 times the squared amplitude.
      constexpr std::array weights{-2.5, 4.0, -1.5};
      double slope = 0;
      for (std::size_t i = 0; i < weights.size(); ++i)
        slope += weights[i] *
                 growth_beside_cycle(cycles, state, frequency, departure, amplitude * std::sqrt(i + 1))
                     .value_or(NAN);
      if (std::isfinite(slope)) return -slope / (amplitude * amplitude);
    }
  } catch (const SolverError& error) {
    monitor("the criticality of a Hopf point is unknown: {}", error.what());
  }
  return 0;
}

}  // namespace morphorod::curves
