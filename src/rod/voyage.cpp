#include "rod/voyage.hpp"

#include <algorithm>
#include <numeric>

#include "rod/parameters.hpp"

namespace morphorod::rod {
namespace {

/// A smaller turn in a period, in radians, is the error of a motion that goes straight.
constexpr double least_turn = 1e-4;
/// The same for the angular velocity of a steady state.
constexpr double least_turn_rate = 1e-7;

/// Of the values at the start, the middle and the end of a step: the integrals over all of it and its first
/// half.
constexpr Vector3 whole_weights{1.0 / 6, 4.0 / 6, 1.0 / 6}, half_weights{5.0 / 24, 8.0 / 24, -1.0 / 24};

void add(Vector3& sum, double factor, const Vector3& vector) {
  for (int i = 0; i < 3; ++i) sum.at(i) += factor * vector.at(i);
}
Vector3 times(double factor, const Vector3& vector) {
  Vector3 product{};
  add(product, factor, vector);
  return product;
}
double dot(const Vector3& a, const Vector3& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}
Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The largest length of a vector in a step, from the parabola through its squares.
double peak_length(const std::array<Reading, 3>& readings, Vector3 Reactions::*member) {
  Vector3 squares{};
  for (int i = 0; i < 3; ++i)
    squares.at(i) = dot(readings.at(i).reactions.*member, readings.at(i).reactions.*member);
  const double slope = (squares[2] - squares[0]) / 2, bend = 2 * squares[1] - squares[0] - squares[2];
  return std::sqrt(bend > std::abs(slope) ? squares[1] + slope * slope / (2 * bend)
                                          : std::ranges::max(squares));
}

/// In the long run, a motion that turns about an axis keeps only the parts along it.
void average_about(const Vector3& axis, double rate, Propulsion& result) {
  result.velocity = times(dot(axis, result.velocity), axis);
  result.force = times(dot(axis, result.force), axis);
  result.turn_rate = axis[2] < 0 ? -rate : rate;
}

}  // namespace

Reading reading_of(const RodModel& model, const Instant& at) {
  Reading reading{model.base_of(at.state), model.reactions(at), model.power(at)};
  // What a joint cannot bear is only the error of the rates.
  if (model.form().jointed) reading.reactions.moment = {};
  if (from_vector(at.parameters).base == free_base) reading.reactions.force = {};
  return reading;
}

std::array<Pose, 3> poses_in_step(const Pose& start, const std::array<Reading, 3>& readings, double step) {
  const auto turning = [&](int i) {
    return times(step * readings.at(i).pace, readings.at(i).base.angular_velocity);
  };
  std::array poses{start, start, start};
  // The first two terms of Magnus's series.
  for (const int end : {1, 2}) {
    Vector3 angles = times(end * end / 48.0, cross(turning(0), turning(end)));
    for (int i = 0; i < 3; ++i) add(angles, (end == 1 ? half_weights : whole_weights).at(i), turning(i));
    poses.at(end) = start.turned(angles);
  }
  for (int i = 0; i < 3; ++i) {
    const Vector3 move =
        times(step * readings.at(i).pace, poses.at(i).in_laboratory(readings.at(i).base.velocity));
    add(poses[1].position, half_weights.at(i), move);
    add(poses[2].position, whole_weights.at(i), move);
  }
  return poses;
}

void Voyage::add_step(const std::array<Reading, 3>& readings, double step) {
  const auto poses = poses_in_step(pose_, readings, step);
  for (int i = 0; i < 3; ++i) {
    const Reading& reading = readings.at(i);
    const double duration = step * reading.pace * whole_weights.at(i);
    const auto& directors = poses.at(i).directors;
    time_ += duration;
    work_ += duration * reading.power;
    add(impulse_, duration, poses.at(i).in_laboratory(reading.reactions.on_fluid));
    heading_[0] += duration * (directors[0][0] + directors[1][1]);
    heading_[1] += duration * (directors[0][1] - directors[1][0]);
  }
  pose_ = poses[2];
  base_force_ = std::max(base_force_, peak_length(readings, &Reactions::force));
  base_moment_ = std::max(base_moment_, peak_length(readings, &Reactions::moment));
}

Propulsion Voyage::propulsion(double closing_angle) const {
  Propulsion result{
      times(1 / time_, pose_.position), times(1 / time_, impulse_), 0, 0, base_force_, base_moment_};
  add(result.velocity, -1 / time_, start_.position);
  if (const Turn turn = turn_between(start_, pose_.turned({0, 0, closing_angle})); turn.angle > least_turn)
    average_about(turn.axis, turn.angle / time_, result);
  result.efficiency = efficiency_of(parameters_, result.velocity, work_ / time_);
  return result;
}

Propulsion steady_propulsion(const RodParameters& parameters, const Pose& pose, const Reading& reading) {
  const std::array readings{reading, reading, reading};
  Propulsion result{
      pose.in_laboratory(reading.base.velocity), pose.in_laboratory(reading.reactions.on_fluid), 0, 0,
      peak_length(readings, &Reactions::force),  peak_length(readings, &Reactions::moment)};
  const Vector3 turning = pose.in_laboratory(reading.base.angular_velocity);
  if (const double rate = std::sqrt(dot(turning, turning)); rate > least_turn_rate)
    average_about(times(1 / rate, turning), rate, result);
  if (is_loaded(parameters)) result.efficiency = efficiency_of(parameters, result.velocity, reading.power);
  return result;
}

double efficiency_of(const RodParameters& parameters, const Vector3& velocity, double power) {
  const Coefficients coefficients(parameters);
  return power == 0 ? 0 : coefficients.beta1 * coefficients.drag[2] * dot(velocity, velocity) / power;
}

}  // namespace morphorod::rod
