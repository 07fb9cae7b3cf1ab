#include "attractors/ramp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "attractors/destination.hpp"
#include "continuation/monitor.hpp"
#include "diagram/explorer.hpp"
#include "search/onsets.hpp"
#include "search/threshold.hpp"
#include "steady/steady_problem.hpp"

namespace morphorod::attractors {
namespace {

using namespace continuation;
using Change = Ramp::Change;

/// Every sample is verified on a finer grid, so the scan's own may be coarse. So may that of a new branch.
constexpr double scan_accuracy = 1e-3, departure_tolerance = 4e-5;
/// The steady state is stable up to its first onset, and is continued from this share of the way there.
constexpr double safe_share = 0.9;
/// A jump is simulated this share of the drive beyond its bifurcation; nearer, it would take too long.
constexpr double jump_share = 0.005;
/// A motion that cannot be continued is simulated at steps of this share, and a change of it bracketed to
/// that.
constexpr double simulated_share = 0.03, bracket_share = 0.01;
/// A disturbance, as a share of a large change, that stands for an experiment's noise.
constexpr double noise = 0.005;
/// Some 150 oscillations after a jump, and 60 at a step, before a motion counts as not periodic.
constexpr Patience landing_patience{.first_wait = 12000, .most_work = 3e7, .classifies = false};
constexpr Patience step_patience{.first_wait = 5000, .most_work = 1.2e7, .classifies = false};
/// A loop that turns back by no more than this share of the drive, within so many samples, is small.
constexpr double small_loop = 0.02;
constexpr std::size_t samples_of_small_loop = 25;
constexpr std::size_t most_changes = 60;

/// A stretch of a branch on which the solution is stable.
struct StablePart {
  Trace trace;
  std::optional<Located> loss = {};
  std::vector<Sample> samples = {};  ///< the stable ones
};

class Experiment {
 public:
  Experiment(const Subject& subject, search::Point point, const Interval& drive, const SearchOptions& options)
      : subject_(subject),
        point_(std::move(point)),
        parameter_(subject.index(drive.parameter)),
        limit_(far_end(subject, drive)),
        options_(options),
        cycles_({{parameter_, std::min(0.0, limit_), std::max(0.0, limit_)}}, options.segments,
                [this](const Solution& each) { report(each); }),
        states_(cycles_.free(), [this](const Solution& each) { report(each); }),
        explorer_(cycles_, {.tolerance = departure_tolerance}, &states_),
        scan_{.accuracy = scan_accuracy,
              .max_points = options.max_points,
              .watch = continuation::Watch::stability} {}

  Ramp run() {
    if (!leave_rest()) return ramp_;
    ramp_.rising = pass();
    if (!ramp_.rising) return ramp_;
    rising_ = false;
    if (ramp_.rising->jumps) {
      take_up(motion_);
      ramp_.falling = pass();
    } else {
      ramp_.falling = ramp_.changes.emplace_back(reversed(*ramp_.rising));
    }
    return ramp_;
  }

 private:
  double value_of(const Solution& solution) const { return solution.parameters[parameter_]; }
  double heading() const { return (limit_ > 0) == rising_ ? 1 : -1; }
  double end() const { return rising_ ? limit_ : 0; }
  /// A step's share refers to the drive, or to a tenth of its range if that is more.
  double beyond(double value, double share) const {
    return value + heading() * share * std::max(std::abs(value), std::abs(limit_) / 10);
  }
  bool is_before_end(double value) const { return heading() * (end() - value) > 0; }
  /// True if the motion is what this pass is waiting for.
  bool ends_pass(const Attractor& motion) const {
    return !motion.plane.empty() && is_spatial(subject_, motion) == rising_;
  }
  const BranchProblem& problem_of(const Solution& solution) const {
    return solution.steady() ? static_cast<const BranchProblem&>(states_) : cycles_;
  }
  search::Point point_at(double value) const {
    search::Point point = point_;
    point[parameter_] = value;
    return point;
  }
  std::string word_for(const Attractor& motion) const {
    return motion.regime() == Regime::undecided ? motion.plane + "_not_periodic"
                                                : motion_of(subject_, motion);
  }
  static Change reversed(Change change) {
    change.rising = !change.rising;
    std::swap(change.from, change.to);
    return change;
  }

