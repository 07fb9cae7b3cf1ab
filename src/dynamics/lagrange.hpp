#pragma once

#include <vector>

namespace morphorod::dynamics {

/// Weights of the values at 0, 1, ..., count - 1 in their polynomial at `place`.
inline std::vector<double> value_weights(int count, double place) {
  std::vector<double> weights(count, 1.0);
  for (int j = 0; j < count; ++j) {
    for (int k = 0; k < count; ++k) {
      if (k != j) weights[j] *= (place - k) / (j - k);
    }
  }
  return weights;
}

/// The same for the polynomial's derivative. At the last point they are the BDF formula.
inline std::vector<double> slope_weights(int count, double place) {
  std::vector<double> weights(count);
  for (int j = 0; j < count; ++j) {
    double value = 1;
    for (int k = 0; k < count; ++k) {
      if (k == j) continue;
      weights[j] = (weights[j] * (place - k) + value) / (j - k);
      value *= (place - k) / (j - k);
    }
  }
  return weights;
}

}  // namespace morphorod::dynamics
