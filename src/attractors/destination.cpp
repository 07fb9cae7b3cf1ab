#include "attractors/destination.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "attractors/history.hpp"
#include "attractors/planarity.hpp"
#include "continuation/monitor.hpp"
#include "dynamics/forcing.hpp"
#include "periodic/cycles.hpp"
#include "periodic/guess.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::attractors {
namespace {

using continuation::monitor;

/// A simulation only has to lead to the attractor, and a cycle is first examined for its stability alone.
constexpr double loose_tolerance = 1e-3;
/// Looks are some periods apart at first, and thin out.
constexpr long least_steps_between_looks = 150, thinning_of_looks = 20;
/// The distance from the plane costs as much as a step, and only its mean matters.
constexpr long steps_per_distance = 7;
/// In unknowns, what a step costs besides them.
constexpr double work_of_step = 80;
/// In typical times. At rest the steps grow without end, and a creep may never finish.
constexpr double longest_time = 1e6;

/// A motion is near a cycle if it returns within this share of its extent.
constexpr double near_return = 0.01;
/// And near a known one if period and measures agree to these shares.
constexpr double near_period = 0.01, near_measures = 0.03;
/// Within so many times these, it is probably on its way there.
constexpr double rough_likeness = 8;
/// After a solve that led nowhere, the return must be this many times closer, or the run that much longer.
constexpr double closer_return = 3, longer_run = 2;
/// A motion that jumps is periodic once it has returned so closely at so many looks in a row.
constexpr double exact_return = 2e-3;
constexpr int confirming_looks = 4;
/// Slower than this share of a large change in a typical time, a motion is near a steady state within that.
constexpr double resting_speed = 1e-3, resting_distance = 0.05;
constexpr double last_quarter = 0.75;

/// As shares of a large change: within the first a motion is near a plane, and within the second in it.
constexpr double near_plane = 0.01, in_plane = 1e-4;
/// The part outside the plane grows linearly beside an unstable planar cycle. Raising it to this size skips
/// that wait, at most so many times.
constexpr double raised_distance = 0.03;
constexpr int most_raises = 2;
/// A motion stays out of the plane if its distance changes by less than this factor from one quarter of the
/// run to the next, or by less than that one while it is so far out.
constexpr double steady_distance = 1.25, bursting_distance = 2.5, far_from_plane = 0.1;

/// A motion may drift along a plane and leave it in bursts. As shares of the run: it still does so if a
/// second burst came after the first of these, and has stopped if the last came before the second.
constexpr double recent_burst = 0.5, forgotten_burst = 0.2;

/// A step with tangents costs so many without.
constexpr double cost_of_tangents = 2;
/// Of a wait, the share in which the tangents find their directions.
constexpr double aligning_share = 0.15;

class Watch {
 public:
  Watch(const Subject& subject, const Solution& start, std::vector<Attractor>& known,
        const SearchOptions& options)
      : subject_(subject),
        known_(known),
        options_(options),
        end_of_time_(longest_time / start.units.rate),
        forced_(depends_on_time(start, 1 / start.units.rate)),
        history_(subject),
        flow_(subject.flow_from(start, 0, loose_tolerance)) {
    options_.progress = {};
  }

  Attractor run(const Patience& patience) {
    if (auto found = go_on(patience.most_work, [&] { return steps_ >= patience.first_wait; })) return *found;
    for (;;) {
      // The next wait is as long as the run so far, or as the work that is left allows.
      const double begin = flow_->time();
      const double length =
          begin * std::min(1.0, (patience.most_work - work_) /
                                    ((patience.classifies ? cost_of_tangents : 1) * plain_work_));
      Attractor result = so_far(begin / 2);
      result.verdict.regime = Regime::chaotic;
      const auto same = std::ranges::find_if(
          known_, [&](const Attractor& each) { return are_same(subject_, each, result); });
      if (same != known_.end()) return *same;
      result.verdict = {};
      if (length < begin / 2 || begin >= end_of_time_ || (!patience.classifies && !result.plane.empty()))
        return result;

      const double from = begin + aligning_share * length, until = begin + length;
      const bool turns =
          !result.solution.model->symmetries(result.solution.parameters).rotation_pairs.empty();
      const int zeros = (forced_ ? 0 : 1) + (turns ? 1 : 0);
      if (patience.classifies && 2 * steps_ >= patience.lasting_chaos)
        lyapunov_.emplace(zeros + 1, loose_tolerance, from, until);
      if (auto found = go_on(2 * patience.most_work, [&] { return flow_->time() >= until; })) return *found;
      if (!lyapunov_ || flow_->time() < until) continue;
      result = so_far(from);
      result.verdict = irregular_verdict(history_.signal(from), lyapunov_->exponents(), zeros);
      for (const auto& [value, error] : result.verdict.exponents)
        monitor("  exponent {:.4g} +- {:.2g}", value, error);
      if (result.regime() != Regime::undecided && (!result.plane.empty() || subject_.planes.front().empty()))
        return known_.emplace_back(std::move(result));
    }
  }

