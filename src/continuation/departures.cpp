#include "continuation/departures.hpp"

#include <cmath>
#include <numbers>

#include "continuation/hopf.hpp"
#include "continuation/resolution.hpp"
#include "continuation/symmetry_defects.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

using dynamics::Symmetry;

constexpr int steps_of_sinusoid = 28;

/// The reflections that keep the steady state and reverse the oscillation, or none.
unsigned reversing_reflections(const Symmetry& symmetry, const Vector& steady, const Matrix& oscillation) {
  for (const unsigned product : symmetry.reflection_products()) {
    Vector kept = steady;
    Vector reversed = oscillation.col(0) + oscillation.col(oscillation.cols() / 4);
    const Vector original = reversed;
    symmetry.reflect(product, Block::own, entries(kept));
    symmetry.reflect(product, Block::own, entries(reversed));
    if ((kept - steady).norm() <= 1e-8 * steady.norm() &&
        (reversed + original).norm() < 1e-6 * original.norm()) {
      return product;
    }
  }
  return 0;
}

Matrix embedded(const Symmetry& symmetry, Block block, const Matrix& states) {
  Matrix result(symmetry.size(Block::own) + symmetry.size(Block::transverse), states.cols());
  for (Eigen::Index i = 0; i < states.cols(); ++i) {
    const auto whole = symmetry.embed(block, entries(states.col(i)));
    result.col(i) = mapped(whole);
  }
  return result;
}

/// Seen from the frame that turns with a rigid rotation, its torus bifurcation is a Hopf point.
Departure modulation_departure(OrbitSolver& solver, const CriticalOrbit& critical) {
  using Complex = std::complex<double>;
  const Orbit& wave = critical.orbit;
  const dynamics::OrbitSampler sampler(wave);
  const Symmetry& symmetry = sampler.symmetry();
  const Vector still = states_of(wave).col(0);
  const Vector turning = rotation_rates(symmetry, still);
  const double turn_per_step = sampler.slope(0).dot(turning) / turning.squaredNorm();

  // The mode lacks a multiple of the rotation itself, which is neutral; the steps are compared without it.
  const auto parts = solver.monodromy(Block::own).oscillating_mode(critical.multiplier);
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
  const Orbit origin{wave.model,
                     wave.parameters,
                     dynamics::to_std(states),
                     wave.span * wave_steps / wave.steps(),
                     {0, true, turn_per_step * wave_steps}};
  return {origin, along_states(origin, change)};
}

}  // namespace

Departure hopf_departure(HopfPoint point, Wave wave) {
  Eigenpair mode = oscillating_mode(point);
  const auto mode_error = [&] { return std::abs(mode.value / std::complex(0.0, point.frequency) - 1.0); };
  for (int refinements = 0; mode_error() > 3e-3 && point.model->with_cells(1) && refinements < 5;
       ++refinements) {
    point = with_cells(point, more_cells(point.model->layout().cells));
    mode = oscillating_mode(point);
  }
  const auto sinusoid = [&](double lag) {
    const Vector phases =
        Vector::LinSpaced(steps_of_sinusoid + 1, 0, 2 * std::numbers::pi).head(steps_of_sinusoid);
    return Matrix(mode.real * (phases.array() - lag).cos().matrix().transpose() -
                  mode.imaginary * (phases.array() - lag).sin().matrix().transpose());
  };
  Matrix oscillation = sinusoid(0);
  Vector steady = mapped(point.state);
  if (wave == Wave::rotating) {
    const Symmetry symmetry(*point.model, point.parameters);
    if (!symmetry.rotates() || !symmetry.confined())
      throw InputError("a rotating wave needs a model with a rotation");
    oscillation =
        embedded(symmetry, Block::own, oscillation) +
        embedded(symmetry, Block::transverse, rotation_rates(symmetry, sinusoid(std::numbers::pi / 2)));
    steady = embedded(symmetry, Block::own, steady);
    point.model = point.model->unconfined();
  }
  Orbit origin{point.model,
               point.parameters,
               {},
               0,
               {reversing_reflections(Symmetry(*point.model, point.parameters), steady, oscillation)}};
  const int steps = steps_of_sinusoid / origin.spans_per_period();
  origin.span = 2 * std::numbers::pi / point.frequency / origin.spans_per_period();
  origin.states = dynamics::to_std(Matrix(steady.replicate(1, steps)));
  return {origin, along_states(origin, oscillation.leftCols(steps))};
}

bool bears_branches(const OrbitSolver& solver, const CriticalOrbit& critical) {
  if (critical.type != BifurcationType::torus) return critical.type != BifurcationType::fold;
  return solver.rotates(critical.orbit) && is_rigid(critical.orbit);
}

Departure switching_departure(OrbitSolver& solver, const CriticalOrbit& critical) {
  if (critical.type == BifurcationType::torus) return modulation_departure(solver, critical);
  const double multiplier = critical.multiplier.real() > 0 ? 1 : -1;
  auto mode = solver.monodromy(critical.block).critical_mode(multiplier);
  Orbit origin = critical.orbit;
  const Symmetry symmetry(*origin.model, origin.parameters);
  if (critical.block == Block::transverse) {
    origin.states = dynamics::to_std(embedded(symmetry, Block::own, states_of(critical.orbit)));
    origin.model = origin.model->unconfined();
    if (multiplier < 0) origin.closure.reflections |= symmetry.mirror_bit();
    mode.states = embedded(symmetry, Block::transverse, mode.states);
  } else if (multiplier < 0) {
    const int steps = origin.steps();
    const Matrix doubled = dynamics::OrbitSampler(critical.orbit).window(0, 2 * steps);
    Matrix second = -mode.states;
    for (int step = 0; step < steps; ++step)
      symmetry.close(origin.closure, 1, Block::own, entries(second.col(step)));
    if (mode.angle != 0) second += mode.angle * rotation_rates(symmetry, doubled.rightCols(steps));
    mode.states = (Matrix(doubled.rows(), 2 * steps) << mode.states, second).finished();
    mode.angle *= 2;
    origin.states = dynamics::to_std(doubled);
    origin.span *= 2;
    origin.closure = {0, origin.closure.drifts, 2 * origin.closure.angle};
  }
  if (solver.rotates(origin)) origin = with_needed_drift(origin, 1e-3);

  Vector direction = mode.direction(origin);
  // A shift in time is no departure, and the plane of the first step must not cut the parent.
  const Vector metric = solver.metric(origin);
  const auto remove = [&](const Vector& other) {
    direction -= metric.cwiseProduct(other).dot(direction) / metric.dot(other.cwiseAbs2()) * other;
  };
  remove(along_states(origin, dynamics::OrbitSampler(origin).slopes(0, origin.steps())));
  if (critical.type == BifurcationType::branch_point) remove(critical.direction);
  return {origin, direction};
}

}  // namespace morphorod::continuation
