#pragma once

#include "continuation/locate.hpp"

namespace morphorod::continuation {

/// Where a model has a rotation, a Hopf point bears a rotating wave besides the standing one.
enum class Wave { standing, rotating };

/// An orbit on the parent branch in the child's form, and the direction in which the child leaves it.
struct Departure {
  Orbit origin;
  Vector direction;
};

Departure hopf_departure(HopfPoint point, Wave wave);

/// True if periodic orbits branch off. At a torus bifurcation they do only from a rigid rotation, where the
/// motion with two frequencies closes up to a turn.
bool bears_branches(const OrbitSolver& solver, const CriticalOrbit& critical);

/// The solver's last work must be `refine_location` of this orbit.
Departure switching_departure(OrbitSolver& solver, const CriticalOrbit& critical);

}  // namespace morphorod::continuation
