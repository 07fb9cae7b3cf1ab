#pragma once

// The first sample of a branch.

#include <vector>

#include "continuation/departures.hpp"

namespace morphorod::continuation {

/// A new branch is supercritical if it lies on the side where its parent is unstable.
inline Criticality criticality_of(bool child_above, bool parent_unstable_above) {
  return child_above == parent_unstable_above ? Criticality::supercritical : Criticality::subcritical;
}

struct Birth {
  Sample sample;
  Criticality criticality;
};

/// A small orbit beside a Hopf point, inside the bounds if any is. SolverError if none is found.
Birth leave_hopf_point(OrbitSolver& solver, const Scan& scan, const HopfPoint& point, Wave wave);

/// The branches that leave a bifurcation that `bears_branches`, without mirror images.
/// The solver's last work must be `refine_location` of this orbit. SolverError if none is found.
std::vector<Birth> switch_branch(OrbitSolver& solver, const Scan& scan, const CriticalOrbit& critical);

/// A converged orbit as a sample whose tangent raises the parameter, or lowers it.
Sample start_from_orbit(OrbitSolver& solver, const Scan& scan, const Orbit& orbit, bool upward);

}  // namespace morphorod::continuation
