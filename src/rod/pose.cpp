#include "rod/pose.hpp"

#include "dynamics/eigen.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "rod/parameters.hpp"

namespace morphorod::rod {
namespace {

using Eigen::AngleAxisd;
using Eigen::Matrix3d;
using Eigen::Vector3d;

Vector3d vector_of(const Vector3& vector) {
  return {vector[0], vector[1], vector[2]};
}
Vector3 array_of(const Vector3d& vector) {
  return {vector[0], vector[1], vector[2]};
}

Matrix3d attitude_of(const Pose& pose) {
  Matrix3d attitude;
  for (int i = 0; i < 3; ++i) attitude.col(i) = vector_of(pose.directors.at(i));
  return attitude;
}

Pose with_attitude(Pose pose, const Matrix3d& attitude) {
  for (int i = 0; i < 3; ++i) pose.directors.at(i) = array_of(attitude.col(i));
  return pose;
}

/// Between opposite vectors it goes about `normal`.
Matrix3d shortest_rotation(const Vector3d& from, const Vector3d& to, const Vector3d& normal) {
  const Vector3d axis = from.cross(to);
  return AngleAxisd(std::atan2(axis.norm(), from.dot(to)), axis.norm() > 0 ? axis.normalized() : normal)
      .toRotationMatrix();
}

Vector3d normal_of(const RodModel& model) {
  return model.motion() == Motion::yz ? Vector3d::UnitX() : Vector3d::UnitY();
}

/// The direction in the laboratory that a jointed rod's z stands for.
Vector3d axis_of(const RodParameters& parameters) {
  return parameters.weight == 0 ? vector_of(field_direction(parameters)) : Vector3d::UnitZ();
}

Vector3d z_of(const BaseState& base) {
  return vector_of(base.lean) + Vector3d::UnitZ();
}

}  // namespace

Vector3 Pose::in_laboratory(const Vector3& components) const {
  return array_of(attitude_of(*this) * vector_of(components));
}

Pose Pose::turned(const Vector3& angles) const {
  const Vector3d axis = vector_of(angles);
  if (axis.norm() == 0) return *this;
  return with_attitude(*this,
                       attitude_of(*this) * AngleAxisd(axis.norm(), axis.normalized()).toRotationMatrix());
}

Pose Pose::swung(double angle) const {
  return with_attitude(*this, AngleAxisd(angle, Vector3d::UnitZ()).toRotationMatrix() * attitude_of(*this));
}

Turn turn_between(const Pose& from, const Pose& to) {
  const AngleAxisd turn(Matrix3d(attitude_of(to) * attitude_of(from).transpose()));
  return {array_of(turn.axis()), turn.angle()};
}

Pose leaning_pose(const RodModel& model, ConstView state) {
  if (!model.form().jointed) return {};
  return with_attitude({},
                       shortest_rotation(z_of(model.base_of(state)), Vector3d::UnitZ(), normal_of(model)));
}

Pose pose_near(const Pose& guess, const RodModel& model, ConstView state, const RodParameters& parameters) {
  if (!model.form().jointed || !heeds_attitude(parameters)) return guess;
  const BaseState base = model.base_of(state);
  const Matrix3d attitude = attitude_of(guess);
  const Pose pose = with_attitude(
      guess, shortest_rotation(attitude * z_of(base), axis_of(parameters), normal_of(model)) * attitude);
  if (!model.form().oriented) return pose;
  const Vector3 across = pose.in_laboratory(base.across), field = field_direction(parameters);
  return pose.swung(std::atan2(field[1], field[0]) - std::atan2(across[1], across[0]));
}

Pose pose_of(const RodModel& model, ConstView state, const RodParameters& parameters) {
  if (!model.form().jointed) return {};
  const Matrix3d frame = shortest_rotation(Vector3d::UnitZ(), axis_of(parameters), normal_of(model));
  return pose_near(with_attitude({}, frame * attitude_of(leaning_pose(model, state))), model, state,
                   parameters);
}

}  // namespace morphorod::rod
