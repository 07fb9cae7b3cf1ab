#pragma once

#include <vector>

#include "continuation/coordinates.hpp"

namespace morphorod::periodic {

using continuation::Matrix;
using continuation::Solution;

/// True if the orbit's form is that of a rigid rotation: it could drift, and does not.
bool is_rigid(const Solution& orbit);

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
std::vector<Defect> symmetry_defects(const Solution& orbit);

/// True if a defect that `before` clearly has is mostly gone in `after`, which has the same form.
bool gained_symmetry(const Solution& before, const Solution& after);

/// A converged orbit in the smallest model and the shortest span that hold it.
Solution simplest_form(Solution orbit);

/// A converged orbit with the symmetries that a continuation had to leave out, and that hold where it has
/// ended.
Solution with_restored_symmetries(Solution orbit);

/// Makes the angle an unknown if a rotation would otherwise leave the orbit undetermined, and not otherwise.
/// A motion that is a rigid rotation within the errors of a converged orbit, or of a rough guess, counts as
/// one.
Solution with_needed_drift(Solution orbit, bool rough_guess = false);

}  // namespace morphorod::periodic
