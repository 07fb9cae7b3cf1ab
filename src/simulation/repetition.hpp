#pragma once

#include <optional>

#include "simulation/recurrence.hpp"

namespace morphorod::simulation {

/// A motion that has settled on a cycle.
struct Repetition {
  double period = 0;
  double power = 0;
  /// The rotation about z after which the motion repeats, if it needs one.
  std::optional<double> angle;
  bool planar = false;
};

/// The shortest period with which the end of the track repeats, if what is left of the transient changes
/// period and power by no more than a few times `tolerance`, and no disturbance is seen to grow.
std::optional<Repetition> find_repetition(const Track& track, const Likeness& likeness, double tolerance);

}  // namespace morphorod::simulation
