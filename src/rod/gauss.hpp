#pragma once

#include <array>

namespace morphorod::rod {

/// Points in a cell of the one-step difference scheme; its order is twice this.
inline constexpr int stages = 4;

/// The Gauss-Legendre scheme on the unit interval.
struct GaussScheme {
  std::array<double, stages> points;
  std::array<double, stages> weights;
  /// integral[i][j]: weight of the slope at point j in the integral from 0 to point i.
  std::array<std::array<double, stages>, stages> integral;

  /// Weights of the values at the points in their polynomial at `place`.
  std::array<double, stages> value_weights(double place) const;
  /// Weights of the values at the points in the integral of their polynomial from 0 to `place`.
  std::array<double, stages> integral_weights(double place) const;
};

const GaussScheme& gauss();

}  // namespace morphorod::rod
