#include "attractors/survey.hpp"

#include <algorithm>

#include "attractors/destination.hpp"
#include "continuation/monitor.hpp"
#include "continuation/starts.hpp"
#include "periodic/symmetry_defects.hpp"
#include "search/find_cycle.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::attractors {
namespace {

using namespace continuation;

/// Some 40 oscillations at first, and 150 before chaos is believed, unless it has lasted at the neighbour.
constexpr Patience usual_patience{.first_wait = 3500, .most_work = 2.5e7, .lasting_chaos = 14000};
/// As shares of a large change. Small disturbances find what a quiet experiment finds, and large ones the
/// rest.
constexpr std::array seeded_amplitudes{0.3, 0.03, 0.6, 0.1};
/// An unstable solution is left, and an attractor of the neighbour tried, by so small a disturbance.
constexpr double nudge = 0.02;
/// With a neighbour to lend cycles, a branch gets this share of the usual work.
constexpr double hurried_share = 0.15;
constexpr Scan carrying_scan{
    .accuracy = 1e-3, .max_points = 30, .watch = Watch::nothing, .verifies = false, .most_unstable = 0};

/// The orbit continued to a point that differs in one parameter, unless it turns back or becomes unstable.
std::optional<Solution> carried(const Solution& orbit, const search::Point& point,
                                const SearchOptions& options) {
  const auto parameter = static_cast<int>(std::ranges::mismatch(orbit.parameters, point).in2 - point.begin());
  if (parameter == std::ssize(point)) return orbit;
  if (dynamics::Symmetry(*orbit.model, orbit.parameters).rotation_broken_by(parameter) &&
      !orbit.model->unconfined())
    return std::nullopt;
  const double from = orbit.parameters[parameter], to = point[parameter];
  const periodic::CycleProblem problem({{parameter, std::min(from, to), std::max(from, to)}},
                                       options.segments, [&](const Solution&) {
                                         if (options.poll) options.poll();
                                       });
  try {
    Trace trace = start_from(problem, carrying_scan, with_units(orbit, problem.free()), to > from);
    while (!trace.finished()) Tracer(problem, carrying_scan).advance(trace);
    if (trace.samples.back().solution.parameters == point)
      return periodic::with_restored_symmetries(trace.samples.back().solution);
  } catch (const SolverError& error) {
    monitor("the neighbour's cycle was lost: {}", error.what());
  }
  return std::nullopt;
}

class Surveyor {
 public:
  Surveyor(const Subject& subject, Survey& survey, SearchOptions options)
      : subject_(subject), survey_(survey), options_(std::move(options)) {
    options_.progress = {};
    for (const auto& finding : survey.findings) {
      known_.push_back(finding.attractor);
    }
  }

  void try_rest() {
    attempt("branch", [&] {
      rest_ = subject_.steady_state(survey_.point, subject_.plane_of_rest(survey_.point), {});
      const Attractor& found = remember(subject_, rest_, known_, options_);
      return found.stable() ? std::optional(found) : std::nullopt;
    });
    if (rest_.model) return;
    const auto model = subject_.family.make(survey_.point, subject_.plane_of_rest(survey_.point));
    rest_ =
        with_units(Solution{model, survey_.point, mapped(subject_.family.guess(*model, survey_.point))}, {});
  }

  void try_branches(double share_of_work) {
    for (const std::string& plane : subject_.planes_of({}, survey_.point)) {
      attempt("branch", [&]() -> std::optional<Attractor> {
        const auto orbit = orbit_on_branches(subject_, survey_.point, plane, share_of_work, options_);
        if (!orbit) return std::nullopt;
        const Attractor found = remember(subject_, *orbit, known_, options_);
        if (found.stable()) return found;
        // Only a cycle with one unstable mode is likely to have borne an attractor that is near it.
        if (found.cycle->unstable_count > 2) return std::nullopt;
        return simulate(found.solution, nudge);
      });
    }
  }

