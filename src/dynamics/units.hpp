#pragma once

// Scales of the state, the time and the parameters, measured from the equations, so that no step or tolerance
// depends on the units in which a model is written.

#include <vector>

#include "dynamics/solution.hpp"

namespace morphorod::dynamics {

/// A parameter that is free between two bounds.
struct Bounds {
  int parameter = 0;
  double lower = 0;
  double upper = 0;

  bool contains(double value) const { return lower <= value && value <= upper; }
};

/// The solution with units for all that its model leaves open. `rate` is a typical one, or 0 if none is
/// known. An unknown's scale is the change of it that changes the Jacobian, or another unknown, by its own
/// size. It is first `unfolded` for the free parameters.
Solution with_units(Solution solution, const std::vector<Bounds>& free, double rate = 0);

/// The rate that a change of the parameter within its bounds brings to a steady state that has none of its
/// own, as at the fold of a single equation. It is searched from `start`.
double driven_rate(Solution state, const Bounds& bounds, double start);

/// A solution of a confined model as one of the model with all unknowns.
Solution unconfined_form(const Solution& solution);
/// The solution, which has moved to a model with other unknowns, with units for those.
Solution with_new_fields(Solution solution);

/// Along a curve in two parameters their effects cancel, so each may move far beyond its own scale. This
/// raises those to a share of their intervals.
Solution with_curve_units(Solution solution, const std::vector<Bounds>& free);

/// Raises the scale of each unknown to the distance that it has gone since its units were measured.
void widen_units(Solution& solution);

}  // namespace morphorod::dynamics
