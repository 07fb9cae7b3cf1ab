#include "dynamics/orbit_sampler.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/lagrange.hpp"

namespace morphorod::dynamics {

OrbitSampler::OrbitSampler(const Solution& orbit)
    : orbit_(orbit), symmetry_(*orbit.model, orbit.parameters), clock_(clock_of(orbit)) {}

Matrix OrbitSampler::window(int first, int count) const {
  const Matrix& states = orbit_.states;
  const int steps = orbit_.steps();
  Matrix result(states.rows(), count);
  for (int i = 0; i < count; ++i) {
    const int step = ((first + i) % steps + steps) % steps;
    result.col(i) = states.col(step);
    symmetry_.close(orbit_.closure, (first + i - step) / steps, Block::own, entries(result.col(i)));
  }
  return result;
}

Vector OrbitSampler::blend(double position, bool derivative) const {
  const int first = static_cast<int>(std::floor(position)) - steps_behind;
  const auto weights =
      derivative ? slope_weights(stencil, position - first) : value_weights(stencil, position - first);
  const int steps = orbit_.steps(), step = (first % steps + steps) % steps;
  if (step + stencil > steps) return window(first, stencil) * mapped(weights);
  Vector result = orbit_.states.middleCols(step, stencil) * mapped(weights);
  symmetry_.close(orbit_.closure, (first - step) / steps, Block::own, entries(result));
  return result;
}

Matrix OrbitSampler::slopes(int first, int count) const {
  const Matrix extended = window(first - steps_behind, count + stencil);
  const auto weights = slope_weights(stencil, steps_behind);
  Matrix result = Matrix::Zero(extended.rows(), count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < stencil; ++j) result.col(i) += weights[j] * extended.col(i + j);
  }
  return result;
}

Matrix OrbitSampler::rates(int first, int count) const {
  Matrix result = slopes(first, count) * orbit_.steps() / orbit_.span;
  for (int i = 0; i < count; ++i) result.col(i) /= orbit_.pace_at(first + i);
  return result;
}

Matrix OrbitSampler::on(const Clock& other, double phase, double share) const {
  Matrix result(orbit_.states.rows(), other.steps());
  for (int step = 0; step < other.steps(); ++step)
    result.col(step) = state(clock_.position(phase + share * other.phase(step)));
  return result;
}

Matrix between_steps(int count, int per_step, const std::function<Vector(int)>& at_step) {
  Matrix values;
  for (int i = 0; i < count + stencil - 1; ++i) {
    const Vector value = at_step(i - steps_behind);
    values.conservativeResize(value.size(), count + stencil - 1);
    values.col(i) = value;
  }
  Matrix result(values.rows(), count * per_step + 1);
  for (int part = 0; part < per_step; ++part) {
    const auto weights = value_weights(stencil, steps_behind + 1.0 * part / per_step);
    for (int step = 0; step < count; ++step)
      result.col(step * per_step + part) = values.middleCols(step, stencil).lazyProduct(mapped(weights));
  }
  result.rightCols(1) = values.col(steps_behind + count);
  return result;
}

std::vector<Moment> moments_of(const Solution& solution, int count) {
  if (solution.steady()) return {{0, solution.states.col(0), Vector::Zero(solution.states.rows())}};
  const OrbitSampler sampler(solution);
  count = std::min(count, solution.steps());
  std::vector<Moment> moments;
  for (int i = 0; i < count; ++i) {
    const int step = static_cast<int>(static_cast<long>(i) * solution.steps() / count);
    moments.push_back(
        {solution.span * sampler.clock().phase(step), solution.states.col(step), sampler.rates(step, 1)});
  }
  return moments;
}

Matrix embedded(const Symmetry& symmetry, Block block, const Matrix& states) {
  Matrix result(symmetry.size(Block::own) + symmetry.size(Block::transverse), states.cols());
  for (Eigen::Index i = 0; i < states.cols(); ++i)
    result.col(i) = mapped(symmetry.embed(block, entries(states.col(i))));
  return result;
}

Matrix rotation_rates(const Symmetry& symmetry, const Matrix& states) {
  Matrix rates(symmetry.size(symmetry.confined() ? Block::transverse : Block::own), states.cols());
  for (Eigen::Index i = 0; i < states.cols(); ++i) {
    const auto rate = symmetry.rotation_rate(entries(states.col(i)));
    rates.col(i) = mapped(rate);
  }
  return rates;
}

}  // namespace morphorod::dynamics
