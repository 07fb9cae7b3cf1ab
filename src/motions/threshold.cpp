#include <algorithm>
#include <cmath>
#include <numbers>

#include "continuation/first_loss.hpp"
#include "continuation/starts.hpp"
#include "morphorod/errors.hpp"
#include "morphorod/rod.hpp"
#include "motions/onsets.hpp"
#include "rod/parameters.hpp"

namespace morphorod {
namespace {

using continuation::OrbitSolver;

/// The scan's grid shifts a crossing, so it runs this share beyond the limit.
constexpr double overshoot = 0.02;

std::optional<Bifurcation> first_loss(OrbitSolver& solver, const HopfPoint& onset, double accuracy,
                                      double tolerance) {
  const continuation::Scan scan{accuracy};
  continuation::Trace trace{{leave_hopf_point(solver, scan, onset, continuation::Wave::standing).sample}};
  if (auto event = trace_to_first_loss(solver, scan, trace)) {
    const double error = refine_location(solver, event->critical, {}, tolerance);
    return describe(solver, event->critical, error);
  }
  if (trace.samples.back().spectrum.unstable_count() == 0) return std::nullopt;
  return Bifurcation{BifurcationType::hopf, onset.parameters, 2 * std::numbers::pi / onset.frequency,
                     onset.error};
}

}  // namespace

Threshold find_threshold(const RodParameters& parameters, const Interval& drive, std::optional<Motion> plane,
                         const SearchOptions& options) {
  rod::validate(parameters);
  if (drive.parameter != "chi" && drive.parameter != "follower") {
    throw InputError("a threshold is sought in chi or follower, not in " + drive.parameter);
  }
  if (plane == Motion::spatial) throw InputError("a threshold is that of a planar cycle: xz or yz");
  const int parameter = rod::parameter_index(drive.parameter);
  const double limit = std::abs(drive.to) >= std::abs(drive.from) ? drive.to : drive.from;
  if (limit == 0 || !std::isfinite(limit))
    throw InputError("the interval of the drive is empty or not finite");

  Threshold result;
  const auto onset = motions::first_onset(parameters, plane, parameter, 0, limit, options.tolerance);
  if (!onset) return result;
  result.plane = onset->plane;
  result.onset =
      motions::hopf_start(parameters, parameter, *onset, limit * std::min(1.0, 2 * onset->value / limit));

  const double end = limit * (1 + overshoot);
  OrbitSolver solver({{parameter, std::min(0.0, end), std::max(0.0, end)}}, options.segments, options.poll);
  try {
    result.loss = first_loss(solver, *result.onset, 1e-3, options.tolerance);
  } catch (const SolverError&) {
    // A crossing that only a coarse grid has, or a branch that it loses, calls for a closer scan.
    result.loss = first_loss(solver, *result.onset, 1e-5, options.tolerance);
  }
  if (result.loss && result.loss->parameters[parameter] / limit > 1) result.loss.reset();
  return result;
}

}  // namespace morphorod
