// The public functions of continuation.hpp: they check their arguments and hand over.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "curves/follower.hpp"
#include "diagram/explorer.hpp"
#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"
#include "periodic/cycles.hpp"
#include "periodic/guess.hpp"
#include "steady/hopf.hpp"
#include "steady/newton_start.hpp"

namespace morphorod {
namespace {

using continuation::Bounds;
using continuation::Solution;
using continuation::Trace;
using periodic::CycleProblem;

bool all_finite(ConstView values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

void require_sound(const std::shared_ptr<const Model>& model, ConstView parameters, ConstView states) {
  if (!model) throw InputError("there is no model");
  if (parameters.size() < model->required_parameters() ||
      parameters.size() > model->parameter_names().size()) {
    throw InputError(fmt::format("the model has {} parameters, not {}", model->parameter_names().size(),
                                 parameters.size()));
  }
  if (states.empty() || states.size() % model->layout().size() != 0) {
    throw InputError(fmt::format("a state of the model has {} unknowns", model->layout().size()));
  }
  if (!all_finite(parameters) || !all_finite(states))
    throw InputError("a parameter or a state is not finite");
}

void require_sound(const ContinuationOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1))
    throw InputError("the tolerance must lie between 0 and 1");
  if (options.depth < 0 || options.segments < 0 || options.max_points < 2) {
    throw InputError("depth and segments cannot be negative, and a branch needs at least 2 points");
  }
  if (!all_finite(options.stops)) throw InputError("a stop is not finite");
}

Bounds bounds_of(const Model& model, const Interval& interval, ConstView parameters) {
  const auto names = model.parameter_names();
  const auto name = std::find(names.begin(), names.end(), interval.parameter);
  if (name == names.end()) throw InputError("the model has no parameter named '" + interval.parameter + "'");
  if (name - names.begin() >= std::ssize(parameters))
    throw InputError("the parameter vector ends before " + interval.parameter);
  if (!std::isfinite(interval.to - interval.from) || interval.from == interval.to) {
    throw InputError("the interval of " + interval.parameter + " needs two different, finite ends");
  }
  return {static_cast<int>(name - names.begin()), std::min(interval.from, interval.to),
          std::max(interval.from, interval.to)};
}

Bounds bounds_around(const Model& model, const Interval& interval, ConstView parameters, double slack) {
  const Bounds bounds = bounds_of(model, interval, parameters);
  const double value = parameters[bounds.parameter];
  if (value < bounds.lower - slack || value > bounds.upper + slack) {
    throw InputError(
        fmt::format("the start, at {} = {:g}, lies outside the interval", interval.parameter, value));
  }
  return bounds;
}

Solution steady_guess(std::shared_ptr<const Model> model, std::vector<double> parameters,
                      const std::vector<double>& state) {
  require_sound(model, parameters, state);
  if (static_cast<int>(state.size()) != model->layout().size())
    throw InputError(fmt::format("a state of the model has {} unknowns", model->layout().size()));
  return {std::move(model), std::move(parameters), dynamics::mapped(state)};
}

/// False if the user asks to stop.
bool may_go_on(const ContinuationOptions& options, const Trace& trace, std::size_t branch,
               std::size_t branches) {
  return !options.progress ||
         options.progress({static_cast<int>(branch), static_cast<int>(branches),
                           static_cast<int>(trace.samples.size()), trace.samples.back().best().parameters});
}

/// One piece of work. What the model throws ends the trace at hand, and nothing else.
template <class Work, class Current>
void keeping_finished_work(Work work, Current current) {
  try {
    work();
  } catch (const dynamics::JacobianError&) {
    throw;
  } catch (const std::exception& error) {
    current().cut(Ending::failure, std::string("failed: ") + error.what());
  } catch (...) {
    current().cut(Ending::failure, "failed: the model threw an exception");
  }
}

Diagram finish(const diagram::Explorer& explorer, diagram::Exploration& exploration, const Bounds& bounds,
               const ContinuationOptions& options) {
  const auto current = [&]() -> Trace& { return exploration.branches[exploration.current()].trace; };
  while (!exploration.finished() &&
         may_go_on(options, current(), exploration.current(), exploration.branches.size()))
    keeping_finished_work([&] { explorer.advance(exploration); }, current);
  for (auto& branch : exploration.branches) {
    if (!std::exchange(branch.closed, true)) branch.trace.cut(Ending::interrupted, "was interrupted");
  }
  return exploration.diagram(bounds.parameter);
}

Diagram trace_from(const continuation::BranchProblem& problem, const Solution& start, Direction direction,
                   const ContinuationOptions& options) {
  const diagram::Explorer explorer(problem, options);
  diagram::Exploration exploration;
  explorer.add_start(exploration, start, direction);
  return finish(explorer, exploration, problem.free().front(), options);
}

Curve follow_on(const continuation::Problem& surface, const Solution& start, BifurcationType type,
                const ContinuationOptions& options) {
  const curves::CurveFollower follower(surface, options);
  auto curve = follower.start(with_curve_units(start, surface.free()), type);
  const auto current = [&]() -> Trace& { return curve.current().trace; };
  while (!curve.finished() &&
         may_go_on(options, current(), curve.halves[0].closed ? 1 : 0, curve.halves.size()))
    keeping_finished_work([&] { follower.advance(curve); }, current);
  for (auto& half : curve.halves) {
    if (!half.closed) half.trace.cut(Ending::interrupted, "was interrupted");
  }
  return curve.curve();
}

}  // namespace

SteadyState converge_steady_state(std::shared_ptr<const Model> model, std::vector<double> parameters,
                                  std::vector<double> state, const ContinuationOptions& options) {
  require_sound(options);
  return steady::refine_steady_state(
      steady::find_steady_state(steady_guess(std::move(model), std::move(parameters), state), {}),
      options.tolerance);
}