 private:
  std::optional<Attractor> go_on(double most_work, const std::function<bool()>& enough) {
    while (!enough() && work_ < most_work && flow_->time() < end_of_time_) {
      flow_->step(end_of_time_);
      const Solution now = flow_->now();
      if (steps_ % steps_per_distance == 0) distance_ = NearestPlane(now).distance();
      history_.add(now, flow_->integrator().instant(), distance_);
      if (lyapunov_) lyapunov_->follow(flow_->integrator(), now);
      const double work = work_of_step + static_cast<double>(now.states.size());
      plain_work_ += work;
      work_ += (lyapunov_ ? cost_of_tangents : 1) * work;
      if (++steps_ < next_look_ && flow_->time() < end_of_time_) continue;
      next_look_ = steps_ + least_steps_between_looks + steps_ / thinning_of_looks;
      if (options_.poll) options_.poll();
      try {
        if (auto found = look()) return found;
      } catch (const SolverError& error) {
        monitor("  at time {:.4g}: {}", flow_->time(), error.what());
      }
    }
    return std::nullopt;
  }

  std::optional<Attractor> look() {
    const Solution now = flow_->now();
    const double since = std::midpoint(std::exchange(last_look_, flow_->time()), flow_->time());
    const double distance = history_.distance(since);
    if (distance > far_from_plane && std::exchange(was_near_plane_, false)) bursts_.push_back(flow_->time());
    was_near_plane_ = was_near_plane_ || distance < near_plane;
    if (!forced_ && history_.speed(since) < resting_speed * now.units.rate) return near_rest(now);
    const auto back = flow_->close_recurrence(near_return);
    monitor(
        "look at time {:.4g} after {} steps on {} cells: return after {:.4g} within {:.1e}, {:.1e} from the "
        "plane",
        flow_->time(), steps_, now.model->layout().cells, back ? back->lag : NAN, back ? back->mismatch : NAN,
        history_.distance(since));
    const bool jumps = back && flow_->has_jumped_since(flow_->time() - back->lag);
    exact_returns_ = jumps && back->mismatch < exact_return ? exact_returns_ + 1 : 0;
    if (!back || (jumps && exact_returns_ < confirming_looks)) return std::nullopt;
    if (!jumps) return near_cycle(now, *back);
    Attractor result = so_far(flow_->time() - back->lag);
    result.verdict = regimes::regular_verdict(result.period = back->lag);
    result.plane = subject_.family.motion_of(*now.model);
    result.error = exact_return;
    return result;
  }

  std::optional<Attractor> near_rest(const Solution& now) {
    // A neutral mode may leave a bend that takes for ever to creep back.
    const bool creeps =
        flow_->time() >= end_of_time_ || now.model->neutral_modes(now.parameters, Block::own) > 0;
    if (creeps) {
      const auto rests = [](const Attractor& each) {
        return each.regime() == Regime::steady && each.stable();
      };
      if (std::ranges::count_if(known_, rests) == 1) return *std::ranges::find_if(known_, rests);
      if (!subject_.pile_up(now.parameters, subject_.planes.front()).creeps) return rest_among_many(now);
    }
    Solution rest = steady::find_steady_state(now, {});
    if (!creeps && mean_size(now, rest.states - now.states) > resting_distance) return std::nullopt;
    if (const NearestPlane plane(rest); plane.exists() && plane.distance() < in_plane)
      rest = plane.projection();
    const Attractor& found = remember(subject_, rest, known_, options_);
    return found.stable() ? std::optional(found) : std::nullopt;
  }

  /// Newton's method can single out no member of a family of steady states, so the simulation must show that
  /// the motion dies away.
  std::optional<Attractor> rest_among_many(const Solution& now) const {
    const double time = flow_->time();
    if (time < end_of_time_ && !(history_.speed(last_quarter * time) < history_.speed(time / 2) &&
                                 history_.speed(time / 2) < resting_speed * now.units.rate))
      return std::nullopt;
    Attractor result = so_far(last_quarter * time);
    result.verdict = regimes::regular_verdict(0);
    result.plane = subject_.family.motion_of(*now.model);
    return result;
  }

  /// The known cycle that the last turn resembles, with so many times the usual differences.
  const Attractor* recognised(const Solution& now, double lag, bool is_near_plane, double slack = 1) const {
    const std::vector<double> measures = history_.measures(flow_->time() - lag);
    const Attractor* match = nullptr;
    for (const Attractor& each : known_) {
      const double turns = std::max(1.0, std::round(lag / each.period));
      if (each.cycle && std::abs(lag / (turns * each.period) - 1) < slack * near_period &&
          (is_near_plane || !each.solution.model->unconfined()) &&
          measures_agree(subject_, now, each.measures, measures, slack * near_measures) &&
          (match == nullptr || each.stable()))
        match = &each;
    }
    return match;
  }