  void report(const Solution& solution) const {
    if (options_.poll) options_.poll();
    if (options_.progress)
      options_.progress(rising_ ? value_of(solution) / limit_ / 2 : 1 - value_of(solution) / limit_ / 2,
                        fmt::format("{} at {:.5g}", rising_ ? "rising" : "falling", value_of(solution)));
  }

  /// A sample of a branch, which is known to be stable.
  Attractor as_motion(const Solution& solution) const {
    return {regimes::regular_verdict(solution.period()),
            solution,
            Cycle(),
            subject_.family.motion_of(*solution.model),
            solution.steady() ? NAN : solution.period(),
            subject_.measures(solution)};
  }

  void pass_through(Attractor motion) {
    motion_ = std::move(motion);
    ramp_.path.push_back({rising_, static_cast<int>(ramp_.changes.size()), value_of(motion_.solution),
                          word_for(motion_), motion_.period, motion_.measures});
  }

  Trace trace_from(const Solution& solution, double direction) const {
    const double rate = solution.steady() ? solution.units.rate : 0;
    return start_from(problem_of(solution), scan_, with_units(solution, cycles_.free(), rate), direction > 0);
  }

  void take_up(Attractor motion) {
    pass_through(std::move(motion));
    branch_.reset();
    if (!motion_.cycle || !is_before_end(value_of(motion_.solution))) return;
    try {
      branch_ = trace_from(motion_.solution, heading());
      if (branch_->samples.front().spectrum.unstable_count() > 0) branch_.reset();
    } catch (const SolverError& error) {
      monitor("the motion can only be simulated: {}", error.what());
    }
  }

  /// False if the steady state is stable throughout.
  bool leave_rest() {
    subject_.validate(point_);
    const auto rest_at = [&](double value) {
      return subject_.steady_state(point_at(value), subject_.plane_of_rest(point_), cycles_.free());
    };
    if (const std::string plane = subject_.plane_of_rest(point_);
        subject_.motion_from(plane, point_) != plane)
      throw InputError("these parameters break every mirror, so the motion has no plane to leave");
    if (instability(subject_, point_at(0), {})) {
      take_up(simulate(as_motion(rest_at(0)), 0, landing_patience));
      if (is_spatial(subject_, motion_) || motion_.plane.empty())
        throw InputError("the motion keeps to no plane even where " + subject_.parameters[parameter_].name +
                         " is zero");
      return true;
    }
    pass_through(as_motion(rest_at(0)));
    const auto onset = first_onset(subject_, point_, {}, {parameter_, 0, limit_}, search::Wanted::first,
                                   options_.tolerance, options_.poll);
    if (onset) take_up(as_motion(rest_at(safe_share * onset->parameters[parameter_])));
    if (!onset) pass_through(as_motion(rest_at(limit_)));
    return onset.has_value();
  }

  std::optional<Change> pass() {
    while (ramp_.changes.size() < most_changes) {
      const std::string before = word_for(motion_);
      std::optional<Attractor> next;
      auto change = branch_ ? along_branch(next) : along_simulations(next);
      if (!change) return std::nullopt;
      change->rising = rising_;
      change->from = before;
      change->to = word_for(*next);
      monitor("{} gives way to {} at {:.7g} +- {:.2g}", change->from, change->to, change->value,
              change->error);
      ramp_.changes.push_back(*change);
      if (ends_pass(*next)) {
        pass_through(*next);
        return change;
      }
      branch_ ? pass_through(*next) : take_up(*next);
    }
    throw SolverError(fmt::format("the motion changed {} times, last near {:.5g}", most_changes,
                                  value_of(motion_.solution)));
  }

