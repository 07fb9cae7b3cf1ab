#pragma once

#include "continuation/coordinates.hpp"

namespace morphorod::continuation {

struct Resolution {
  int cells = 0;
  int steps = 0;  ///< in one span

  bool operator==(const Resolution&) const = default;
};

Resolution resolution_of(const Orbit& orbit);

/// Half as many again. Steps stay even, so that a half-period symmetry maps steps onto steps.
int more_cells(int cells);
int more_steps(int steps);

/// The orbit by interpolation. SolverError if shooting at that resolution would not fit in memory.
Orbit regrid(const Orbit& orbit, Resolution resolution);
/// The orbit on the model and steps of `like`.
Orbit regrid(const Orbit& orbit, const Orbit& like);
/// A direction at `orbit`, moved to the model and steps of `target`.
Vector regrid(const Orbit& orbit, const Vector& direction, const Orbit& target);

/// The orbit on a grid and steps whose relative error should be near `accuracy`, judged by its smoothness.
/// They change only if they are too coarse or far too fine. Reported errors never rest on this.
Orbit adapted(const Orbit& orbit, double time_accuracy, double space_accuracy);
inline Orbit adapted(const Orbit& orbit, double accuracy) {
  return adapted(orbit, accuracy, accuracy);
}

}  // namespace morphorod::continuation
