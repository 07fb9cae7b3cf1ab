#pragma once

#include <optional>
#include <vector>

#include "continuation/crossings.hpp"
#include "morphorod/continuation.hpp"

namespace morphorod::continuation {

/// An orbit with a multiplier on the unit circle, and what it takes to find it again nearby.
struct CriticalOrbit {
  BifurcationType type;
  Orbit orbit;
  Block block;
  Multiplier multiplier;
  /// A unit direction within the family of orbits, and the rise of log|multiplier| along it.
  Vector direction;
  double slope;
  double growth;  ///< the largest multiplier nearby
  bool slope_is_local = false;
  Vector mode = {};  ///< a start for the eigenvector; used if it has the right size
};

/// A multiplier of +1 in the orbit's own block counts as a fold if the branch `turns` there.
BifurcationType classify(const Orbit& orbit, Block block, Multiplier multiplier, bool turns);

/// The crossing on the samples' own resolution, and its arclength.
std::pair<CriticalOrbit, double> locate(OrbitSolver& solver, const Scan& scan, const Sample& from,
                                        const Sample& to, const Crossing& crossing);

/// `moved` is the orbit on other cells or steps.
CriticalOrbit regrid(const CriticalOrbit& critical, Orbit moved);

/// Moves along `direction` until the multiplier is on the circle, to within `accuracy` in arclength.
/// Each of the `held` directions fixes one further free parameter. False if that fails.
bool home_in(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held, double accuracy);

/// Refines the discretisation until the free parameters meet the tolerance; returns the error of the first.
/// The `held` directions belong to the resolution that `critical` has at the start.
double refine_location(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held,
                       double tolerance);

/// The result of `refine_location`, which must be the solver's last work.
Bifurcation describe(OrbitSolver& solver, const CriticalOrbit& critical, double error);

}  // namespace morphorod::continuation
