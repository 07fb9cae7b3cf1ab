#include "dynamics/orbit_sampler.hpp"

#include <cmath>

#include "dynamics/lagrange.hpp"

namespace morphorod::dynamics {
namespace {

constexpr int stencil = 10;
constexpr int steps_behind = stencil / 2 - 1;

}  // namespace

OrbitSampler::OrbitSampler(const Orbit& orbit) : orbit_(orbit), symmetry_(*orbit.model, orbit.parameters) {}

Matrix OrbitSampler::window(int first, int count) const {
  const auto states = states_of(orbit_);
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
  return window(first, stencil) * mapped(weights);
}

Matrix OrbitSampler::slopes(int first, int count) const {
  const Matrix extended = window(first - steps_behind, count + stencil);
  const auto weights = slope_weights(stencil, steps_behind);
  Matrix result = Matrix::Zero(extended.rows(), count);
  for (int j = 0; j < stencil; ++j) result += weights[j] * extended.middleCols(j, count);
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
