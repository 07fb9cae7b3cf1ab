#include "search/find_cycle.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "continuation/resolution.hpp"
#include "continuation/step.hpp"
#include "periodic/departures.hpp"
#include "periodic/symmetry_defects.hpp"
#include "search/onsets.hpp"
#include "steady/hopf.hpp"

namespace morphorod::search {
namespace {

using namespace continuation;
using periodic::CycleProblem;
using periodic::Wave;

constexpr double onset_tolerance = 1e-6;
/// A search needs only to keep to its branch; the cycle that it finds is refined and verified afterwards.
constexpr double search_accuracy = 3e-4, best_search_accuracy = 1e-9;
/// The grid moves a bifurcation, which must stay well clear of the target: this share of the way there.
constexpr double clearance_share = 0.005;
/// A planar branch is followed this share beyond the target, where its grid may put a bifurcation that lies
/// before.
constexpr double overshoot = 0.03;
constexpr double switching_tolerance = 1e-4;
/// A sample that the next finer grid moves farther than this is of little use as a guess there.
constexpr double largest_displacement = 0.02;
/// The branch is then followed again so often, each time this many times more accurately.
constexpr int most_retracings = 2;
constexpr double retracing_gain = 30;
/// With more multipliers outside, or a larger one, a branch is left: at first, and as a last resort.
constexpr int few_unstable = 2, many_unstable = 4;
constexpr double hopeless_multiplier = 1e6;
/// Oscillations for which a simulation is awaited, with an unstable orbit in hand and without.
constexpr int short_wait = 120, long_wait = 1000;

/// Work is counted in unknowns at all steps, for each pass along an orbit: about 20 ns apiece. So a search
/// ends within seconds, and at the same place on any machine.
constexpr double work_for_one_start = 1.2e8, work_for_all_starts = 2.4e8;
/// The part of the progress that is the search's; the rest is the refinement's.
constexpr double search_share = 0.8;

struct OutOfWork {};

/// Bounds from `target` to well beyond `start`, for a branch that first runs the other way.
Bounds bounds_towards(const Subject& subject, int parameter, double start, double target) {
  const Parameter& info = subject.parameters[parameter];
  double behind = start - std::copysign(std::max(std::abs(start), 1.0), target - start);
  if (info.logarithmic) behind = target > start ? start / 2 : start * 2;
  behind = behind > info.above ? std::min(behind, info.at_most) : (start + info.above) / 2;
  return {parameter, std::min(behind, target), std::max(behind, target)};
}

/// "xz cycle", or just "cycle" in a family without planes.
std::string qualified(const std::string& kind, const std::string& noun) {
  return kind.empty() ? noun : kind + " " + noun;
}

Problem::Poll polling(const SearchOptions& options, double share, const std::string& activity) {
  return [=](const Solution& orbit) {
    if (options.poll) options.poll();
    if (options.progress)
      options.progress(share, fmt::format("{} on {} cells and {} steps", activity,
                                          orbit.model->layout().cells, orbit.steps()));
  };
}

/// False if a finer grid has no solution close to the sample, at the same value of a `fixed` parameter. A
/// mode that decays slowly, such as the creep of a hook, magnifies the grid's error beyond what the orbit's
/// smoothness shows.
bool survives_refinement(const Problem& problem, const Sample& sample, std::optional<int> fixed = {}) {
  const Solution guess = regrid(sample.solution, finer_resolution(sample.solution));
  const Aim aim{guess, regrid(sample.solution, sample.tangent, guess), fixed};
  const auto finer = problem.correct(guess, {aim.constraint(problem)}, {search_accuracy, sample.guide});
  return finer &&
         problem.length(guess, coordinates(finer->solution) - coordinates(guess)) < largest_displacement;
}

/// Takes an unverified trace to its end. If that does not survive, the trace goes back to a sample that does,
/// and on from there with finer grids. SolverError if those are no better.
void finish_trace(const Problem& problem, Scan scan, Trace& trace) {
  for (int retracings = 0;; ++retracings, scan.accuracy /= retracing_gain) {
    while (!trace.finished()) Tracer(problem, scan).advance(trace);
    if (trace.ending != Ending::bound ||
        survives_refinement(problem, trace.samples.back(), problem.free().front().parameter))
      return;
    if (retracings == most_retracings)
      throw SolverError("the branch does not converge with the grid at " +
                        describe_place(problem, trace.samples.back().solution));
    do {
      trace.searched = std::max<std::size_t>(1, 3 * trace.samples.size() / 4);
      trace.cut(Ending::none, {});
    } while (trace.samples.size() > 1 && !survives_refinement(problem, trace.samples.back()));
  }
}

/// Follows branches from the steady state to the given parameters, and keeps the best orbit met there.
class Search {
 public:
  Search(const Subject& subject, const Point& point, const std::string& motion, const SearchOptions& options,
         double share_of_work = 1)
      : subject_(subject),
        point_(point),
        motion_(motion),
        leaves_planes_(std::ranges::count(subject.planes, motion) == 0),
        options_(options),
        share_of_work_(share_of_work) {}

