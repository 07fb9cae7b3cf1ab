#pragma once

// Where a motion takes the base and what it does to the fluid. A state knows only the base's velocities, so
// its pose is integrated afterwards.

#include <cmath>

#include "rod/pose.hpp"

namespace morphorod::rod {

/// What a motion achieves in the mean, in the laboratory's frame. NaN where it is not known.
struct Propulsion {
  Vector3 velocity{NAN, NAN, NAN};  ///< of the base
  Vector3 force{NAN, NAN, NAN};     ///< on the fluid
  /// Lighthill's: the power that tows the straight rod lengthwise at that velocity, over the power spent.
  double efficiency = NAN;
  /// At which the motion as a whole goes round, in radians; a period's turn is taken to be at most half of
  /// one.
  double turn_rate = NAN;
  /// The largest that the base's holder bears.
  double base_force = NAN, base_moment = NAN;
};

/// The rod at one instant, as far as a voyage needs it.
struct Reading {
  BaseState base;
  Reactions reactions = {};
  double power = 0;
  /// The time for each unit of the variable of integration.
  double pace = 1;
};
Reading reading_of(const RodModel& model, const Instant& at);

/// The poses at the start, the middle and the end of a step with these readings there, to fourth order.
std::array<Pose, 3> poses_in_step(const Pose& start, const std::array<Reading, 3>& readings, double step);

/// Sums over one period, by Simpson's rule.
class Voyage {
 public:
  Voyage(const RodParameters& parameters, const Pose& start)
      : parameters_(parameters), start_(start), pose_(start) {}

  void add_step(const std::array<Reading, 3>& readings, double step);
  /// The means over all later periods too, if the state has come back turned by `closing_angle`.
  Propulsion propulsion(double closing_angle) const;
  /// The angle about z from the laboratory's axes to the mean directors.
  double mean_heading() const { return std::atan2(heading_[1], heading_[0]); }

 private:
  RodParameters parameters_;
  Pose start_, pose_;
  Vector3 impulse_{};
  std::array<double, 2> heading_{};
  double time_ = 0, work_ = 0, base_force_ = 0, base_moment_ = 0;
};

/// Of a state that does not change, although the rod may move as a rigid body.
Propulsion steady_propulsion(const RodParameters& parameters, const Pose& pose, const Reading& reading);

double efficiency_of(const RodParameters& parameters, const Vector3& velocity, double power);

}  // namespace morphorod::rod
