#pragma once

#include <optional>

#include "simulation/recurrence.hpp"

namespace morphorod::simulation {

/// The mean power of a motion that does not repeat.
struct Average {
  double from = 0;  ///< the time at which the average begins
  double power = 0;
  double standard_error = 0;
};

/// The average over the later half of the track, if that holds many oscillations which clearly fail to
/// repeat, and neither that failure nor the power shows a trend.
std::optional<Average> steady_irregular_motion(const Track& track, const Likeness& likeness,
                                               double tolerance);

}  // namespace morphorod::simulation