  const std::optional<Solution>& best() const { return best_; }
  /// What came of each attempt.
  const std::vector<std::string>& tried() const { return tried_; }

  /// A spatial branch is left where it has more than `most_unstable` multipliers outside the circle.
  void from_hopf_points(const std::string& plane, int most_unstable) {
    if (!subject_.why_no_rest(point_).empty()) return;
    for (const int parameter : subject_.drives()) {
      const Side side{parameter, 0, point_[parameter]};
      if (side.to == 0 || satisfied_) continue;
      const auto poll = [&](double /*share*/) { report("seeking Hopf points"); };
      for (const Onset& onset : onsets_along(side, plane, poll)) {
        if (onset.type != BifurcationType::hopf || onset.destabilising != (side.to > 0)) continue;
        if (leaves_planes_ && onset.model->unconfined() &&
            steady::is_axisymmetric(steady::solution_of(onset, {}), {}))
          from_hopf_point(onset, parameter, Wave::rotating, most_unstable);
        from_hopf_point(onset, parameter, Wave::standing, most_unstable);
      }
    }
  }

  void from_simulation() {
    attempt("a simulation", [&] {
      const auto guess = subject_.settled_orbit(point_, motion_, best_ ? short_wait : long_wait,
                                                [&] { report("simulating"); });
      if (!guess) return note("does not settle on a periodic motion");
      const Solution orbit = converge_orbit(problem_with({}), periodic::prepared(*guess));
      note(fmt::format("settles on the {} of period {:.4g}",
                       qualified(subject_.family.motion_of(*orbit.model), "cycle"), orbit.period()));
      offer(orbit, true);
    });
  }

 private:
  double target_of(int parameter) const { return point_[parameter]; }

  /// The way from zero may be closed to a drive, although the point itself is sound.
  std::vector<Onset> onsets_along(const Side& side, const std::string& plane, const Progress& poll) {
    std::vector<Onset> found;
    const Point origin = corners_of(point_, {&side, 1}).front();
    if (!subject_.why_no_rest(origin).empty() || !subject_.have_alike_models(origin, point_)) return found;
    attempt("the steady state along " + subject_.parameters[side.parameter].name, [&] {
      found = subject_.analysis(point_, {&side, 1})
                  .onsets(point_, {plane}, side, Wanted::all, onset_tolerance, poll);
    });
    return found;
  }

  void report(const std::string& activity) const {
    if (options_.poll) options_.poll();
    if (options_.progress)
      options_.progress(search_share * std::min(1.0, work_ / work_for_all_starts), activity);
  }

  CycleProblem problem_with(std::vector<Bounds> free) {
    const int parameter =
        free.empty() ? (subject_.drives().empty() ? 0 : subject_.drives().front()) : free.front().parameter;
    return CycleProblem(
        std::move(free), options_.segments,
        [this, parameter](const Solution& orbit) {
          place_ =
              fmt::format("{} = {:.5g}", subject_.parameters[parameter].name, orbit.parameters[parameter]);
          report(fmt::format("following {} at {}", attempted_, place_));
          if (work_ > work_limit_) throw OutOfWork();
        },
        &work_);
  }

  void note(const std::string& outcome) {
    const std::string line = attempted_ + " " + outcome;
    if (std::find(tried_.begin(), tried_.end(), line) == tried_.end()) tried_.push_back(line);
  }

  template <class Work>
  void attempt(std::string attempted, Work work) {
    if (satisfied_) return;
    attempted_.swap(attempted);
    const double outer_limit = std::exchange(work_limit_, work_ + share_of_work_ * work_for_one_start);
    const double start = work_;
    try {
      work();
    } catch (const SolverError& error) {
      note(std::string("could not be followed: ") + error.what());
    } catch (const OutOfWork&) {
      note("was left at " + place_ + ", where it becomes too slow to follow");
    }
    work_limit_ = outer_limit + (work_ - start);
    attempted_.swap(attempted);
  }

