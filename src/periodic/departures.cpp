#include "periodic/departures.hpp"

#include <cmath>
#include <numbers>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"
#include "periodic/symmetry_defects.hpp"
#include "steady/steady_problem.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;
using dynamics::Symmetry;

/// A multiple of 4, so that a quarter period is a whole number of steps, and half of it is even.
constexpr int steps_of_sinusoid = 28;
/// A reflection keeps a steady state, or reverses its mode, if it does so to this share.
constexpr double symmetry_share = 1e-6;
/// The grid is refined, up to so many times, until it has the Hopf point's eigenvalue this accurately.
constexpr double mode_error = 3e-3;
constexpr int most_refinements = 5;

/// The reflections that keep the steady state and reverse the oscillation, or none.
unsigned reversing_reflections(const Solution& state, const Matrix& oscillation) {
  const Symmetry symmetry(*state.model, state.parameters);
  const Vector steady = state.states;
  for (const unsigned product : symmetry.reflection_products()) {
    Vector kept = steady;
    Vector reversed = oscillation.col(0) + oscillation.col(oscillation.cols() / 4);
    const Vector original = reversed;
    symmetry.reflect(product, Block::own, entries(kept));
    symmetry.reflect(product, Block::own, entries(reversed));
    if (mean_size(state, kept - steady) < symmetry_share &&
        mean_size(state, reversed + original) < symmetry_share * mean_size(state, original)) {
      return product;
    }
  }
  return 0;
}

/// Seen from the frame that turns with a rigid rotation, its torus bifurcation is a Hopf point.
Departure modulation_departure(Monodromy& monodromy, const Located& located) {
  using Complex = std::complex<double>;
  const Solution& wave = located.point.solution;
  const dynamics::OrbitSampler sampler(wave);
  const Symmetry& symmetry = sampler.symmetry();
  const Vector still = wave.states.col(0);
  const Vector turning = rotation_rates(symmetry, still);
  const double turn_per_step = sampler.slope(0).dot(turning) / turning.squaredNorm();

  // The mode lacks a multiple of the rotation itself, which is neutral; the steps are compared without it.
  const auto parts = monodromy.oscillating_mode(located.multiplier);
  const auto in_turning_frame = [&](int step) {
    std::array<Vector, 2> seen{parts[0].col(step), parts[1].col(step)};
    for (Vector& part : seen) symmetry.rotate(-step * turn_per_step, entries(part));
    return Eigen::VectorXcd(seen[0] + Complex(0, 1) * seen[1]);
  };
  const int middle = wave.steps() / 2;
  const Eigen::VectorXcd before = in_turning_frame(middle) - in_turning_frame(middle - 1);
  const Eigen::VectorXcd mode = in_turning_frame(middle + 1) - in_turning_frame(middle);
  const double phase_per_step = std::abs(std::arg(before.dot(mode)));
  const double sense = std::arg(before.dot(mode)) > 0 ? 1 : -1;

  const double wave_steps = 2 * std::numbers::pi / phase_per_step;
  const int steps = 2 * static_cast<int>(std::ceil(std::max(wave_steps, 1.0 * steps_of_sinusoid) / 2));
  Matrix states = still.replicate(1, steps);
  Matrix change(still.size(), steps);
  for (int step = 0; step < steps; ++step) {
    change.col(step) = (mode * std::polar(1.0, sense * 2 * std::numbers::pi * step / steps)).real();
    for (Matrix* each : {&states, &change})
      symmetry.rotate(turn_per_step * wave_steps * step / steps, entries(each->col(step)));
  }
  Solution origin = wave.with(wave.model, states);
  origin.span *= wave_steps / wave.steps();
  origin.closure = {0, true, turn_per_step * wave_steps};
  origin.pace = {};
  return {origin, along_states(origin, change)};
}

