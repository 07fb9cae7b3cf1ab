#include "rod/gauss.hpp"

#include <cmath>

namespace morphorod::rod {

std::array<double, stages> GaussScheme::value_weights(double place) const {
  std::array<double, stages> result{};
  for (int j = 0; j < stages; ++j) {
    double at_place = 1, at_point = 1;
    for (int k = 0; k < stages; ++k) {
      if (k == j) continue;
      at_place *= place - points[k];
      at_point *= points[j] - points[k];
    }
    result[j] = at_place / at_point;
  }
  return result;
}

std::array<double, stages> GaussScheme::integral_weights(double place) const {
  std::array<double, stages> result{};
  for (int k = 0; k < stages; ++k) {
    const auto values = value_weights(place * points[k]);
    for (int j = 0; j < stages; ++j) result[j] += place * weights[k] * values[j];
  }
  return result;
}

const GaussScheme& gauss() {
  static const GaussScheme scheme = [] {
    const double inner = std::sqrt(3.0 / 7 - 2.0 / 7 * std::sqrt(1.2)) / 2;
    const double outer = std::sqrt(3.0 / 7 + 2.0 / 7 * std::sqrt(1.2)) / 2;
    const double excess = std::sqrt(30.0) / 72;
    GaussScheme result{{0.5 - outer, 0.5 - inner, 0.5 + inner, 0.5 + outer},
                       {0.25 - excess, 0.25 + excess, 0.25 + excess, 0.25 - excess},
                       {}};
    for (int i = 0; i < stages; ++i) result.integral[i] = result.integral_weights(result.points[i]);
    return result;
  }();
  return scheme;
}

}  // namespace morphorod::rod