  /// `far` ends the search once the trace has passed it.
  StablePart stable_part(Trace trace, std::optional<double> far = {}) const {
    StablePart part{std::move(trace)};
    const BranchProblem& problem = problem_of(part.trace.samples.front().solution);
    const Tracer tracer(problem, scan_);
    const double start = value_of(part.trace.samples.front().solution);
    const auto is_past = [&] {
      return far &&
             (value_of(part.trace.samples[part.trace.searched - 1].solution) - *far) * (*far - start) > 0;
    };
    while (!part.trace.finished() && !part.loss && part.trace.faults.empty() && !is_past()) {
      tracer.advance(part.trace, [&](const Stretch& stretch) {
        part.loss = search::loss_in(problem, tracer, stretch, options_.tolerance);
      });
    }
    // The last stretch that was searched holds the loss or the fault.
    part.samples = part.trace.samples;
    part.samples.resize(part.trace.searched - (part.loss || !part.trace.faults.empty() ? 1 : 0));
    return part;
  }

  Change change_at(const Located& loss) const {
    const Solution& solution = loss.point.solution;
    return {.value = value_of(solution),
            .error = loss.error,
            .bifurcation = solution.steady() ? bifurcation_at(loss, states_.classify(loss))
                                             : search::loss_at(cycles_, loss)};
  }

  std::vector<Birth> births_at(const Located& loss, Bifurcation& point) const {
    try {
      auto births = explorer_.births_at(loss, point);
      if (!births.empty() && point.criticality == Criticality::unknown)
        point.criticality = births.front().criticality;
      return births;
    } catch (const SolverError& error) {
      monitor("{}", error.what());
      return {};
    }
  }

  bool is_stable_ahead(const Sample& sample) const {
    return sample.spectrum.unstable_count() == 0 &&
           heading() * cycles_.parameter_part(sample.solution, sample.tangent)[0] > 0;
  }

  /// Where a branch with one unstable mode soon folds forward again, the motion drifts along that mode to the
  /// stable part beyond, too slowly to be simulated. This is that part, a jump's share beyond `value`.
  std::optional<Attractor> across_small_loop(Trace trace, double value) const {
    Scan scan = scan_;
    const double target = beyond(value, jump_share);
    scan.stops = {target};
    trace.cut(Ending::none, {});
    const Tracer tracer(problem_of(trace.samples.front().solution), scan);
    const std::size_t first = trace.samples.size() - 1;
    for (std::size_t next = first; next < first + samples_of_small_loop; ++next) {
      while (trace.searched <= next && !trace.finished()) tracer.advance(trace);
      if (next >= trace.samples.size() || trace.failed()) break;
      const Sample& sample = trace.samples[next];
      const double there = value_of(sample.solution);
      if (sample.spectrum.unstable_count() > 1 || heading() * (beyond(value, -small_loop) - there) > 0) break;
      if (heading() * (there - target) < 0) continue;
      if (is_stable_ahead(sample) && there == target) return as_motion(sample.best());
      break;
    }
    return std::nullopt;
  }

  /// Leaves `branch_` set if the next motion is a branch that grows out of this one.
  std::optional<Change> along_branch(std::optional<Attractor>& next) {
    const StablePart part = stable_part(*std::exchange(branch_, std::nullopt));
    for (const Sample& sample : part.samples) pass_through(as_motion(sample.best()));
    if (!part.loss) return along_simulations(next);

    Change change = change_at(*part.loss);
    Bifurcation& point = *change.bifurcation;
    pass_through(as_motion(part.loss->point.solution));
    const std::vector<Birth> births = births_at(*part.loss, point);
    for (const Birth& birth : births) {
      if (!branch_ && is_stable_ahead(birth.trace.samples.front())) branch_ = birth.trace;
    }
    const bool bears_torus =
        point.type == BifurcationType::torus && point.criticality == Criticality::supercritical;
    change.jumps = !branch_ && !bears_torus;
    if (branch_) {
      next = as_motion(branch_->samples.front().best());
    } else if (bears_torus) {
      // The torus is too slow to settle beside its birth, and is known without that.
      next = Attractor{{Regime::quasiperiodic}, motion_.solution, {}, motion_.plane, NAN, motion_.measures};
      if (point.leaves_plane) next->plane = subject_.family.motion_of(*motion_.solution.model->unconfined());
    } else {
      next.reset();
      if (point.type == BifurcationType::fold) next = across_small_loop(part.trace, change.value);
      if (births.size() == 1) next = across_small_loop(births.front().trace, change.value);
      if (!next) next = simulate(motion_, beyond(change.value, jump_share), landing_patience);
      if (next->plane.empty()) return along_simulations(next);
    }
    return change;
  }