/// The orbit gone round twice, and its disturbance with a multiplier of -1 over both rounds.
void double_period(Solution& orbit, Monodromy::Mode& mode) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const int steps = orbit.steps();
  const Matrix doubled = dynamics::OrbitSampler(orbit).window(0, 2 * steps);
  Matrix second = -mode.states;
  for (int step = 0; step < steps; ++step)
    symmetry.close(orbit.closure, 1, Block::own, entries(second.col(step)));
  if (mode.angle != 0) second += mode.angle * rotation_rates(symmetry, doubled.rightCols(steps));
  mode.states = (Matrix(doubled.rows(), 2 * steps) << mode.states, second).finished();
  mode.angle *= 2;
  orbit.states = doubled;
  orbit.pace = orbit.pace.replicate(2, 1).eval();
  orbit.span *= 2;
  orbit.closure = {0, orbit.closure.drifts, 2 * orbit.closure.angle};
}

}  // namespace

Departure hopf_departure(Solution state, double frequency, Wave wave) {
  const std::complex<double> eigenvalue(0, frequency);
  krylov::Eigenpair mode = steady::mode_nearest(state, Block::own, eigenvalue);
  for (int count = 0;
       std::abs(mode.value / eigenvalue - 1.0) > mode_error && has_grid(state) && count < most_refinements;
       ++count) {
    auto finer = steady::SteadyProblem().correct(regrid(state, finer_resolution(state)), {}, {});
    if (!finer) throw SolverError("the steady state was lost on a finer grid");
    state = std::move(finer->solution);
    mode = steady::mode_nearest(state, Block::own, eigenvalue);
  }
  if (!(mode.value.imag() > 0)) throw SolverError("the steady state has no oscillating mode");
  const auto unstable_count =
      other_unstable_count(state, steady::SteadyProblem().linearise(state, {})->spectrum(origin_demand),
                           Block::own, multiplier_of(mode.value, state.units.rate));
  const auto sinusoid = [&](double lag) {
    const Vector phases =
        Vector::LinSpaced(steps_of_sinusoid + 1, 0, 2 * std::numbers::pi).head(steps_of_sinusoid);
    return Matrix(mode.real * (phases.array() - lag).cos().matrix().transpose() -
                  mode.imaginary * (phases.array() - lag).sin().matrix().transpose());
  };
  Matrix oscillation = sinusoid(0);
  if (wave == Wave::rotating) {
    const Symmetry symmetry(*state.model, state.parameters);
    if (!symmetry.rotates() || !symmetry.confined())
      throw InputError("a rotating wave needs a model with a rotation");
    oscillation =
        embedded(symmetry, Block::own, oscillation) +
        embedded(symmetry, Block::transverse, rotation_rates(symmetry, sinusoid(std::numbers::pi / 2)));
    state = unconfined_form(state);
  }
  Solution origin = state;
  origin.closure = {reversing_reflections(state, oscillation)};
  const int steps = steps_of_sinusoid / origin.spans_per_period();
  origin.span = 2 * std::numbers::pi / frequency / origin.spans_per_period();
  origin.states = state.states.replicate(1, steps);
  return {origin, along_states(origin, oscillation.leftCols(steps)), unstable_count};
}

Departure switching_departure(const CycleProblem& problem, Monodromy monodromy, const Located& located,
                              BifurcationType type) {
  if (type == BifurcationType::torus) return modulation_departure(monodromy, located);
  const double multiplier = located.multiplier.real() > 0 ? 1 : -1;
  auto mode = monodromy.critical_mode(multiplier);
  Solution origin = located.point.solution;
  if (located.event.crossing.block == Block::transverse) {
    const Symmetry symmetry(*origin.model, origin.parameters);
    origin = unconfined_form(origin);
    if (multiplier < 0) origin.closure.reflections |= symmetry.mirror_bit();
    mode.states = embedded(symmetry, Block::transverse, mode.states);
  } else if (multiplier < 0) {
    double_period(origin, mode);
  }
  if (problem.rotates(origin)) origin = with_needed_drift(origin);

  // A shift in time is no departure, and the plane of the first step must not cut the parent.
  Vector direction = mode.direction(origin);
  if (!origin.forced) {
    const Vector shift = along_states(origin, dynamics::OrbitSampler(origin).rates(0, origin.steps()));
    const Vector normal =
        problem.plane(origin, along_states(origin, dynamics::OrbitSampler(origin).slopes(0, origin.steps())))
            .normal;
    direction -= normal.dot(direction) / normal.dot(shift) * shift;
  }
  if (type == BifurcationType::branch_point)
    direction = perpendicular(problem, origin, direction, located.direction);
  return {origin, direction};
}

}  // namespace morphorod::periodic