Diagram trace_steady_states(std::shared_ptr<const Model> model, std::vector<double> parameters,
                            std::vector<double> state, const Interval& interval, Direction direction,
                            const ContinuationOptions& options) {
  const Solution guess = steady_guess(std::move(model), std::move(parameters), state);
  require_sound(options);
  const steady::SteadyProblem problem({bounds_around(*guess.model, interval, guess.parameters, 0)});
  return trace_from(problem, steady::find_steady_state(guess, problem.free()), direction, options);
}

std::vector<HopfPoint> find_hopf_points(std::shared_ptr<const Model> model, std::vector<double> parameters,
                                        std::vector<double> state, const Interval& interval,
                                        const ContinuationOptions& options) {
  Solution guess = steady_guess(std::move(model), std::move(parameters), state);
  require_sound(options);
  const Bounds bounds = bounds_of(*guess.model, interval, guess.parameters);
  guess.parameters[bounds.parameter] = interval.from;
  std::vector<HopfPoint> points;
  for (auto& crossing :
       steady::scan_for_crossings(steady::find_steady_state(guess, {bounds}), bounds.parameter, interval.to,
                                  {.tolerance = options.tolerance}))
    points.push_back(std::move(crossing.point));
  return points;
}

Orbit orbit_through(std::shared_ptr<const Model> model, std::vector<double> parameters,
                    const std::vector<double>& state, double period) {
  steady_guess(model, parameters, state);
  if (!(period > 0) || !std::isfinite(period)) throw InputError("a period must be positive");
  return orbit_of(periodic::integrated_guess(std::move(model), std::move(parameters), state, period));
}

Cycle converge_cycle(const Orbit& guess, const ContinuationOptions& options) {
  require_sound(guess.model, guess.parameters, guess.states);
  require_sound(options);
  const CycleProblem problem({}, options.segments);
  constexpr double least_forced_size = 1e-3;  // such an orbit may be at rest
  const auto size = [&](const Solution& orbit) {
    return amplitude(orbit) + (orbit.forced ? least_forced_size : 0);
  };
  return refine_cycle(problem, converge_orbit(problem, periodic::prepared(guess)), options.tolerance, size)
      .cycle;
}

Diagram trace(const HopfPoint& start, const Interval& interval, const ContinuationOptions& options) {
  steady_guess(start.model, start.parameters, start.state);
  require_sound(options);
  if (!(start.frequency > 0)) throw InputError("a Hopf point needs a positive frequency");
  const CycleProblem problem({bounds_around(*start.model, interval, start.parameters, start.error)},
                             options.segments);
  const diagram::Explorer explorer(problem, options);
  diagram::Exploration exploration;
  explorer.add_hopf_start(exploration, start);
  return finish(explorer, exploration, problem.free().front(), options);
}

Diagram trace(const Orbit& start, const Interval& interval, Direction direction,
              const ContinuationOptions& options) {
  require_sound(start.model, start.parameters, start.states);
  require_sound(options);
  const CycleProblem problem({bounds_around(*start.model, interval, start.parameters, 0)}, options.segments);
  const Solution orbit =
      converge_orbit(CycleProblem({}, options.segments), periodic::prepared(start, problem.free()));
  return trace_from(problem, with_units(orbit, problem.free()), direction, options);
}

Curve follow(const Bifurcation& start, const Interval& first, const Interval& second,
             const ContinuationOptions& options) {
  if (!start.cycle && !start.steady_state)
    throw InputError("a bifurcation needs its cycle or its steady state to be followed");
  const auto& model = start.cycle ? start.cycle->orbit.model : start.steady_state->model;
  const auto& parameters = start.cycle ? start.cycle->orbit.parameters : start.steady_state->parameters;
  require_sound(model, parameters, start.cycle ? start.cycle->orbit.states : start.steady_state->state);
  require_sound(options);
  if (first.parameter == second.parameter) throw InputError("a curve needs two different parameters");
  const std::vector free{bounds_around(*model, first, parameters, start.error),
                         bounds_around(*model, second, parameters, 0)};
  if (start.cycle)
    return follow_on(CycleProblem(free, options.segments), periodic::prepared(start.cycle->orbit, free),
                     start.type, options);
  const Solution state =
      steady::with_steady_units(steady_guess(model, parameters, start.steady_state->state), free);
  check_jacobian(state);
  return follow_on(steady::SteadyProblem(free), state, start.type, options);
}

Bifurcation as_bifurcation(const HopfPoint& point) {
  const std::complex<double> eigenvalue(0, point.frequency);
  return {.type = BifurcationType::hopf,
          .parameters = point.parameters,
          .period = 2 * std::numbers::pi / point.frequency,
          .error = point.error,
          .steady_state =
              SteadyState{point.model, point.parameters, point.state, {eigenvalue, std::conj(eigenvalue)}}};
}

Diagram trace_cycles(const Bifurcation& start, const Interval& interval, const ContinuationOptions& options) {
  if (start.type != BifurcationType::hopf || !start.steady_state || !(start.period > 0))
    throw InputError("the bifurcation is no Hopf point with its steady state");
  const SteadyState& state = *start.steady_state;
  const Solution guess = steady_guess(state.model, state.parameters, state.state);
  require_sound(options);
  const Bounds bounds = bounds_around(*state.model, interval, state.parameters, start.error);
  const double frequency = 2 * std::numbers::pi / start.period;
  return trace(
      steady::refine_hopf_point(with_units(guess, {bounds}, frequency), frequency, bounds, options.tolerance),
      interval, options);
}

}  // namespace morphorod