  void try_neighbour(const Attractor& theirs) {
    if (!subject_.have_alike_models(theirs.solution.parameters, survey_.point)) return;
    bool is_continuation = false;
    Survey::Finding* finding = attempt("neighbour", [&]() -> std::optional<Attractor> {
      if (theirs.regime() == Regime::steady && theirs.cycle) {
        Solution guess = theirs.solution;
        guess.parameters = survey_.point;
        const Attractor& found = remember(subject_, steady::find_steady_state(guess, {}), known_, options_);
        is_continuation = true;
        return found.stable() ? std::optional(found) : std::nullopt;
      }
      if (const auto orbit =
              theirs.cycle ? carried(theirs.solution, survey_.point, options_) : std::nullopt) {
        const Attractor& found = remember(subject_, *orbit, known_, options_);
        is_continuation = found.stable();
        if (is_continuation) return found;
      }
      Attractor found = simulate(theirs.solution, nudge, 0, theirs.regime() == Regime::chaotic);
      is_continuation = !theirs.cycle && found.regime() == theirs.regime() && found.plane == theirs.plane;
      return found;
    });
    if (finding != nullptr && is_continuation) finding->is_carried = true;
  }

  void try_disturbances(int count) {
    for (int i = 0; i < count; ++i)
      attempt("disturbance",
              [&] { return simulate(rest_, seeded_amplitudes[i % seeded_amplitudes.size()], i + 1); });
  }

 private:
  Attractor simulate(const Solution& solution, double amplitude, unsigned seed = 0,
                     bool was_chaotic = false) {
    Patience patience = usual_patience;
    if (was_chaotic) patience.lasting_chaos = 0;
    return destination_of(subject_, disturbed(subject_, solution, survey_.point, amplitude, seed), known_,
                          patience, options_);
  }

  /// `start` gives nothing if it has no attractor to offer.
  Survey::Finding* attempt(const std::string& source,
                           const std::function<std::optional<Attractor>()>& start) {
    std::optional<Attractor> found;
    monitor("a start from a {}", source);
    try {
      found = start();
      if (!found) return nullptr;
    } catch (const SolverError& error) {
      monitor("the start failed: {}", error.what());
    }
    ++survey_.starts;
    if (!found || found->regime() == Regime::undecided) {
      ++survey_.undecided;
      return nullptr;
    }
    monitor("the start leads to: {} {}", motion_of(subject_, *found), found->plane);
    auto& findings = survey_.findings;
    const auto same = std::ranges::find_if(
        findings, [&](const auto& each) { return are_same(subject_, each.attractor, *found); });
    if (same == findings.end()) return &findings.emplace_back(Survey::Finding{std::move(*found), source});
    ++same->starts;
    return &*same;
  }

  const Subject& subject_;
  Survey& survey_;
  SearchOptions options_;
  Solution rest_;
  std::vector<Attractor> known_;
};

}  // namespace

Survey survey(const Subject& subject, const search::Point& point, int disturbances, const Survey* neighbour,
              const SearchOptions& options) {
  subject.validate(point);
  Survey result{point};
  Surveyor surveyor(subject, result, options);
  surveyor.try_rest();
  for (std::size_t i = 0; neighbour != nullptr && i < neighbour->findings.size(); ++i)
    surveyor.try_neighbour(neighbour->findings[i].attractor);
  surveyor.try_branches(neighbour != nullptr ? hurried_share : 1);
  surveyor.try_disturbances(disturbances);
  return result;
}

void look_back(const Subject& subject, Survey& survey, const Survey& neighbour,
               const SearchOptions& options) {
  Surveyor surveyor(subject, survey, options);
  // What comes from the later neighbour may be new to the earlier one.
  std::vector<bool> were_carried;
  for (const auto& finding : survey.findings) were_carried.push_back(finding.is_carried);
  for (const auto& finding : neighbour.findings) {
    if (!finding.is_carried) surveyor.try_neighbour(finding.attractor);
  }
  for (std::size_t i = 0; i < survey.findings.size(); ++i)
    survey.findings[i].is_carried = i < were_carried.size() && were_carried[i];
}

}  // namespace morphorod::attractors
