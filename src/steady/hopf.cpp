#include "steady/hopf.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "continuation/monitor.hpp"
#include "continuation/step.hpp"
#include "morphorod/errors.hpp"
#include "steady/modes.hpp"

namespace morphorod::steady {
namespace {

using namespace continuation;
using Passage = continuation::Crossing;

/// A guess is bracketed at each of these distances in turn. The wider ones are for a poor guess, and the
/// narrower for a point beside a fold, or beside the place where its pair turns real.
constexpr std::array brackets{4e-3, 8e-3, 0.016, 0.032, 0.064, 0.128, 1e-3, 1e-4, 1e-5};
/// A scan's steps grow with the cost of a sample, from the first of these to the second.
constexpr double shortest_scan_step = 4e-3, longest_scan_step = 0.05;
constexpr double scan_step_for_each_unknown = 4e-4;
/// On a grid every sample is also verified, and the eigenvalues alone keep the steps short.
constexpr double scan_step_on_grid = 0.15;
constexpr int most_scan_points = 20000;
/// The scan goes this share of the interval beyond its ends, so that a point on one is not lost.
constexpr double overshoot = 1e-3;
/// A branch that folds back out of the interval is followed for so many widths, in case it returns.
constexpr double longest_detour = 10;
/// Without a grid, a point costs so little that it is located far beyond the tolerance.
constexpr double gridless_gain = 1e-3;

Crossing crossing_at(const SteadyProblem& problem, const Arc& arc, Located located, double tolerance) {
  const bool cheap = !has_grid(located.point.solution);
  located = refine_location(problem, arc, std::move(located), cheap ? gridless_gain * tolerance : tolerance);
  const Solution& state = located.point.solution;
  const BifurcationType type = problem.classify(located);
  const double frequency =
      type == BifurcationType::hopf ? eigenvalue_of(located.multiplier, state.units.rate).imag() : 0;
  return {{state.model, state.parameters, dynamics::to_std(state.states), frequency, located.error,
           located.slope * problem.parameter_part(state, located.direction)[0] > 0},
          type,
          located.event.crossing.rank == 0};
}

/// The crossing once for each kind that its critical mode is of.
std::vector<Crossing> sorted_by_kind(const Crossing& crossing, const Solution& like,
                                     const CrossingSearch& search) {
  const HopfPoint& point = crossing.point;
  if (search.kinds.empty() || point.model->unconfined()) return {crossing};
  Solution state = like.with(point.model, mapped(point.state));
  state.parameters = point.parameters;
  auto modes = modes_at(state, moments_of(state, 1).front(), Block::own);
  drop_neutral_modes(modes, state.model->neutral_modes(state.parameters, Block::own), state.units.rate);
  std::erase_if(modes, [](const auto& mode) { return mode.value.imag() < 0; });
  const auto critical = std::ranges::min_element(
      modes, {}, [&](const auto& mode) { return std::abs(mode.value - std::complex(0.0, point.frequency)); });
  if (critical == modes.end()) return {crossing};
  std::vector<Crossing> found;
  for (std::size_t kind = 0; kind < search.kinds.size(); ++kind) {
    const auto counts = [&](const auto& mode) { return search.kinds[kind](state, mode); };
    if (counts(*critical))
      found.push_back(
          {point, crossing.type, crossing.alone || std::none_of(modes.begin(), critical, counts), kind});
  }
  return found;
}

std::optional<Solution> steady_state_near(const Solution& guess) {
  try {
    if (auto point = SteadyProblem().correct(guess, {}, {})) return std::move(point->solution);
  } catch (const std::exception& error) {
    monitor("the scan cannot begin before its interval: {}", error.what());
  }
  return std::nullopt;
}

/// Follows the branch from `start` until it leaves the bounds, or until `enough` says so.
Trace scan(const Solution& start, const Bounds& bounds, bool upward, const CrossingSearch& search,
           std::vector<Crossing>& found, const std::function<bool()>& enough) {
  const SteadyProblem problem({bounds}, search.poll, search.own_only);
  const double step = std::clamp(scan_step_for_each_unknown * static_cast<double>(start.states.size()),
                                 shortest_scan_step, longest_scan_step);
  const Scan settings{.longest_step = has_grid(start) ? scan_step_on_grid : step,
                      .max_points = most_scan_points,
                      .shows_samples = false};
  const Tracer tracer(problem, settings);
  Trace trace = start_from(problem, settings, start, upward);
  while (!trace.finished() && !enough()) {
    tracer.advance(trace, [&](Stretch stretch) {
      std::erase_if(stretch.events, [&](const Event& event) {
        return event.kind != Event::Kind::crossing || !(event.crossing.is_pair() || search.real_too) ||
               event.crossing.block != Block::own;
      });
      if (stretch.events.empty()) return;
      const Arc arc = stretch.arc();
      std::vector<Crossing> more;
      for (Located& located : tracer.locate_events(stretch, arc)) {
        const Crossing crossing = crossing_at(problem, arc, std::move(located), search.tolerance);
        std::ranges::move(sorted_by_kind(crossing, start, search), std::back_inserter(more));
      }
      found.insert(found.end(), more.begin(), more.end());
    });
  }
  return trace;
}

}  // namespace

Solution solution_of(const HopfPoint& point, const std::vector<Bounds>& free) {
  return with_units({point.model, point.parameters, mapped(point.state)}, free, point.frequency);
}

HopfPoint refine_hopf_point(const Solution& guess, double frequency, const Bounds& bounds, double tolerance) {
  const SteadyProblem problem({bounds});
  Solution state = guess;
  state.units.rate = frequency;
  const Vector raised = along_parameter(state, bounds.parameter);
  const auto sample_at = [&](double offset) {
    return solve_sample(problem, {}, {displaced(state, offset * raised), raised, bounds.parameter}, {});
  };
  for (const double width : brackets) {
    auto below = sample_at(-width), above = sample_at(width);
    if (!below || !above) continue;
    const Multiplier target = multiplier_of({0, frequency}, frequency);
    const Passage crossing{Block::own, nearest(below->spectrum.of(Block::own), target),
                           nearest(above->spectrum.of(Block::own), target)};
    if (is_outside(crossing.from) == is_outside(crossing.to) || !crossing.is_pair()) continue;
    above->arclength = problem.length(state, coordinates(above->solution) - coordinates(below->solution));
    const Arc arc(*below, *above, state);
    const Event event{.crossing = crossing, .before = excess(crossing.from), .after = excess(crossing.to)};
    return crossing_at(problem, arc, locate(problem, arc, event, {}, tolerance), tolerance).point;
  }
  throw SolverError("no Hopf point was found near " + describe_place(problem, guess));
}

std::vector<Crossing> scan_for_crossings(const Solution& start, int parameter, double to,
                                         const CrossingSearch& search) {
  const double from = start.parameters[parameter], width = to - from;
  const auto share_of = [&](const std::vector<double>& parameters) {
    return (parameters[parameter] - from) / width;
  };
  const auto bounds = [&](double first, double last) {
    return Bounds{parameter, from + std::min(first * width, last * width),
                  from + std::max(first * width, last * width)};
  };
  const auto is_inside = [&](const Crossing& each) {
    return std::abs(share_of(each.point.parameters) - 0.5) <= 0.5 + each.point.error / std::abs(width);
  };
  std::vector<Crossing> found;
  const auto enough = [&] { return search.first_only && std::ranges::any_of(found, is_inside); };
  Solution before = start;
  before.parameters[parameter] -=
      overshoot * std::copysign(std::min(std::abs(width), parameter_scale(start, parameter)), width);
  const Trace trace = scan(steady_state_near(before).value_or(start), bounds(-longest_detour, 1 + overshoot),
                           width > 0, search, found, enough);
  // Outside the interval the model need not be defined.
  const double reached = share_of(trace.samples.back().solution.parameters);
  const bool cut_short = !enough() && trace.ending != Ending::bound && trace.ending != Ending::loop &&
                         reached >= 0 && reached < 1 - overshoot;
  if (!trace.faults.empty() || cut_short)
    throw SolverError("the branch of steady states " +
                      (trace.faults.empty() ? trace.reason : "has a fault: " + trace.faults.front()));

  std::erase_if(found, std::not_fn(is_inside));
  std::ranges::stable_sort(found, {}, [&](const Crossing& each) { return share_of(each.point.parameters); });
  return found;
}

}  // namespace morphorod::steady
