#include "motions/threshold.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "continuation/monitor.hpp"
#include "continuation/starts.hpp"
#include "continuation/tracer.hpp"
#include "morphorod/errors.hpp"
#include "motions/onsets.hpp"
#include "rod/parameters.hpp"

namespace morphorod::motions {
namespace {

using continuation::CriticalOrbit;
using continuation::Ending;
using continuation::Event;
using continuation::Sample;
using continuation::Trace;

/// The scan's grid shifts a crossing, so it runs this share beyond the limit.
constexpr double overshoot = 0.03;

double far_end(const Interval& drive) {
  if (drive.parameter != "chi" && drive.parameter != "follower") {
    throw InputError("a threshold is sought in chi or follower, not in " + drive.parameter);
  }
  const double limit = std::abs(drive.to) >= std::abs(drive.from) ? drive.to : drive.from;
  if (limit == 0 || !std::isfinite(drive.to - drive.from))
    throw InputError("the interval of the drive is empty or not finite");
  return limit;
}

std::optional<Event> trace_to_first_loss(continuation::Tracer tracer, Trace& trace) {
  while (!trace.ended()) {
    tracer.advance(trace);
    for (Event& event : tracer.search(trace)) {
      if (event.loses_stability()) return std::move(event);
    }
  }
  if (trace.ending == Ending::failure || trace.ending == Ending::point_limit)
    throw SolverError("the branch " + trace.reason);
  return std::nullopt;
}

/// Leaves out multipliers on their first fall from the Hopf point, and the critical one on its last rise.
double margin_of(const Trace& trace, const std::optional<Event>& event) {
  double highest = 0;
  for (const Block block : {Block::own, Block::transverse}) {
    std::vector<double> moduli;
    for (const auto& sample : trace.samples) {
      if (!event || sample.arclength < event->arclength)
        moduli.push_back(std::abs(sample.spectrum.of(block).front()));
    }
    while (event && block == event->critical.block && moduli.size() > 1 &&
           moduli.back() > moduli[moduli.size() - 2]) {
      moduli.pop_back();
    }
    auto first = moduli.begin();
    while (first + 1 < moduli.end() && first[1] < first[0]) ++first;
    if (first != moduli.end()) highest = std::max(highest, *std::max_element(first, moduli.end()));
  }
  if (!event) return -std::log(highest);
  // Another multiplier that crosses within the last step may overtake the critical one.
  const Sample& after = trace.samples.back();
  const Sample& before = trace.samples[trace.samples.size() - 2];
  const double share = (event->arclength - before.arclength) / (after.arclength - before.arclength);
  for (const auto& crossing : crossings(before.spectrum, after.spectrum)) {
    const double modulus = std::lerp(std::abs(crossing.from), std::abs(crossing.to), share);
    const bool is_critical =
        crossing.block == event->critical.block &&
        crossing.rank.value_or(0) < (event->critical.type == BifurcationType::torus ? 2 : 1);
    if (!is_critical) highest = std::max(highest, std::min(modulus, 1 / modulus));
  }
  return -std::log(highest);
}

}  // namespace

Bifurcation loss_at(continuation::OrbitSolver& solver, const CriticalOrbit& critical, double error) {
  const continuation::Multiplier value = critical.multiplier / std::abs(critical.multiplier);
  continuation::Spectrum spectrum{{{{value}, {}}}, solver.monodromy(Block::own).trivial_error()};
  if (value.imag() != 0) spectrum.blocks[0].push_back(std::conj(value));
  return {.type = critical.type,
          .parameters = critical.orbit.parameters,
          .period = critical.orbit.period(),
          .error = error,
          .cycle = make_cycle(critical.orbit, spectrum)};
}

ThresholdSearch::ThresholdSearch(const Interval& drive, std::optional<Motion> plane,
                                 const SearchOptions& options)
    : parameter_(rod::parameter_index(drive.parameter)),
      limit_(far_end(drive)),
      plane_(plane),
      tolerance_(options.tolerance),
      solver_(
          {{parameter_, std::min(0.0, limit_) * (1 + overshoot), std::max(0.0, limit_) * (1 + overshoot)}},
          options.segments, options.poll) {
  if (plane == Motion::spatial) throw InputError("a threshold is that of a planar cycle: xz or yz");
}

Threshold ThresholdSearch::onset(const RodParameters& parameters) const {
  rod::validate(parameters);
  const auto point = first_onset(parameters, plane_, parameter_, 0, limit_, tolerance_);
  if (!point) return {};
  return {hopf_start(parameters, parameter_, *point, limit_ * std::min(1.0, 2 * point->value / limit_)),
          point->plane};
}

bool ThresholdSearch::scan(TrackedThreshold& result, double accuracy, double least_margin) {
  const HopfPoint& birth = *result.threshold.onset;
  const continuation::Scan settings{accuracy};
  Trace trace{{leave_hopf_point(solver_, settings, birth, continuation::Wave::standing).sample}};
  auto event = trace_to_first_loss({solver_, settings}, trace);
  result.margin = margin_of(trace, event);
  if (std::abs(result.margin) < least_margin) return false;
  if (event) {
    const double error = refine_location(solver_, event->critical, {}, tolerance_);
    if (event->critical.orbit.parameters[parameter_] / limit_ > 1) return true;
    result.threshold.loss = loss_at(solver_, event->critical, error);
    result.critical = std::move(event->critical);
  } else if (trace.samples.back().spectrum.unstable_count() > 0) {
    result.threshold.loss = {BifurcationType::hopf, birth.parameters, 2 * std::numbers::pi / birth.frequency,
                             birth.error};
  }
  return true;
}

TrackedThreshold ThresholdSearch::from_nothing(const RodParameters& parameters) {
  TrackedThreshold result{onset(parameters)};
  if (!result.threshold.onset) return result;
  // A near miss, a crossing that only a coarse grid has, or a branch that it loses, calls for a closer scan.
  for (const double accuracy : {1e-3, 1e-5}) {
    try {
      if (scan(result, accuracy, 30 * accuracy)) return result;
    } catch (const SolverError& error) {
      continuation::monitor("the scan is repeated more closely: {}", error.what());
    }
  }
  scan(result, 1e-7, 0);
  return result;
}

}  // namespace morphorod::motions

namespace morphorod {

Threshold find_threshold(const RodParameters& parameters, const Interval& drive, std::optional<Motion> plane,
                         const SearchOptions& options) {
  return motions::ThresholdSearch(drive, plane, options).from_nothing(parameters).threshold;
}

}  // namespace morphorod
