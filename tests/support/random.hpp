#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <span>
#include <vector>

namespace morphorod::test {

inline std::vector<double> random_vector(std::size_t size, double spread, std::mt19937& generator) {
  std::uniform_real_distribution<double> uniform(-spread, spread);
  std::vector<double> values(size);
  for (double& value : values) value = uniform(generator);
  return values;
}

/// a + factor b
inline std::vector<double> plus(std::span<const double> a, double factor, std::span<const double> b) {
  std::vector<double> result(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = a[i] + factor * b[i];
  return result;
}

/// The largest difference, relative to the largest entry of `expected`.
inline double mismatch(std::span<const double> actual, std::span<const double> expected) {
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (std::isnan(actual[i])) return actual[i];
    difference = std::max(difference, std::abs(actual[i] - expected[i]));
    size = std::max(size, std::abs(expected[i]));
  }
  return difference / size;
}

}  // namespace morphorod::test