  Attractor simulate(const Attractor& from, double value, const Patience& patience) const {
    const Solution start = disturbed(subject_, from.solution, point_at(value), noise, 1);
    report(start);
    monitor("a simulation at {:.6g}", value);
    std::vector<Attractor> known;
    SearchOptions rough = options_;
    rough.tolerance = scan_accuracy;
    return destination_of(subject_, start, known, patience, rough);
  }

  /// Steps on until the motion can be continued again or ends the pass. Steps whose simulation does not show
  /// its plane lie inside the bracket.
  std::optional<Change> along_simulations(std::optional<Attractor>& next) {
    next = motion_;
    do {
      if (!is_before_end(value_of(next->solution))) {
        if (!next->plane.empty()) return std::nullopt;
        throw SolverError(fmt::format("beyond {:.5g} no simulation shows whether the motion keeps to a plane",
                                      value_of(motion_.solution)));
      }
      const double value = beyond(value_of(next->solution), simulated_share);
      next = simulate(*next, is_before_end(value) ? value : end(), step_patience);
      if (!next->plane.empty() && !next->cycle && !ends_pass(*next)) pass_through(*next);
    } while (!next->cycle && !ends_pass(*next));

    if (auto located = birth_behind(*next)) return located;
    while (ends_pass(*next) &&
           heading() * (value_of(next->solution) - beyond(value_of(motion_.solution), bracket_share)) > 0) {
      Attractor middle = simulate(
          motion_, std::midpoint(value_of(motion_.solution), value_of(next->solution)), step_patience);
      if (middle.plane.empty()) break;
      if (ends_pass(middle))
        next = std::move(middle);
      else
        pass_through(std::move(middle));
    }
    const double near = value_of(motion_.solution), far = value_of(next->solution);
    return Change{.value = std::midpoint(near, far), .error = std::abs(far - near) / 2};
  }

  /// The supercritical bifurcation of a later solution out of which the present motion grows, if there is
  /// one.
  std::optional<Change> birth_behind(const Attractor& later) const {
    if (!later.cycle) return std::nullopt;
    try {
      const double last = value_of(motion_.solution), far = beyond(last, -bracket_share);
      const StablePart part = stable_part(trace_from(later.solution, -heading()), far);
      if (!part.loss || heading() * (value_of(part.loss->point.solution) - far) < 0) return std::nullopt;
      Change change = change_at(*part.loss);
      change.jumps = false;
      const Bifurcation& point = *change.bifurcation;
      const bool fits = point.leaves_plane == (is_spatial(subject_, motion_) && !is_spatial(subject_, later));
      if (fits && point.criticality == Criticality::supercritical && !(rising_ && ends_pass(later)))
        return change;
    } catch (const SolverError& error) {
      monitor("{}", error.what());
    }
    return std::nullopt;
  }

  const Subject& subject_;
  search::Point point_;
  int parameter_;
  double limit_;
  SearchOptions options_;
  periodic::CycleProblem cycles_;
  steady::SteadyProblem states_;
  diagram::Explorer explorer_;
  Scan scan_;

  Ramp ramp_;
  bool rising_ = true;
  Attractor motion_;             // the last that is known to be stable
  std::optional<Trace> branch_;  // on which it lies, if it can be continued
};

}  // namespace

Ramp ramp_to_spatial_motion(const Subject& subject, const search::Point& point, const Interval& drive,
                            const SearchOptions& options) {
  return Experiment(subject, point, drive, options).run();
}

}  // namespace morphorod::attractors
