#pragma once

#include "rod/rod_model.hpp"

namespace morphorod::rod {

/// Where the base is and how it is turned, in the laboratory's frame. By default it is that of a clamp.
struct Pose {
  Vector3 position{};
  std::array<Vector3, 3> directors{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  /// A vector that is given along the directors.
  Vector3 in_laboratory(const Vector3& components) const;
  /// After a rotation about the base's own axes, by the length of `angles`.
  Pose turned(const Vector3& angles) const;
  /// After a rotation about the laboratory's z axis.
  Pose swung(double angle) const;
};

/// A rotation, by 0 to pi about a unit vector.
struct Turn {
  Vector3 axis;
  double angle;
};
/// The one of the laboratory that takes one attitude to the other.
Turn turn_between(const Pose& from, const Pose& to);

/// The base at the origin, leaning from z as the state says, by the shortest way.
Pose leaning_pose(const RodModel& model, ConstView state);
/// The pose nearest to `guess` that has all of the attitude that the state knows.
Pose pose_near(const Pose& guess, const RodModel& model, ConstView state, const RodParameters& parameters);
/// That for a base at the origin which is upright, or along the field if the rod has no weight.
Pose pose_of(const RodModel& model, ConstView state, const RodParameters& parameters);

}  // namespace morphorod::rod
