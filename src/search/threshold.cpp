#include "search/threshold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/monitor.hpp"
#include "continuation/step.hpp"
#include "morphorod/errors.hpp"
#include "parsing/text.hpp"
#include "periodic/departures.hpp"
#include "periodic/normal_form.hpp"
#include "search/onsets.hpp"
#include "steady/hopf.hpp"

namespace morphorod::search {
namespace {

using namespace continuation;

/// The branch is followed this share beyond the limit, so that no sample need lie right at a bifurcation
/// there.
constexpr double overshoot = 0.03;
/// Every sample is verified on a finer grid, so the scan's own may be coarse.
constexpr double scan_accuracy = 1e-3;
/// A cycle with a larger multiplier is left. Planar ones get there as their twist becomes singular, and their
/// other multipliers then lose all meaning.
constexpr double hopeless_multiplier = 1e6;

}  // namespace

double far_end(const Subject& subject, const Interval& drive) {
  if (!subject.parameters[subject.index(drive.parameter)].drive) {
    std::vector<std::string> names;
    for (const int each : subject.drives()) names.push_back(subject.parameters[each].name);
    throw InputError(fmt::format("a threshold is sought in {}, not in {}", parsing::enumeration(names, "or"),
                                 drive.parameter));
  }
  const double limit = std::abs(drive.to) >= std::abs(drive.from) ? drive.to : drive.from;
  if (limit == 0 || !std::isfinite(drive.to - drive.from))
    throw InputError("the interval of the drive is empty or not finite");
  return limit;
}

namespace {

int change_of_count(const Event& event) {
  return event.kind == Event::Kind::crossing ? event.crossing.change_of_count() : 0;
}

/// The trace must have been searched up to the stretch of the loss. This leaves out the multipliers on their
/// first fall from the Hopf point, and the critical one on its last rise.
double margin_before(const Trace& trace, const Located& loss) {
  const Crossing& critical = loss.event.crossing;
  double highest = 0;
  for (const Block block : blocks) {
    std::vector<double> moduli;
    for (std::size_t i = 0; i + 1 < trace.searched; ++i)
      if (const Multipliers& values = trace.samples[i].spectrum.of(block); !values.empty())
        moduli.push_back(std::abs(values.front()));
    if (moduli.empty()) continue;
    while (block == critical.block && moduli.size() > 1 && moduli.back() > moduli[moduli.size() - 2])
      moduli.pop_back();
    auto first = moduli.begin();
    while (first + 1 < moduli.end() && first[1] < first[0]) ++first;
    highest = std::max(highest, *std::max_element(first, moduli.end()));

    // Another multiplier that is near the circle just after the loss may overtake the critical one.
    const Multipliers& after = trace.samples[trace.searched - 1].spectrum.of(block);
    const auto next = static_cast<std::size_t>(block == critical.block ? change_of_count(loss.event) : 0);
    if (next < after.size()) highest = std::max(highest, std::abs(after[next]));
  }
  return -std::log(highest);
}

Criticality criticality_at(const periodic::CycleProblem& problem, const Located& located,
                           BifurcationType type) {
  if (type == BifurcationType::fold) return Criticality::unknown;
  if (type != BifurcationType::branch_point) {
    const Criticality found = periodic::criticality_by_normal_form(
        located.point.solution, located.event.crossing.block, located.multiplier);
    if (found != Criticality::unknown) return found;
  }
  try {
    const Scan scan{.accuracy = scan_accuracy, .watch = Watch::nothing, .verifies = false};
    const auto births = switch_branch(problem, scan, located, type);
    if (!births.empty()) return births.front().criticality;
  } catch (const SolverError& error) {
    monitor("{}", error.what());
  }
  return Criticality::unknown;
}

}  // namespace

std::optional<Located> loss_in(const Problem& problem, const Tracer& tracer, const Stretch& stretch,
                               double tolerance) {
  int unstable = stretch.from.spectrum.unstable_count(), fewest = unstable, outward = 0;
  for (const Event& event : stretch.events)
    (change_of_count(event) < 0 ? fewest : outward) += change_of_count(event);
  if (fewest > 0 || outward == 0) return std::nullopt;

  const Arc arc = stretch.arc();
  auto events = tracer.locate_events(stretch, arc);
  // A finer grid may change their order.
  for (Located& located : events) located = refine_location(problem, arc, std::move(located), tolerance);
  std::sort(events.begin(), events.end(),
            [](const Located& a, const Located& b) { return a.arclength < b.arclength; });
  for (Located& located : events) {
    if (unstable == 0 && change_of_count(located.event) > 0) return std::move(located);
    unstable += change_of_count(located.event);
  }
  return std::nullopt;
}

Bifurcation loss_at(const periodic::CycleProblem& problem, const Located& located) {
  Spectrum spectrum{{{{located.multiplier}, {}}},
                    periodic::trivial_multiplier_error(*located.point.linearised)};
  if (!is_real(located.multiplier)) spectrum.blocks[0].push_back(std::conj(located.multiplier));
  Bifurcation loss = bifurcation_at(located.point.solution, spectrum, Block::own, located.multiplier,
                                    problem.classify(located), located.error);
  loss.leaves_plane = located.event.crossing.block == Block::transverse;
  loss.criticality = criticality_at(problem, located, loss.type);
  return loss;
}

ThresholdSearch::ThresholdSearch(const Subject& subject, const Interval& drive, std::string plane,
                                 const SearchOptions& options)
    : subject_(subject),
      parameter_(subject.index(drive.parameter)),
      limit_(far_end(subject, drive)),
      plane_(std::move(plane)),
      options_(options),
      problem_(
          {{parameter_, std::min(0.0, limit_) * (1 + overshoot), std::max(0.0, limit_) * (1 + overshoot)}},
          options.segments, [this](const Solution& orbit) { report(orbit); }) {
  if (!plane_.empty() && std::ranges::count(subject.planes, plane_) == 0)
    throw InputError("a threshold is that of a planar cycle: " + parsing::enumeration(subject.planes, "or"));
}

void ThresholdSearch::set_portion(double done, double share) {
  done_ = done;
  share_ = share;
  farthest_ = 0;
}

void ThresholdSearch::report(const Solution& orbit) {
  if (options_.poll) options_.poll();
  if (!options_.progress) return;
  farthest_ = std::clamp(orbit.parameters[parameter_] / limit_ / (1 + overshoot), farthest_, 1.0);
  options_.progress(done_ + share_ * farthest_,
                    "following the first cycle at " + describe_place(problem_, orbit));
}

Threshold ThresholdSearch::onset(const Point& point) const {
  subject_.validate(point);
  return {first_onset(subject_, point, plane_, {parameter_, 0, limit_}, Wanted::first_hopf, tolerance(),
                      options_.poll)};
}

TrackedThreshold ThresholdSearch::from_nothing(const Point& point) {
  TrackedThreshold result{onset(point)};
  Threshold& threshold = result.threshold;
  if (!threshold.onset) return result;
  const HopfPoint& birth = *threshold.onset;
  const Scan scan{.accuracy = scan_accuracy,
                  .max_points = options_.max_points,
                  .watch = Watch::stability,
                  .largest_multiplier = hopeless_multiplier,
                  .shows_samples = false};
  const Tracer tracer(problem_, scan);
  const Departure departure =
      hopf_departure(steady::solution_of(birth, problem_.free()), birth.frequency, periodic::Wave::standing);
  auto [trace, criticality] = depart(problem_, scan, departure, {}, birth.destabilising);
  std::optional<Located> loss;
  while (!trace.finished() && !loss && trace.faults.empty())
    tracer.advance(trace,
                   [&](const Stretch& stretch) { loss = loss_in(problem_, tracer, stretch, tolerance()); });

  if (!trace.faults.empty()) throw SolverError(trace.faults.front());
  // What stops the branch beyond the limit is no failure of the search.
  if (trace.samples[trace.searched - 1].best().parameters[parameter_] / limit_ > 1)
    trace.ending = Ending::bound;
  if (!loss && (trace.ending == Ending::failure || trace.ending == Ending::point_limit))
    throw SolverError("the branch " + trace.reason);
  if (loss && loss->point.solution.parameters[parameter_] / limit_ <= 1) {
    threshold.loss = loss_at(problem_, *loss);
    result.margin = margin_before(trace, *loss);
    loss->point.linearised.reset();
    result.critical = std::move(loss);
    return result;
  }
  const bool at_limit =
      loss || (trace.ending == Ending::bound && trace.samples.back().solution.parameters[parameter_] != 0);
  threshold.end = at_limit ? fmt::format("reached {} = {:g}", subject_.parameters[parameter_].name, limit_)
                           : trace.reason;
  if (!at_limit) threshold.end += ", at " + describe_place(problem_, trace.samples.back().best());
  if (!loss && trace.samples.back().spectrum.unstable_count() > 0) {
    threshold.loss = as_bifurcation(birth);
    threshold.loss->criticality = criticality;
  }
  return result;
}

}  // namespace morphorod::search
