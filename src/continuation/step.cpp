// One predictor-corrector step, and the ends that any branch can have.

#include "continuation/step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/monitor.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr double shortest_step = 1e-5;
/// Below this step the multipliers no longer limit it: where two collide, they move like a square root.
constexpr double shortest_spectral_step = 2e-3;
/// A step may turn the unit tangent this far, and be corrected by this share of its length.
constexpr double largest_turn = 0.6;
constexpr double largest_correction = 0.4;
/// A new grid shifts the whole branch by up to this much, whatever the step.
constexpr double grid_shift = 0.03;
/// The next step aims at this share of those limits, within these factors of the last.
constexpr double aimed_strain = 0.65;
constexpr double least_step_factor = 0.6, largest_step_factor = 2;
constexpr double cut_factor = 2.5;
/// Steps that keep failing may do so because the grid has lost the branch.
constexpr int failures_before_finer_grid = 4;
/// The grids' accuracy is tightened by this factor, and relaxed by that once they are so many times too good.
constexpr double tightening = 10, relaxation = 2, spare_accuracy = 3;
constexpr double most_caution = 1e4;
constexpr double largest_share_of_radius = 0.05;
/// A step on a rougher grid is taken again.
constexpr double hopeless_roughness = 2;
/// Where a stretch is traced again, only a step this short may pass what looks like a branch point. A longer
/// one may have jumped the gap that an imperfection opens there.
constexpr double step_over_branch_point = 2e-3;
/// An arc is looked at in this many places, since it may pass a value and come back.
constexpr int probes = 32;
constexpr int halvings = 45;
/// A loop has closed if the signatures agree this well, beyond the error of the grid.
constexpr double loop_gap = 1e-3;
/// A trace must have been this many times as far from its start before it can return there.
constexpr double loop_excursion = 10;

/// A value of a parameter that must get a sample.
struct Target {
  double arclength;
  int parameter;
  double value;
  bool is_bound;
};

/// The first that the arc reaches after its start.
std::optional<Target> first_target(const Problem& problem, const Scan& scan, const Arc& arc) {
  std::optional<Target> first;
  const auto consider = [&](int parameter, double value, double side, bool is_bound) {
    const auto passed = [&](double arclength) {
      return side * (arc.parameter(arclength, parameter) - value) > 0;
    };
    int probe = 1;
    while (probe <= probes && !passed(arc.length() * probe / probes)) ++probe;
    if (probe > probes) return;
    double before = arc.length() * (probe - 1) / probes, after = arc.length() * probe / probes;
    for (int halving = 0; halving < halvings; ++halving) {
      const double middle = (before + after) / 2;
      (passed(middle) ? after : before) = middle;
    }
    if (!first || after < first->arclength) first = {after, parameter, value, is_bound};
  };
  for (const Bounds& bounds : problem.free()) {
    consider(bounds.parameter, bounds.lower, -1, true);
    consider(bounds.parameter, bounds.upper, 1, true);
  }
  const int parameter = problem.free().front().parameter;
  for (const double stop : scan.stops) {
    const double start = arc.parameter(0, parameter);
    const double ahead = start != stop ? start : arc.parameter(arc.length() / probes, parameter);
    consider(parameter, stop, ahead < stop ? 1 : -1, false);
  }
  return first;
}

/// True if a target lies ahead of the sample, within twice the grid's error. On the next step's grid it could
/// lie behind, and no step would reach it.
bool may_have_passed_target(const Problem& problem, const Scan& scan, const Sample& sample) {
  const auto is_in_doubt = [&](int parameter, double target) {
    const double value = sample.solution.parameters[parameter];
    return (target - value) * sample.tangent[parameter_place(sample.solution, parameter)] > 0 &&
           std::abs(target - value) < 2 * sample.grid_error(parameter);
  };
  return std::ranges::any_of(problem.free(),
                             [&](const Bounds& bounds) {
                               return is_in_doubt(bounds.parameter, bounds.lower) ||
                                      is_in_doubt(bounds.parameter, bounds.upper);
                             }) ||
         std::ranges::any_of(
             scan.stops, [&](double stop) { return is_in_doubt(problem.free().front().parameter, stop); });
}

Aim aim_at(const Arc& arc, const std::optional<Target>& target) {
  const double arclength = target ? target->arclength : arc.length();
  Aim aim{arc.solution(arclength), arc.heading(arclength)};
  if (target) {
    aim.guess.parameters[target->parameter] = target->value;
    aim.fixed = target->parameter;
  }
  return aim;
}

