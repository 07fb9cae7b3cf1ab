#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace morphorod::dynamics {

inline constexpr std::size_t max_lagrange_nodes = 8;
using LagrangeWeights = std::array<double, max_lagrange_nodes>;

/// Weights of the values at unevenly spaced `nodes` in their polynomial at `place`.
inline LagrangeWeights lagrange_values(std::span<const double> nodes, double place) {
  LagrangeWeights weights{};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    double above = 1;
    double below = 1;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      if (j == i) continue;
      above *= place - nodes[j];
      below *= nodes[i] - nodes[j];
    }
    weights[i] = above / below;
  }
  return weights;
}

/// Weights of the values at `nodes` in the slope of their polynomial at the first node.
inline LagrangeWeights lagrange_first_slope(std::span<const double> nodes) {
  LagrangeWeights weights{};
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    weights[i] = 1 / (nodes[i] - nodes[0]);
    for (std::size_t j = 1; j < nodes.size(); ++j) {
      if (j != i) weights[i] *= (nodes[0] - nodes[j]) / (nodes[i] - nodes[j]);
    }
    weights[0] -= weights[i];
  }
  return weights;
}

}  // namespace morphorod::dynamics
