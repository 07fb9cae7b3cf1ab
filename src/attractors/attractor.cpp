#include "attractors/attractor.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/unfolding.hpp"
#include "search/find_cycle.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::attractors {
namespace {

/// Two motions are one if they agree within so many of their errors, or within these shares in any case.
constexpr double same_errors = 5, same_converged = 2e-3, same_simulated = 0.03;
/// As a share of a large change, the distance within which two steady states are one.
constexpr double same_state = 1e-3;

}  // namespace

Attractor examine(const Subject& subject, const Solution& solution, const SearchOptions& options) {
  Attractor result;
  if (solution.steady()) {
    const SteadyState state = steady::refine_steady_state(solution, options.tolerance);
    result.cycle =
        Cycle{{state.model, state.parameters, state.state}, state.eigenvalues, state.unstable_count};
    result.solution = solution.with(state.model, dynamics::mapped(state.state));
  } else {
    auto [cycle, error] = refine_orbit(subject, solution, options);
    result.solution = periodic::prepared(cycle.orbit);
    result.cycle = subject.without_crowd(std::move(cycle));
    result.period = result.solution.period();
    result.error = error;
  }
  result.verdict = regimes::regular_verdict(result.solution.period());
  result.plane = subject.family.motion_of(*result.solution.model);
  result.measures = subject.measures(result.solution);
  return result;
}

std::string motion_of(const Subject& subject, const Attractor& attractor) {
  if (attractor.regime() == Regime::steady) return subject.kind_of(attractor.solution);
  if (attractor.regime() != Regime::periodic) return name_of(attractor.regime());
  if (attractor.cycle) return subject.kind_of(attractor.solution);
  return attractor.plane.empty() ? "periodic" : attractor.plane;
}

bool is_spatial(const Subject& subject, const Attractor& attractor) {
  return !attractor.plane.empty() && std::ranges::count(subject.planes, attractor.plane) == 0;
}

bool measures_agree(const Subject& subject, const Solution& like, const std::vector<double>& a,
                    const std::vector<double>& b, double share) {
  double widest = 0, width_gap = 0;
  std::size_t i = 0;
  for (const Observable& observable : subject.observables) {
    if (observable.summary == Observable::Summary::mean) {
      if (std::abs(std::abs(a[i]) - std::abs(b[i])) > share * std::abs(a[i]) &&
          std::max(std::abs(a[i]), std::abs(b[i])) > std::numeric_limits<double>::epsilon())
        return false;
      ++i;
      continue;
    }
    widest = std::max(widest, a[i + 1] - a[i]);
    width_gap = std::max(width_gap, std::abs((a[i + 1] - a[i]) - (b[i + 1] - b[i])));
    i += 2;
  }
  // A rotation changes the extents.
  return width_gap <= share * widest || !like.model->symmetries(like.parameters).rotation_pairs.empty();
}

bool are_same(const Subject& subject, const Attractor& a, const Attractor& b) {
  if (a.regime() != b.regime() || a.plane != b.plane) return false;
  if (a.regime() == Regime::steady && !(a.cycle && b.cycle)) return !a.cycle && !b.cycle;
  if (a.regime() == Regime::steady)
    return (continuation::signature(a.solution, a.solution) - continuation::signature(b.solution, a.solution))
               .norm() < same_state;
  const double share =
      same_errors * (a.error + b.error) + (a.cycle && b.cycle ? same_converged : same_simulated);
  if (std::abs(a.period / b.period - 1) > share) return false;
  // The extremes of chaos are rare, and a short run says little of them.
  return measures_agree(subject, a.solution, a.measures, b.measures,
                        a.regime() == Regime::chaotic ? 3 * share : share);
}

Solution disturbed(const Subject& subject, const Solution& solution, const search::Point& point,
                   double amplitude, unsigned seed) {
  Solution state = with_parameters(solution.at_rest(solution.states.col(0)), point);
  if (state.model->unconfined()) state = unconfined_form(state);
  if (amplitude == 0) return state;
  const dynamics::Vector change = subject.disturbance(state, seed);
  state.states += amplitude / mean_size(state, change) * change;
  return state;
}

}  // namespace morphorod::attractors
