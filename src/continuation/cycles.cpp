#include "continuation/cycles.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "continuation/crossings.hpp"
#include "continuation/refinement.hpp"
#include "continuation/symmetry_defects.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int multipliers_per_block = 4;
/// Levels after which a leading multiplier inside the circle is no longer waited for.
constexpr int patience = 6;

Orbit corrected(OrbitSolver& solver, const Orbit& guess, const OrbitSolver::Effort& effort) {
  auto orbit = solver.correct(guess, {}, effort);
  if (!orbit && !effort.rough_guess)
    orbit = solver.correct(guess, {}, {effort.accuracy, effort.growth, true});
  if (!orbit) throw SolverError("Newton's method found no periodic orbit near its guess");
  return std::move(*orbit);
}

/// How many of the leading multipliers a coarser level confirms.
std::size_t confirmed(const std::vector<Multiplier>& values, const std::vector<Multiplier>& coarser,
                      double tolerance) {
  const auto moved = [&](Multiplier value) {
    const double allowed = std::min(tolerance * std::max(1.0, std::abs(value)), 0.1 * std::abs(value));
    return std::abs(nearest(coarser, value) - value) > allowed;
  };
  return std::find_if(values.begin(), values.end(), moved) - values.begin();
}

/// `adapted` to at least the orbit's own cells. Close to a bifurcation, a coarser grid may have no such
/// orbit.
Orbit no_coarser(const Orbit& orbit, const Orbit& adapted) {
  if (resolution_of(adapted).cells >= resolution_of(orbit).cells) return adapted;
  return regrid(orbit,
                {resolution_of(orbit).cells, std::max(orbit.steps() + orbit.steps() % 2, adapted.steps())});
}

RefinedCycle refine_from(OrbitSolver& solver, Orbit orbit, double tolerance,
                         const std::function<double(const Orbit&)>& measure) {
  const double multiplier_tolerance = 10 * tolerance;
  Cycle cycle;
  std::size_t confirmed_in_time = SIZE_MAX, confirmed_in_space = SIZE_MAX;
  double growth = 100;
  int levels = 0;
  const auto level = [&](Resolution resolution) {
    std::size_t& confirmed_count = resolution.steps != orbit.steps() ? confirmed_in_time : confirmed_in_space;
    orbit = corrected(solver, regrid(orbit, resolution), {std::max(tolerance / 30, 1e-10), growth});
    const double accuracy = std::max(tolerance / 100, 1e-12);
    const Spectrum spectrum =
        solver.spectrum({multipliers_per_block, accuracy, std::max(100 * accuracy, 1e-4)});
    growth = spectrum.largest_modulus();
    const Cycle coarser = std::exchange(cycle, make_cycle(orbit, spectrum));
    // A change under refinement is about ten times the error that is left.
    if (levels++ > 0)
      confirmed_count = confirmed(cycle.multipliers, coarser.multipliers, 10 * multiplier_tolerance);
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
  const auto errors = refine(orbit, level);

  auto& values = cycle.multipliers;
  values.resize(std::min({values.size(), confirmed_in_time, confirmed_in_space}));
  if (!values.empty() && values.back().imag() > 0) values.pop_back();  // half of a pair
  return {std::move(cycle), std::max(errors[0] / orbit.period(), errors[1] / measure(orbit))};
}

}  // namespace

Orbit converge_orbit(OrbitSolver& solver, Orbit guess) {
  if (!(guess.span > 0) || guess.states.empty() || !(amplitude(guess) > 0)) {
    throw InputError("the guess for a periodic orbit does not move");
  }
  constexpr double accuracy = 1e-5;
  constexpr OrbitSolver::Effort effort{.accuracy = 1e-7, .rough_guess = true, .may_gain_symmetry = true};
  guess = with_needed_drift(std::move(guess), 0.03);
  // A guess may be rough in its own right, which says nothing of the steps it needs.
  Orbit orbit = no_coarser(guess, adapted(guess, accuracy));
  if (const int most = std::max(2 * guess.steps(), 32); orbit.steps() > most)
    orbit = regrid(orbit, {resolution_of(orbit).cells, most});
  orbit = corrected(solver, orbit, effort);
  return simplest_form(corrected(solver, no_coarser(orbit, adapted(orbit, accuracy)), effort));
}

RefinedCycle refine_cycle(OrbitSolver& solver, Orbit orbit, double tolerance,
                          const std::function<double(const Orbit&)>& measure) {
  orbit = with_needed_drift(std::move(orbit), 0.03);
  const Orbit first = first_level(orbit, tolerance);
  try {
    return refine_from(solver, first, tolerance, measure);
  } catch (const SolverError&) {
    if (resolution_of(first).cells >= resolution_of(orbit).cells) throw;
    return refine_from(solver, no_coarser(orbit, first), tolerance, measure);
  }
}

}  // namespace morphorod::continuation
