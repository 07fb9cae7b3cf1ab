#pragma once

/// @file
/// The active rod's motions. Bad parameters throw InputError; a computation that fails throws SolverError.

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "morphorod/continuation.hpp"
#include "morphorod/rod_parameters.hpp"
#include "morphorod/search_options.hpp"

namespace morphorod {

/// The rod for the functions of continuation.hpp, on a coarse mesh that they refine.
std::shared_ptr<const Model> make_rod(const RodParameters& parameters, Motion motion);
/// The parameters in that model's order.
std::vector<double> parameter_vector(const RodParameters& parameters);

/// What a user sees of a periodic motion of the rod.
struct RodMeasures {
  Motion motion = Motion::xz;
  double period = 0;
  double power = 0;  ///< the mean, spent on the fluid
  std::array<double, 3> tip_min{}, tip_max{};
  std::array<double, 3> velocity{};  ///< the mean of the base's
  std::array<double, 3> force{};     ///< the mean, on the fluid
};

/// `orbit` must be one of the rod. If it drifts, the tip's extent is that over all times.
RodMeasures measure(const Orbit& orbit);

/// A cycle with its error estimate.
struct RodCycle {
  Cycle cycle;
  double error = 0;  ///< relative, of the period and the power
};

/// A limit cycle of this kind, found without a guess; a stable one if the search meets one.
RodCycle find_cycle(const RodParameters& parameters, Motion motion, const SearchOptions& options = {});

/// The fate of the first planar cycle as a drive grows.
struct Threshold {
  /// The Hopf point at which it is born; absent if the rod does not flutter.
  std::optional<HopfPoint> onset;
  Motion plane = Motion::xz;
  /// Where it first passes from stable to unstable; the Hopf point itself if it is never stable.
  std::optional<Bifurcation> loss;
  /// Why the cycle was followed no further, unless that is a loss of stability.
  std::string end = {};
};

/// `drive` is an interval of chi or follower. The cycle is followed from its birth, even if that lies between
/// zero and the interval. `plane` picks the first cycle of that plane.
Threshold find_threshold(const RodParameters& parameters, const Interval& drive = {"chi", 0, 200},
                         std::optional<Motion> plane = std::nullopt, const SearchOptions& options = {});

}  // namespace morphorod