  void offer(const Solution& orbit, bool stable) {
    if ((!motion_.empty() && subject_.family.motion_of(*orbit.model) != motion_) || (best_ && !stable))
      return;
    best_ = orbit;
    satisfied_ = stable;
  }

  void from_hopf_point(const Onset& onset, int parameter, Wave wave, int most_unstable) {
    const double origin = onset.parameters[parameter];
    const std::string branch = qualified(wave == Wave::rotating ? "rotating" : onset.plane, "branch");
    attempt(fmt::format("the {} from the Hopf point at {:.5g}", branch, origin), [&] {
      if (work_ > share_of_work_ * work_for_all_starts)
        return note("was not followed, after so much work on the others");
      const double target = target_of(parameter);
      Bounds bounds = bounds_towards(subject_, parameter, origin, target);
      const bool seeks_children = leaves_planes_ && wave == Wave::standing && onset.model->unconfined();
      if (seeks_children) (target > 0 ? bounds.upper : bounds.lower) *= 1 + overshoot;
      const CycleProblem problem = problem_with({bounds});
      Scan scan = scan_from(origin, target, most_unstable);
      if (seeks_children) scan.watch = Watch::everything;
      const Solution rest = steady::solution_of(onset, {bounds});
      Trace trace =
          depart(problem, scan, hopf_departure(rest, onset.frequency, wave), {}, onset.destabilising).trace;
      seeks_children
          ? follow_children(problem, scan, trace, bounds_towards(subject_, parameter, origin, target))
          : follow(problem, scan, trace);
    });
  }

  Scan scan_from(double origin, double target, int most_unstable) const {
    Scan scan{.accuracy = std::clamp(clearance_share * std::abs(1 - origin / target), best_search_accuracy,
                                     search_accuracy),
              .max_points = options_.max_points,
              .watch = Watch::nothing,
              .verifies = false,
              .largest_multiplier = hopeless_multiplier};
    if (leaves_planes_) scan.most_unstable = most_unstable;
    return scan;
  }

  void note_end(const Problem& problem, const Trace& trace) {
    const bool names_place = trace.ending == Ending::bound || trace.ending == Ending::failure;
    note(trace.reason + (names_place ? "" : " at " + describe_place(problem, trace.samples.back().solution)));
  }

  /// Takes a branch to its end, and offers that if it is the target.
  void follow(const CycleProblem& problem, const Scan& scan, Trace& trace) {
    const Bounds& bounds = problem.free().front();
    if (!bounds.contains(trace.samples.back().solution.parameters[bounds.parameter]))
      return note("leads away");
    finish_trace(problem, scan, trace);
    const Sample& last = trace.samples.back();
    if (last.solution.parameters[bounds.parameter] != target_of(bounds.parameter))
      return note_end(problem, trace);
    const Multipliers& own = last.spectrum.of(Block::own);
    offer(last.solution, std::none_of(own.begin(), own.end(), is_outside));
  }

  /// Follows the branches that leave the plane of a planar one.
  void follow_children(const CycleProblem& problem, const Scan& scan, Trace& trace, const Bounds& bounds) {
    const CycleProblem child_problem = problem_with({bounds});
    const Tracer tracer(problem, scan);
    bool has_children = false;
    const auto visit = [&](Stretch stretch) {
      std::erase_if(stretch.events, [](const Event& event) {
        return event.crossing.block != Block::transverse || event.crossing.is_pair();
      });
      if (stretch.events.empty()) return;
      const Arc arc = stretch.arc();
      for (Located& rough : tracer.locate_events(stretch, arc)) {
        has_children = true;
        attempt("the " + motion_ + " branch that leaves the plane near " + place_, [&] {
          const Located located = refine_location(problem, arc, std::move(rough), switching_tolerance);
          const Scan closer = scan_from(located.point.solution.parameters[bounds.parameter],
                                        target_of(bounds.parameter), scan.most_unstable);
          for (Birth& birth : switch_branch(child_problem, closer, located, problem.classify(located)))
            follow(child_problem, closer, birth.trace);
        });
      }
    };
    while (!trace.finished() && !satisfied_ && work_ < work_for_all_starts) tracer.advance(trace, visit);
    if (trace.finished() && !has_children)
      note("bears no " + motion_ + " cycle " +
           (trace.ending == Ending::bound ? "on its way here" : "before it " + trace.reason));
  }

