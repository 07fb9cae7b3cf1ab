#pragma once

#include <optional>
#include <vector>

#include "simulation/track.hpp"

namespace morphorod::simulation {

/// What counts as the same state at an earlier time.
struct Likeness {
  bool up_to_rotation = false;
  /// The period of the field, of which any lag must then be a multiple.
  std::optional<double> forcing_period;
};

/// A time at which the motion came closest to a later state.
struct Return {
  double lag = 0;       ///< how long before
  double angle = 0;     ///< that turns the earlier state onto the later one
  double mismatch = 0;  ///< the distance that is left
  double reach = 0;     ///< the largest such distance in between
};

/// The closest return to the state at `time` with a lag between the two given ones.
Return closest_return(const Track& track, const Likeness& likeness, double time, double shortest,
                      double longest);

/// Every return to the state at `time` that comes within half its reach, by rising lag; at most `count`.
std::vector<Return> returns(const Track& track, const Likeness& likeness, double time, double longest_lag,
                            std::size_t count);

/// 2 pi over the mean angular frequency of the motion in an interval; infinite if nothing moves.
double oscillation_time(const Track& track, double from, double to);

}  // namespace morphorod::simulation
