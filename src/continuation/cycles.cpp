#include "continuation/cycles.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/crossings.hpp"
#include "continuation/refinement.hpp"
#include "continuation/symmetry_defects.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int multipliers_per_block = 6;
/// Levels after which a leading multiplier inside the circle is no longer waited for.
constexpr int patience = 6;

Orbit corrected(OrbitSolver& solver, const Orbit& guess, const OrbitSolver::Effort& effort) {
  auto orbit = solver.correct(guess, {}, effort);
  if (!orbit) throw SolverError("Newton's method found no periodic orbit near its guess");
  return std::move(*orbit);
}

/// The leading multipliers that each earlier level confirms.
std::vector<Multiplier> confirmed(std::vector<Multiplier> values, const std::vector<Multiplier>& earlier,
                                  double tolerance) {
  const auto moved = [&](Multiplier value) {
    return earlier.empty() ||
           std::abs(nearest(earlier, value) - value) > tolerance * std::max(1.0, std::abs(value));
  };
  values.erase(std::find_if(values.begin(), values.end(), moved), values.end());
  return values;
}

}  // namespace

Orbit converge_orbit(OrbitSolver& solver, Orbit guess) {
  if (!(guess.span > 0) || guess.states.empty() || !(amplitude(guess) > 0)) {
    throw InputError("the guess for a periodic orbit does not move");
  }
  constexpr double accuracy = 1e-5;
  guess = with_needed_drift(std::move(guess), 0.03);
  Resolution resolution = adequate_resolution(guess, accuracy);
  // A guess is rough in its own right, which says nothing of the resolution it needs.
  resolution.steps = std::min(resolution.steps + resolution.steps % 2, std::max(2 * guess.steps(), 32));
  Orbit orbit = corrected(solver, regrid(guess, resolution), {.accuracy = 1e-7, .rough_guess = true});
  orbit = corrected(solver, regrid(orbit, adequate_resolution(orbit, accuracy)),
                    {.accuracy = 1e-7, .rough_guess = true});
  return simplest_form(std::move(orbit));
}

RefinedCycle refine_cycle(OrbitSolver& solver, Orbit orbit, double tolerance,
                          const std::function<double(const Orbit&)>& measure) {
  const double multiplier_tolerance = 10 * tolerance;
  Cycle cycle;
  std::vector<Multiplier> coarser_in_time, coarser_in_space;
  double growth = 100;
  int levels = 0;
  const auto level = [&](Resolution resolution) {
    if (levels++ > 0)
      (resolution.steps != orbit.steps() ? coarser_in_time : coarser_in_space) = cycle.multipliers;
    orbit = corrected(solver, regrid(orbit, resolution), {std::max(tolerance / 30, 1e-10), growth});
    const double accuracy = std::max(tolerance / 100, 1e-12);
    const Spectrum spectrum = solver.spectrum({multipliers_per_block, accuracy, 100 * accuracy});
    growth = spectrum.largest_modulus();
    cycle = make_cycle(orbit, spectrum);
    const Multiplier leading = cycle.multipliers.empty() ? 0 : cycle.multipliers.front();
    // One in a crowd of multipliers may never settle.
    const bool awaited = levels <= patience || !cycle.stable();
    const double allowed = (awaited ? multiplier_tolerance : 1) * std::max(1.0, std::abs(leading));
    const double size = measure(orbit);
    return std::vector<Quantity>{{orbit.period(), tolerance * orbit.period()},
                                 {size, tolerance * size},
                                 {leading.real(), allowed},
                                 {leading.imag(), allowed}};
  };
  const auto errors = refine(regrid(orbit, adequate_resolution(orbit, 10 * tolerance)), level);

  // A change under the last refinement is about ten times the error that is left.
  cycle.multipliers = confirmed(cycle.multipliers, coarser_in_time, 10 * multiplier_tolerance);
  if (orbit.model->with_cells(1))
    cycle.multipliers = confirmed(cycle.multipliers, coarser_in_space, 10 * multiplier_tolerance);
  return {std::move(cycle), std::max(errors[0] / orbit.period(), errors[1] / measure(orbit))};
}

}  // namespace morphorod::continuation
