#pragma once

// One cycle at fixed parameters.

#include <functional>

#include "periodic/cycle_problem.hpp"

namespace morphorod::periodic {

/// A user's orbit with its units and its forcing, if it has one, after a check of the model's Jacobian.
Solution prepared(const Orbit& orbit, const std::vector<Bounds>& free = {});

/// The orbit near a rough guess, in its simplest form. The problem has no free parameter.
Solution converge_orbit(const CycleProblem& problem, Solution guess);

struct RefinedCycle {
  Cycle cycle;
  /// The larger of the relative errors of the period and the measure.
  double error;
};

/// Refines the discretisation until the period and a positive `measure` meet the tolerance, the leading
/// multiplier ten times that, and no multiplier is in doubt about its side of the circle. Those that still
/// move with the resolution are left out.
RefinedCycle refine_cycle(const CycleProblem& problem, Solution orbit, double tolerance,
                          const std::function<double(const Solution&)>& measure);

}  // namespace morphorod::periodic
