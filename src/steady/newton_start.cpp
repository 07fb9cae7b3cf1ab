#include "steady/newton_start.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/refinement.hpp"
#include "dynamics/differences.hpp"
#include "dynamics/forcing.hpp"
#include "morphorod/errors.hpp"
#include "steady/modes.hpp"

namespace morphorod::steady {
namespace {

using namespace continuation;

constexpr int most_damped_iterations = 100;
constexpr double least_damping = 1e-6;
constexpr int most_time_steps = 2000;
/// A time step aims to move the state this far, and changes its length by at most this factor.
constexpr double aimed_move = 0.2;
constexpr double step_factor = 2;
/// From an update this small, plain Newton iterations finish.
constexpr double close_update = 1e-4;
/// The typical rate is the median modulus of so many leading eigenvalues.
constexpr std::size_t typical_modes = 5;
constexpr krylov::Demand typical_demand{
    .count = typical_modes + 3, .accuracy = 1e-6, .slack = 0.03, .all_outside = false};
/// Eigenvalues are seen up to 1e7 shifts, so a slowest one that is nearly zero hides the others; this many
/// times as far out, more show. So many looks reach beyond one that is mere rounding.
constexpr double next_look = 1e6;
constexpr int most_looks = 3;
constexpr double zero_share = 1e-7;
/// Eigenvalues that are this small beside the rate which a parameter brings are taken to vanish.
constexpr double degenerate_share = 1e-4;

class Iteration {
 public:
  explicit Iteration(Solution guess)
      : state(std::move(guess)), jacobian_(linearisation_of(state, Block::own)) {}

  void factor(double shift) { jacobian_->factor(moments_of(state, 1).front().at(state.parameters), shift); }

  /// With the last factors, for the residual at `states`. Not finite where the model is not defined.
  Vector update_at(const Matrix& states) const {
    const Vector rest = Vector::Zero(states.rows());
    Vector residual(states.rows()), update = rest;
    try {
      state.model->residual({0, entries(states), entries(rest), state.parameters}, entries(residual));
    } catch (const SolverError&) {
      return Vector::Constant(states.rows(), NAN);
    }
    if (!residual.isZero(0)) jacobian_->solve(entries(residual), {}, entries(update));
    return -update;
  }

  void move(const Vector& update) {
    state.states += update;
    widen_units(state);
  }

  Solution state;

 private:
  std::unique_ptr<Linearisation> jacobian_;
};

/// The test of Deuflhard's natural monotonicity compares updates, so the equations' units do not enter.
std::optional<Solution> damped_newton(const Solution& guess) {
  Iteration iteration(guess);
  Solution& state = iteration.state;
  for (int count = 0; count < most_damped_iterations; ++count) {
    iteration.factor(0);
    const Vector update = iteration.update_at(state.states);
    const double size = mean_size(state, update);
    if (size < close_update) return state;
    double damping = 1;
    while (!(mean_size(state, iteration.update_at(state.states + damping * update)) <=
             (1 - damping / 2) * size)) {
      if ((damping /= 2) < least_damping) return std::nullopt;
    }
    iteration.move(damping * update);
  }
  return std::nullopt;
}

std::optional<Solution> pseudo_transient(const Solution& guess) {
  Iteration iteration(guess);
  Solution& state = iteration.state;
  double shift = state.units.rate;
  for (int count = 0; count < most_time_steps; ++count) {
    iteration.factor(shift);
    const Vector update = iteration.update_at(state.states);
    const double size = mean_size(state, update);
    if (!(size < step_factor * aimed_move) || !iteration.update_at(state.states + update).allFinite()) {
      shift *= step_factor * step_factor;
      continue;
    }
    iteration.move(update);
    if (size < close_update * close_update && shift < state.units.rate) return state;
    shift *= std::max(size / aimed_move, 1 / step_factor);
  }
  return std::nullopt;
}

std::vector<double> leading_moduli(Solution state, double rate) {
  state.units.rate = rate;
  std::vector<double> moduli;
  const auto suffice = [&](const Modes& modes) {
    moduli.clear();
    for (const auto& mode : modes.pairs) {
      if (moduli.size() < typical_modes && std::abs(mode.value) > zero_share * rate &&
          mode.value.real() >= modes.complete_above)
        moduli.push_back(std::abs(mode.value));
    }
    return moduli.size() == typical_modes;
  };
  suffice(deeper_modes(state, Block::own, typical_demand, suffice));
  std::sort(moduli.begin(), moduli.end());
  return moduli;
}

}  // namespace

Solution with_steady_units(const Solution& state, const std::vector<Bounds>& free) {
  const Solution rough = with_units(state, {});
  auto moduli = leading_moduli(rough, rough.units.rate);
  const std::size_t wanted = std::min<std::size_t>(typical_modes, state.states.size());
  for (int look = 1; look <= most_looks && moduli.size() < wanted; ++look) {
    auto farther = leading_moduli(rough, std::pow(next_look, look) * rough.units.rate);
    if (farther.size() >= moduli.size()) moduli = std::move(farther);
  }
  double rate = moduli.empty() ? rough.units.rate : moduli[moduli.size() / 2];
  for (const Bounds& bounds : free) {
    if (const double driven = driven_rate(state, bounds, rate); rate < degenerate_share * driven)
      rate = driven;
  }
  return with_units(state, free, rate);
}

Solution find_steady_state(const Solution& guess, const std::vector<Bounds>& free) {
  const Solution start = with_units(guess, {});
  if (depends_on_time(start, 1 / start.units.rate))
    throw InputError("the model depends on the time, so it has no steady state");
  check_jacobian(start);
  for (const auto method : {damped_newton, pseudo_transient}) {
    const auto near = method(start);
    const auto point = near ? SteadyProblem().correct(*near, {}, {}) : std::nullopt;
    if (point) return with_steady_units(point->solution, free);
  }
  throw SolverError("Newton's method found no steady state");
}

SteadyState refine_steady_state(Solution state, double tolerance) {
  const SteadyProblem problem;
  Spectrum spectrum;
  refine(Solution(state), [&](Resolution resolution) {
    auto point = problem.correct(regrid(state, resolution), {}, {});
    if (!point) throw SolverError("the steady state was lost on a finer grid");
    state = std::move(point->solution);
    spectrum = point->linearised->spectrum({});
    const double size = mean_size(state, state.states), clearance = spectrum.clearance();
    return std::vector<Quantity>{{size, tolerance * std::max(1.0, size)},
                                 {excess(spectrum.largest_modulus()), 10 * tolerance},
                                 {clearance, std::max(tolerance, clearance / 2)}};
  });
  return steady_state_of(state, spectrum);
}

}  // namespace morphorod::steady