  std::optional<Attractor> near_cycle(const Solution& now, const search::Recurrence& back) {
    const NearestPlane plane(now);
    const bool is_near_plane = plane.exists() && history_.distance(flow_->time() - back.lag) < near_plane;
    const Attractor* match = recognised(now, back.lag, is_near_plane);
    if (match != nullptr && match->stable()) return *match;
    if (match != nullptr && is_near_plane && raises_ < most_raises && !lyapunov_) {
      ++raises_;
      flow_ = subject_.flow_from(plane.at_distance(raised_distance), flow_->time(), loose_tolerance);
      return std::nullopt;
    }
    if (back.mismatch * closer_return > tried_mismatch_ && flow_->time() < longer_run * tried_time_)
      return std::nullopt;
    const bool is_first_try = std::isinf(tried_mismatch_);
    tried_mismatch_ = back.mismatch;
    tried_time_ = flow_->time();
    // Another turn or two cost less than a solve that finds nothing new.
    match =
        match == nullptr && is_first_try ? recognised(now, back.lag, is_near_plane, rough_likeness) : match;
    if (match != nullptr && match->stable()) return std::nullopt;

    const Solution state = is_near_plane && match == nullptr ? plane.projection() : now;
    const Closure closure = state.model->unconfined() ? Closure() : back.closure;
    // Beside a known cycle that is unstable, the motion may have broken that one's symmetry.
    const auto half = match == nullptr && !closure.drifts && !forced_
                          ? periodic::mirrored_half(state, back.lag, back.mismatch)
                          : std::nullopt;
    const Orbit guess =
        orbit_of(periodic::integrated_guess(state.model, state.parameters, dynamics::to_std(state.states),
                                            half ? half->span : back.lag, half ? half->closure : closure));
    const periodic::CycleProblem problem({}, options_.segments);
    remember(subject_, converge_orbit(problem, periodic::prepared(guess)), known_, options_);
    match = recognised(now, back.lag, is_near_plane);
    return match != nullptr && match->stable() ? std::optional(*match) : std::nullopt;
  }

  /// The motion from this time on, with no regime.
  Attractor so_far(double from) const {
    Attractor result{{}, flow_->now()};
    result.measures = history_.measures(from);
    result.error = std::max(loose_tolerance, history_.error_of_means(from));
    const NearestPlane plane(result.solution);
    const double middle = std::midpoint(from, flow_->time());
    const double early = history_.distance(from, middle), late = history_.distance(middle);
    const double last_burst = bursts_.empty() ? 0 : bursts_.back() / flow_->time();
    if (!plane.exists() || (bursts_.size() > 1 && last_burst > recent_burst) ||
        (late > in_plane &&
         std::max(late / early, early / late) <
             (std::min(early, late) > far_from_plane ? bursting_distance : steady_distance))) {
      result.plane = subject_.family.motion_of(*result.solution.model);
    } else if (late < in_plane && late <= early && last_burst < forgotten_burst) {
      result.plane = subject_.family.motion_of(*plane.projection().model);
    }
    return result;
  }

  const Subject& subject_;
  std::vector<Attractor>& known_;
  SearchOptions options_;
  double end_of_time_;
  bool forced_;
  History history_;
  std::unique_ptr<search::Flow> flow_;
  std::optional<regimes::LyapunovSpectrum> lyapunov_;
  long steps_ = 0, next_look_ = least_steps_between_looks;
  double distance_ = 0, work_ = 0, plain_work_ = 0, last_look_ = 0, tried_mismatch_ = INFINITY,
         tried_time_ = 0;
  bool was_near_plane_ = false;
  std::vector<double> bursts_;  // the times at which it has left a plane that it was near
  int raises_ = 0, exact_returns_ = 0;
};

}  // namespace

Attractor destination_of(const Subject& subject, const Solution& start, std::vector<Attractor>& known,
                         const Patience& patience, const SearchOptions& options) {
  return Watch(subject, start, known, options).run(patience);
}

const Attractor& remember(const Subject& subject, const Solution& solution, std::vector<Attractor>& known,
                          const SearchOptions& options) {
  const Attractor rough{regimes::regular_verdict(solution.period()),
                        solution,
                        Cycle(),
                        subject.family.motion_of(*solution.model),
                        solution.steady() ? NAN : solution.period(),
                        subject.measures(solution)};
  const auto same_as = [&](const Attractor& one) {
    return std::ranges::find_if(known, [&](const Attractor& each) { return are_same(subject, each, one); });
  };
  if (const auto same = same_as(rough); same != known.end()) return *same;
  SearchOptions loose = options;
  loose.tolerance = std::max(options.tolerance, loose_tolerance);
  Attractor found = examine(subject, solution, loose);
  if (found.stable() && options.tolerance < loose.tolerance)
    found = examine(subject, found.solution, options);
  monitor("examined: {} of period {:.6g}, {}", motion_of(subject, found), found.period,
          found.stable() ? "stable" : "unstable");
  if (const auto same = same_as(found); same != known.end()) return *same;
  return known.emplace_back(std::move(found));
}

}  // namespace morphorod::attractors
