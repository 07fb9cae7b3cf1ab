#pragma once

#include <functional>

#include "continuation/orbit_solver.hpp"

namespace morphorod::continuation {

/// The orbit near a rough guess, in its simplest form. The solver has no free parameter.
Orbit converge_orbit(OrbitSolver& solver, Orbit guess);

struct RefinedCycle {
  Cycle cycle;
  /// The larger of the relative errors of the period and the measure.
  double error;
};

/// Refines the discretisation until the period and a positive `measure` meet the tolerance, and the leading
/// multiplier ten times that. Multipliers that still move with the resolution are left out.
RefinedCycle refine_cycle(OrbitSolver& solver, Orbit orbit, double tolerance,
                          const std::function<double(const Orbit&)>& measure);

}  // namespace morphorod::continuation
