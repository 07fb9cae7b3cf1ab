#pragma once

// The zeros of test functions along a branch.

#include <optional>

#include "continuation/arc.hpp"
#include "continuation/crossings.hpp"
#include "continuation/refinement.hpp"
#include "continuation/roots.hpp"

namespace morphorod::continuation {

/// Something that happens on a stretch of a branch: a test function changes its sign.
struct Event {
  enum class Kind {
    crossing,  ///< the log modulus of a multiplier
    turn,      ///< the speed of the free parameters, in the direction that they had before
    test,      ///< one of `Linearised::tests`
  };
  Kind kind = Kind::crossing;
  Crossing crossing = {};
  int test = 0;
  /// The test function at the two ends.
  double before = 0, after = 0;
  /// True if the branch turns back in its parameter there.
  bool turns = false;
  /// True if another branch may pass through it, where Newton's method is singular.
  bool singular = false;
};

/// An event with its place.
struct Located {
  Event event;
  /// The linearisation is a hair away from the solution.
  Corrected point;
  Vector direction;       ///< the unit tangent
  double arclength;       ///< from the start of the arc
  double slope;           ///< of the test function along it
  Multiplier multiplier;  ///< the critical one, in the upper half-plane
  Guide guide;
  /// Of the first free parameter, once refined.
  double error = 0;
  double slope_error = Root().slope_error;
};

/// The event on the arc's own grid, to within `accuracy` in arclength. The search keeps to the arc, on which
/// the test function is known to change its sign. SolverError if it is not found.
Located locate(const Problem& problem, const Arc& arc, const Event& event, const Guide& guide,
               double accuracy);

/// Searches for it again on ever finer grids, until the free parameters meet the tolerance.
Located refine_location(const Problem& problem, const Arc& arc, Located located, double tolerance);

/// The bifurcation with its cycle or steady state, whose critical multipliers do not count as unstable.
Bifurcation bifurcation_at(const Located& located, BifurcationType type);
/// Likewise, with a spectrum that is already known.
Bifurcation bifurcation_at(const Solution& solution, Spectrum spectrum, Block block, Multiplier critical,
                           BifurcationType type, double error);

/// The quantities that a located point must meet the tolerance in.
std::vector<Quantity> location_quantities(const Problem& problem, const Solution& solution, double tolerance);
/// The error of its first parameter, from the errors that `refine` returns for those.
double location_error(const Problem& problem, const Solution& solution, const std::vector<double>& errors,
                      double tolerance);

}  // namespace morphorod::continuation
