#pragma once

#include <vector>

#include "continuation/coordinates.hpp"

namespace morphorod::continuation {

/// A symmetry that an orbit's form does not impose, and the part of the orbit that breaks it.
struct Defect {
  enum class Kind {
    steady,     ///< no motion at all
    mirror,     ///< every state keeps the reflection
    rigid,      ///< a drifting orbit is a rigid rotation
    half_span,  ///< the reflections, or none, repeat the orbit after half its span
  };
  Kind kind;
  unsigned reflections;
  Matrix part;
};

/// Their order depends on the orbit's form alone.
std::vector<Defect> symmetry_defects(const Orbit& orbit);

/// True if a defect that `before` clearly has is mostly gone in `after`, which has the same form.
bool gained_symmetry(const Orbit& before, const Orbit& after);

/// A converged orbit in the smallest model and the shortest span that hold it.
Orbit simplest_form(Orbit orbit);

/// Makes the angle an unknown if a rotation would otherwise leave the orbit undetermined, and not otherwise.
/// A motion within `rigid_share` of a rigid rotation counts as one.
Orbit with_needed_drift(Orbit orbit, double rigid_share);

}  // namespace morphorod::continuation
