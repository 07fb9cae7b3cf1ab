#pragma once

#include <limits>
#include <string>

#include "simulation/recurrence.hpp"

namespace morphorod::simulation {

enum class Reached { rest, planar_cycle, spatial_cycle, rotation, not_periodic, not_settled };

/// The word for it in results.
std::string name_of(Reached reached);

/// What a simulation reached. Numbers that did not converge, or do not apply, are NaN.
struct Outcome {
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  Reached reached = Reached::not_settled;
  double period = none;
  double power = none;
  /// For a motion that is not periodic, the standard error of its mean power; at least the tolerance.
  double power_error = none;
  /// The rotation about z after which a motion repeats that does not close by itself.
  double angle = none;
  /// Width over length of the tip's path seen along z.
  double aspect_ratio = none;
  rod::Vector3 tip_min{none, none, none};
  rod::Vector3 tip_max{none, none, none};
  /// True for a rotation in which the shape does not change.
  bool is_rigid = false;

  bool periodic() const { return period > 0; }
};

/// Judges the end of a track. `likeness.up_to_rotation` says that the equations have that symmetry.
Outcome judge(const Track& track, const Likeness& likeness, double tolerance);

/// True if a path of the tip that closes winds around the z axis, or if one that does not never turns back.
bool circles_axis(const std::vector<Sample>& path, bool closed);

/// The outcome that claims nothing but where the tip has lately been.
Outcome unsettled(const Track& track);

}  // namespace morphorod::simulation
