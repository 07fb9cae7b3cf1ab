#include "periodic/ends.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/monitor.hpp"
#include "morphorod/errors.hpp"
#include "periodic/symmetry_defects.hpp"
#include "steady/steady_problem.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;

/// A branch this close to a junction has arrived, if its multipliers do nothing more; and at that distance
/// anyway.
constexpr double junction_distance = 0.015, least_junction_distance = 2e-3;
/// A step goes this share of the way there.
constexpr double approach_share = 0.6;
constexpr double probe_step = 1e-6;
/// Relative to the orbit, a smaller defect is solver error, and a slower change does not lead to a junction.
constexpr double least_defect = 1e-5, least_defect_speed = 0.2;
/// The cosines between a defect and its change at which it counts as falling, and as heading for zero.
constexpr double falling_cosine = -0.5, head_on_cosine = -0.99;
/// A steady state has every other symmetry too, so another junction must be clearly nearer.
constexpr double steady_preference = 0.7;

/// An orbit lingers where its speed is below this share of the largest.
constexpr double lingering_speed = 0.01;
/// The parameter's change for each e-fold of the period, relative to its size, at which it has converged. At
/// a saddle it converges exponentially, and at a saddle-node like the inverse square.
constexpr double saddle_drift = 1e-4, saddle_node_drift = 1e-3, stuck_drift = 3e-2;
/// The drift is also measured back to where the period was this many times shorter, since it vanishes at a
/// fold.
constexpr double period_ratio = 1.2;
constexpr double drift_margin = 30;
/// The steady state must be this close to the orbit's slowest point.
constexpr double nearness = 0.05;
/// The inverse square must foretell a saddle-node to this share of the way there.
constexpr double foresight = 0.3;

/// The steady state near the slowest point of an orbit, at these parameters or on the plane across its
/// motion.
std::optional<Corrected> steady_state_beside(const steady::SteadyProblem& problem, const Solution& orbit,
                                             const Matrix& rates, int slowest) {
  const Solution state = orbit.at_rest(orbit.states.col(slowest));
  std::vector<Constraint> constraints;
  if (!problem.free().empty())
    constraints.push_back(problem.plane(state, along_states(state, rates.col(slowest))));
  try {
    auto point = problem.correct(state, constraints, {});
    if (point && mean_size(state, point->solution.states - state.states) < nearness * state_scale(orbit))
      return point;
  } catch (const SolverError& error) {
    monitor("no steady state lies beside the orbit: {}", error.what());
  }
  return std::nullopt;
}

}  // namespace

Approach nearest_junction(const Sample& sample) {
  const Solution& orbit = sample.solution;
  const auto defects = symmetry_defects(orbit);
  const auto ahead = symmetry_defects(displaced(orbit, probe_step * sample.tangent));
  const double size = state_scale(orbit);
  const Vector weights = weights_of(orbit);
  Approach approach;
  for (std::size_t i = 0; i < defects.size(); ++i) {
    const Matrix change = (ahead[i].part - defects[i].part) / probe_step;
    const double defect = mean_size(orbit, defects[i].part), speed = mean_size(orbit, change);
    if (defect < least_defect * size || speed < least_defect_speed * size) continue;
    const double cosine =
        weights.dot(change.cwiseProduct(defects[i].part).rowwise().mean()) / (defect * speed);
    if (cosine < falling_cosine &&
        defect / speed < (approach.steady ? steady_preference : 1) * approach.distance) {
      approach = {defect / speed, defects[i].kind == Defect::Kind::steady, cosine < head_on_cosine,
                  defects[i].kind == Defect::Kind::half_span && defects[i].reflections == 0};
    }
  }
  return approach;
}

Outlook junction_ahead(const Problem& problem, const Trace& trace) {
  const Sample& last = trace.samples.back();
  const Approach approach = nearest_junction(last);
  const auto is_settled = [&] {
    const Sample& before = trace.samples[trace.samples.size() - 2];
    return is_asymptotic(last.spectrum, approach.distance, before.spectrum,
                         approach.distance + last.arclength - before.arclength);
  };
  const bool arrived = approach.head_on &&
                       (approach.distance < least_junction_distance ||
                        (approach.distance < junction_distance && trace.samples.size() > 1 && is_settled()));
  if (!arrived) return {approach_share * approach.distance};
  // The parameter moves with the square of the distance.
  const int parameter = problem.free().front().parameter;
  const double arrival = last.best().parameters[parameter] +
                         last.tangent[parameter_place(last.solution, parameter)] * approach.distance / 2;
  if (approach.steady) return {0, Ending::hopf, "shrinks into a Hopf point", arrival};
  return {0, Ending::junction,
          approach.halves_period ? "joins a branch of half its period" : "joins a branch of higher symmetry",
          arrival};
}

Outlook infinite_period(const Problem& problem, const Trace& trace, bool stuck) {
  const Sample& last = trace.samples.back();
  const Solution& orbit = last.best();
  const double lengthening = last.tangent[span_place(last.solution)];
  if (orbit.forced || !(lengthening > 0) || problem.free().size() != 1) return {};
  const Bounds& bounds = problem.free().front();
  const double value = orbit.parameters[bounds.parameter],
               magnitude = parameter_magnitude(orbit, bounds.parameter);
  const double drift = last.tangent[parameter_place(last.solution, bounds.parameter)] / lengthening;
  const auto earlier = std::find_if(trace.samples.rbegin(), trace.samples.rend(), [&](const Sample& each) {
    return period_ratio * each.solution.span < orbit.span;
  });
  if (earlier == trace.samples.rend()) return {};
  const double change = std::abs(earlier->best().parameters[bounds.parameter] - value);
  const auto has_converged = [&](double limit) {
    const double allowed = (stuck ? stuck_drift : limit) * magnitude;
    // Once the grid's error exceeds the change, the tangent shows nothing more.
    return (std::abs(drift) < allowed && change < drift_margin * allowed) ||
           change < std::max(last.grid_error(bounds.parameter), earlier->grid_error(bounds.parameter));
  };
  if (!has_converged(saddle_node_drift)) return {};

  const Matrix rates = dynamics::OrbitSampler(orbit).rates(0, orbit.steps());
  const Vector speeds = (rates.cwiseAbs2().transpose() * weights_of(orbit)).cwiseSqrt();
  int slowest = 0;
  if (speeds.minCoeff(&slowest) > lingering_speed * speeds.maxCoeff()) return {};
  const std::string name = orbit.model->parameter_names()[bounds.parameter];
  const steady::SteadyProblem fixed, free({bounds});
  if (const auto saddle = steady_state_beside(fixed, orbit, rates, slowest)) {
    if (!has_converged(saddle_drift) || saddle->linearised->spectrum({}).unstable_count() == 0) return {};
    return {0, Ending::homoclinic,
            fmt::format("ends at an infinite period, in a homoclinic orbit near {} = {:.5g}", name, value),
            value};
  }
  const auto ghost = steady_state_beside(free, orbit, rates, slowest);
  if (!ghost) return {};
  const double fold = ghost->solution.parameters[bounds.parameter];
  if (std::abs(value + drift / 2 - fold) > foresight * std::abs(drift / 2)) return {};
  return {0, Ending::saddle_node,
          fmt::format("ends at an infinite period, on a saddle-node near {} = {:.5g}", name, fold), fold};
}

}  // namespace morphorod::periodic