  const Subject& subject_;
  const Point& point_;
  const std::string& motion_;
  bool leaves_planes_;
  const SearchOptions& options_;
  double share_of_work_;
  std::optional<Solution> best_;
  bool satisfied_ = false;  // by an orbit that is stable among the motions of its kind
  std::vector<std::string> tried_;
  std::string attempted_, place_;  // of the attempt at hand
  double work_ = 0, work_limit_ = 0;
};

std::string where(const Subject& subject, const Point& point) {
  std::vector<std::string> values;
  for (const int drive : subject.drives()) {
    if (values.empty() || point[drive] != 0)
      values.push_back(fmt::format("{} = {:g}", subject.parameters[drive].name, point[drive]));
  }
  return values.empty() ? "this point" : fmt::format("{}", fmt::join(values, " and "));
}

}  // namespace

Solution find_orbit(const Subject& subject, const Point& point, const std::string& motion,
                    const SearchOptions& options) {
  subject.validate(point);
  const auto planes = subject.planes_of(motion, point);
  const bool leaves_planes = planes.front() != motion;
  if (!leaves_planes && subject.motion_from(motion, point) != motion) {
    throw NoCycle(
        fmt::format("these parameters break the mirror of the {} plane, so no motion keeps to it; ask for {}",
                    motion, subject.motion_from(motion, point)));
  }
  if (subject.why_no_rest(point).empty() && !instability(subject, point, motion)) {
    throw NoCycle(fmt::format(
        "{} is stable{} at {}, so no such cycle grows from it; `onset` shows where {} begins",
        subject.name_of_rest(), leaves_planes || motion.empty() ? "" : " in the " + motion + " plane",
        where(subject, point), motion.empty() ? "oscillation" : "flutter"));
  }

  // The cheap and likely ways first: branches that stay nearly stable, then an attractor.
  Search search(subject, point, motion, options);
  search.from_hopf_points(planes[0], few_unstable);
  search.from_simulation();
  for (const std::string& plane : planes) {
    if (!search.best() && leaves_planes) search.from_hopf_points(plane, many_unstable);
  }
  if (search.best()) return *search.best();
  throw NoCycle(fmt::format("no {} was found at {}: {}", qualified(motion, "cycle"), where(subject, point),
                            fmt::join(search.tried(), "; ")));
}

std::optional<Solution> orbit_on_branches(const Subject& subject, const Point& point,
                                          const std::string& plane, double share_of_work,
                                          const SearchOptions& options) {
  const std::string motion = subject.motion_from(plane, point);
  Search search(subject, point, motion, options, share_of_work);
  search.from_hopf_points(plane, few_unstable);
  return search.best();
}

Solution carry_orbit(const Subject& subject, const Orbit& guess, const Point& point,
                     const SearchOptions& options) {
  const auto poll = polling(options, 0, "carrying the stored orbit");
  Solution orbit = converge_orbit(CycleProblem({}, options.segments, poll), periodic::prepared(guess));
  const Scan scan{.accuracy = search_accuracy,
                  .max_points = options.max_points,
                  .watch = Watch::nothing,
                  .verifies = false};
  for (int parameter = 0; parameter < static_cast<int>(point.size()); ++parameter) {
    const double start = orbit.parameters[parameter];
    if (start == point[parameter]) continue;
    if (!subject.parameters[parameter].choices.empty())
      throw InputError("a stored orbit cannot be carried to another " + subject.parameters[parameter].name);
    const CycleProblem problem({bounds_towards(subject, parameter, start, point[parameter])},
                               options.segments, poll);
    Trace trace = start_from(problem, scan, with_units(orbit, problem.free()), point[parameter] > start);
    finish_trace(problem, scan, trace);
    orbit = trace.samples.back().solution;
    if (orbit.parameters[parameter] == point[parameter]) continue;
    const std::string message =
        fmt::format("the stored orbit's branch does not reach {} = {:g}: it {}",
                    subject.parameters[parameter].name, point[parameter], trace.reason);
    if (trace.failed() || trace.ending == Ending::point_limit) throw SolverError(message);
    throw NoCycle(message);
  }
  return periodic::with_restored_symmetries(std::move(orbit));
}

periodic::RefinedCycle refine_orbit(const Subject& subject, const Solution& orbit,
                                    const SearchOptions& options) {
  const CycleProblem problem({}, options.segments, polling(options, search_share, "refining the cycle"));
  return refine_cycle(problem, subject.representative(orbit), options.tolerance,
                      [&](const Solution& each) { return subject.size_of(each); });
}

}  // namespace morphorod::search