std::string reached(const Solution& solution, int parameter) {
  return fmt::format("reached {} = {:g}", solution.model->parameter_names()[parameter],
                     solution.parameters[parameter]);
}

/// The place on the arc whose signature is that of `home`, if there is one.
std::optional<double> return_to(const Solution& home, const Arc& arc, double allowed) {
  const Vector wanted = signature(home, home);
  const auto gap = [&](double arclength) {
    return (signature(arc.solution(arclength), home) - wanted).norm();
  };
  const Vector first = signature(arc.solution(0), home),
               chord = signature(arc.solution(arc.length()), home) - first;
  const double share = (wanted - first).dot(chord) / chord.squaredNorm();
  if (!(std::abs(share - 0.5) < 0.75) || (first + share * chord - wanted).norm() > chord.norm() / 2 + allowed)
    return std::nullopt;
  double low = 0, high = arc.length();
  for (int narrowing = 0; narrowing < halvings / 2; ++narrowing) {
    const double third = (high - low) / 3;
    if (gap(low + third) < gap(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  // At the far end, the next step will pass it.
  return high < arc.length() && gap(low) < allowed ? std::optional(std::max(low, shortest_step))
                                                   : std::nullopt;
}

class Stepper {
 public:
  Stepper(const Problem& problem, const Scan& scan, const Trace& trace)
      : problem_(problem), scan_(scan), trace_(trace), last_(trace.samples.back()), caution_(trace.caution) {}

  struct Step {
    Sample sample;
    double next_length = 0;
    double caution = 1;
    Outlook end = {};
  };

  Step take(double length) {
    adapt();
    for (int failures = 1; length >= shortest_step; length /= cut_factor, ++failures) {
      if (auto step = attempt(length)) return std::move(*step);
      const bool is_coarser = base_.solution.states.size() < last_.solution.states.size();
      if (failures % failures_before_finer_grid != 0 && !unverified_ && !(is_coarser && failures > 1))
        continue;
      caution_ = std::min(most_caution, caution_ * tightening);
      adapt();
      anchor();
    }
    throw SolverError(unverified_ ? "the multipliers do not converge with the grid"
                                  : "Newton's method fails even with the shortest step");
  }

 private:
  void adapt() {
    Solution widened = last_.solution;
    widen_units(widened);
    const double accuracy = scan_.accuracy / caution_;
    Solution solution = problem_.adapted(widened, {accuracy, accuracy});
    // From the sample itself, since a way through fewer cells would lose what they cannot hold.
    const auto with_cells = [&](int cells) {
      return regrid(widened, solution.model->with_cells(cells), solution.steps(), solution.pace);
    };
    // A model that cannot judge its cells would keep for ever those that one doubtful sample needed.
    const int usual_cells =
        trace_.samples[trace_.samples.size() - std::min<std::size_t>(2, trace_.samples.size())]
            .solution.model->layout()
            .cells;
    if (caution_ == 1 && usual_cells < resolution_of(solution).cells &&
        solution.model->unresolved(entries(solution.states.col(0))) == 0)
      solution = with_cells(usual_cells);
    // Nor does smoothness show how much a weakly damped mode magnifies the error of a coarser grid.
    const int last_cells = resolution_of(last_.solution).cells;
    if (resolution_of(solution).cells < last_cells && displacement_of(problem_, last_) > scan_.accuracy)
      solution = with_cells(last_cells);
    Vector tangent = regrid(last_.solution, last_.tangent, solution);
    tangent /= problem_.length(solution, tangent);
    base_ = {std::move(solution), std::move(tangent), last_.spectrum, {}, {}, last_.arclength};
  }

  /// Solves the base on its new grid, since the last one may have bent the branch.
  void anchor() {
    if (on_same_grid(base_.solution, last_.solution)) return;
    const auto solved =
        solve_sample(problem_, scan_, {regrid(last_.best(), base_.solution), base_.tangent}, last_.guide);
    if (!solved) return;
    base_.solution = solved->solution;
    base_.tangent = solved->tangent;
    anchored_ = true;
  }

  Arc predictor(double length) const {
    Vector bend = Vector::Zero(base_.tangent.size());
    if (trace_.samples.size() > 1 && !anchored_) {
      const Sample& earlier = trace_.samples[trace_.samples.size() - 2];
      bend = (base_.tangent - regrid(earlier.solution, earlier.tangent, base_.solution)) /
             std::max(base_.arclength - earlier.arclength, length / 3);
    }
    return {base_.solution, base_.tangent, bend, length};
  }

  /// Solves, and measures the arclength from the base.
  std::optional<Sample> solve(const Aim& aim) const {
    auto next = solve_sample(problem_, scan_, aim, last_.guide, &last_);
    if (!next) return std::nullopt;
    const Vector chord = coordinates(next->solution) - coordinates(base_.solution);
    const Vector mean = (base_.tangent + next->tangent) / 2;
    const double turn = problem_.length(aim.guess, next->tangent - base_.tangent);
    // The chord of a circular arc, projected on the mean tangent, falls short by this share.
    next->arclength =
        base_.arclength + problem_.metric(aim.guess).cwiseProduct(mean).dot(chord) * (1 + turn * turn / 6);
    return next->arclength > base_.arclength ? next : std::nullopt;
  }

  /// How near the step came to its limits; more than 1 rejects it.
  double strain(const Aim& aim, const Sample& next, double length) const {
    const double shift =
        on_same_grid(base_.solution, last_.solution) ? solver_shift * scan_.accuracy : grid_shift;
    const double correction =
        problem_.length(aim.guess, coordinates(next.solution) - coordinates(aim.guess)) - shift;
    const double turn = problem_.length(aim.guess, next.tangent - base_.tangent);
    const double move =
        length > shortest_spectral_step ? spectral_move(scan_, base_.spectrum, next.spectrum) : 0;
    const double result = std::max(
        {turn / largest_turn, move, std::sqrt(std::max(0.0, correction) / (largest_correction * length))});
    monitor(
        "step {:.3g} to {}: period {:.7g}, amplitude {:.3g}, {} cells, {} steps, unstable {}, largest "
        "{:.4g}, turn {:.2f}, "
        "multipliers {:.2f}, {}",
        length, describe_place(problem_, next.solution), next.solution.period(), amplitude(next.solution),
        next.solution.model->layout().cells, next.solution.steps(), next.spectrum.unstable_count(),
        next.spectrum.largest_modulus(), turn, move, result > 1 ? "rejected" : "accepted");
    return result;
  }

  /// Where on the arc the branch returns to its start.
  std::optional<double> closing(const Arc& arc) const {
    const Solution& home = trace_.home ? *trace_.home : trace_.samples.front().solution;
    const double allowed = loop_gap + tightening * scan_.accuracy;
    if (trace_.samples.size() < 4 ||
        base_.arclength - trace_.samples.front().arclength < loop_excursion * allowed + arc.length())
      return std::nullopt;
    return return_to(home, arc, allowed);
  }

  std::optional<Step> attempt(double length) {
    unverified_ = false;
    const Arc predicted = predictor(length);
    auto target = first_target(problem_, scan_, predicted);
    Aim aim = aim_at(predicted, target);
    auto next = solve(aim);
    const double load = next ? strain(aim, *next, length) : 2;
    if (load > 1 || (trace_.retraced > 0 && length > step_over_branch_point &&
                     has_branch_point_between(problem_, base_, *next)))
      return std::nullopt;

    Outlook end;
    const Arc arc(base_, *next, base_.solution);
    const auto passed = target ? std::nullopt : first_target(problem_, scan_, arc);
    const auto closed = closing(arc);
    if (closed && (!passed || *closed < passed->arclength)) {
      target.reset();
      next = solve(aim = {arc.solution(*closed), arc.heading(*closed)});
      end = {.ending = Ending::loop, .reason = "closes into a loop"};
    } else if (passed) {
      next = solve(aim = aim_at(arc, target = passed));
    }
    if (!next) return std::nullopt;
    if (target && target->is_bound)
      end = {.ending = Ending::bound, .reason = reached(next->solution, target->parameter)};

    const double turn = problem_.length(base_.solution, next->tangent - base_.tangent);
    auto roughness = verify(problem_, scan_, *next, aim.fixed, &last_);
    unverified_ = !roughness;
    if (!roughness) return std::nullopt;
    const bool is_too_rough =
        *roughness > hopeless_roughness || (!closed && may_have_passed_target(problem_, scan_, *next));
    if (is_too_rough && caution_ < most_caution) {
      unverified_ = true;
      return std::nullopt;
    }
    // A bend whose radius is not large beside the grid's error may be the grid's own.
    const double radius = (next->arclength - base_.arclength) / turn;
    if (on_same_grid(base_.solution, last_.solution))
      roughness = std::max(*roughness, displacement_of(problem_, *next) / radius / largest_share_of_radius);
    if (scan_.verifies)
      monitor("  verified with a roughness of {:.2g}{}", *roughness,
              next->solution.pace.size() > 0 ? " on unequal steps" : "");
    if (*roughness > 1) caution_ = std::min(most_caution, caution_ * tightening);
    if (*roughness * spare_accuracy < 1) caution_ = std::max(1.0, caution_ / relaxation);
    return Step{std::move(*next),
                length * std::clamp(aimed_strain / load, least_step_factor, largest_step_factor), caution_,
                std::move(end)};
  }

  const Problem& problem_;
  const Scan& scan_;
  const Trace& trace_;
  const Sample& last_;
  Sample base_;  // the last sample on the grid of this step
  double caution_;
  bool unverified_ = false, anchored_ = false;
};

/// An end that the last sample shows by itself.
Outlook limit_reached(const Problem& problem, const Scan& scan, const Trace& trace) {
  const Sample& last = trace.samples.back();
  const Solution& solution = last.solution;
  for (const Bounds& bounds : problem.free()) {
    const double value = solution.parameters[bounds.parameter];
    const double speed = last.tangent[parameter_place(solution, bounds.parameter)];
    if ((speed > 0 && value >= bounds.upper) || (speed < 0 && value <= bounds.lower))
      return {.ending = Ending::bound, .reason = reached(solution, bounds.parameter)};
  }
  if (static_cast<int>(trace.samples.size()) >= scan.max_points)
    return {.ending = Ending::point_limit,
            .reason = fmt::format("reached the limit of {} points", scan.max_points)};
  if (last.spectrum.unstable_count() > scan.most_unstable)
    return {.ending = Ending::instability,
            .reason = fmt::format("has more than {} unstable multipliers", scan.most_unstable)};
  if (!solution.steady() &&
      std::pow(last.spectrum.largest_modulus(), solution.spans_per_period()) > scan.largest_multiplier)
    return {.ending = Ending::instability,
            .reason = fmt::format("has a multiplier above {:g}", scan.largest_multiplier)};
  return {};
}

void finish(Trace& trace, Outlook end) {
  if (end.ending == Ending::none) return;
  monitor("the branch ends: {}", end.reason);
  trace.ending = end.ending;
  trace.reason = std::move(end.reason);
  trace.arrival = end.arrival;
}

}  // namespace

std::string describe_place(const Problem& problem, const Solution& solution) {
  const auto names = solution.model->parameter_names();
  std::string text;
  for (const Bounds& bounds : problem.free())
    text += fmt::format("{}{} = {:.7g}", text.empty() ? "" : ", ", names[bounds.parameter],
                        solution.parameters[bounds.parameter]);
  return text;
}

double speed_of(const Problem& problem, const Sample& sample) {
  return problem.parameter_part(sample.solution, sample.tangent)[0];
}

bool has_branch_point_between(const Problem& problem, const Sample& from, const Sample& to) {
  const auto side = [&](const Sample& each) {
    const auto beyond_one = std::ranges::count_if(each.spectrum.of(Block::own), [](Multiplier value) {
      return is_real(value) && value.real() > 0 && is_outside(value);
    });
    return (beyond_one % 2 == 0) == (speed_of(problem, each) > 0);
  };
  return problem.free().size() == 1 && side(from) != side(to);
}

void take_step(const Problem& problem, const Scan& scan, Trace& trace) {
  Outlook end = limit_reached(problem, scan, trace);
  try {
    if (end.ending == Ending::none) end = problem.outlook(trace, false);
    if (end.ending == Ending::none) {
      auto step =
          Stepper(problem, scan, trace).take(std::min({trace.step, scan.longest_step, end.longest_step}));
      trace.samples.push_back(std::move(step.sample));
      trace.step = step.next_length;
      trace.caution = step.caution;
      return finish(trace, std::move(step.end));
    }
  } catch (const SolverError& error) {
    end = {.ending = Ending::failure,
           .reason = fmt::format("failed after {}: {}",
                                 describe_place(problem, trace.samples.back().solution), error.what())};
  }
  if (end.ending == Ending::failure || end.ending == Ending::instability ||
      end.ending == Ending::point_limit) {
    if (Outlook cause = problem.outlook(trace, true); cause.ending != Ending::none) end = std::move(cause);
  }
  finish(trace, std::move(end));
}

}  // namespace morphorod::continuation
