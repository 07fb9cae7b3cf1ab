#include "continuation/roots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dynamics/lagrange.hpp"

namespace morphorod::continuation {
namespace {

constexpr int most_evaluations = 50;
constexpr int most_failures = 3;
/// A smaller change of the value, in units of its noise, would give a slope made of that noise.
constexpr double least_change = 20;
/// The slope is taken to change by its own size over half of the bracket, or over this.
constexpr double longest_curvature_scale = 0.05;
/// No slope is trusted better than this, since a value may err by a share of itself.
constexpr double least_slope_error = 0.02;
/// A slope that changes by this many times its error was not known at all.
constexpr double surprise = 2;
/// A function that passes zero this many times faster than its estimate has jumped.
constexpr double steepest_rise = 1e3;
constexpr int most_placements = 8;
/// In spacings from the middle; farther out, a value would have been taken close to the root.
constexpr double largest_offset = 0.3;

}  // namespace

std::optional<Root> bracketed_root(const ScalarFunction& function, Root estimate, const RootSearch& search) {
  double low = search.low, high = search.high;
  const double sign = estimate.slope > 0 ? 1 : -1;
  double place = std::clamp(estimate.place, low, high), slope = std::abs(estimate.slope);
  double secant_width = 0, known_error = estimate.slope_error, slope_error = known_error, last_place = 0,
         last_value = 0;
  double doubt = 0;
  double below = -INFINITY, above = INFINITY;  // the values at `low` and `high`
  bool has_last = false;
  for (int evaluation = 0, failures = 0; evaluation < most_evaluations; ++evaluation) {
    const auto result = function(place);
    if (!result) {
      if (++failures > most_failures) return std::nullopt;
      place = std::midpoint(place, has_last ? last_place : (place - low < high - place ? high : low));
      continue;
    }
    const double value = sign * *result;
    (value > 0 ? high : low) = place;
    (value > 0 ? above : below) = value;
    bool trusted = true;
    if (has_last && std::abs(value - last_value) > least_change * search.noise) {
      const double secant = (value - last_value) / (place - last_place);
      trusted = secant > 0 && std::isfinite(secant);
      if (trusted) {
        // A slope that changes more than was foreseen is in doubt. A wrong value spoils two secants, so after
        // a gross change the next does not count as a witness.
        const double change = std::max(secant / slope, slope / secant) - 1;
        const double earlier_doubt = std::exchange(doubt, change > surprise * slope_error ? change : 0);
        secant_width = std::abs(place - last_place);
        known_error = std::max(
            {doubt, earlier_doubt > 1 ? earlier_doubt : 0, search.noise / std::abs(value - last_value)});
        slope = secant;
      }
    }
    const double move = -value / slope;
    const double scale = std::min((search.high - search.low) / 2, longest_curvature_scale);
    slope_error = std::max(known_error, std::clamp(known_error + (secant_width + std::abs(move)) / scale,
                                                   least_slope_error, 1.0));
    const bool inside = low - search.accuracy <= place + move && place + move <= high + search.accuracy;
    if (trusted && inside &&
        std::abs(move) * std::max(search.ends_on_root ? 1.0 : 0.0, slope_error) < search.accuracy)
      return Root{place + move, sign * slope, slope_error};
    if (high - low < search.accuracy) {
      const double largest_rise =
          std::max(least_change * search.noise, steepest_rise * std::abs(estimate.slope) * search.accuracy);
      return above - below < largest_rise ? std::optional(Root{place, sign * slope}) : std::nullopt;
    }

    const bool stalls = has_last && evaluation > 1 && 2 * std::abs(value) > std::abs(last_value);
    last_place = place;
    last_value = value;
    has_last = true;
    place = trusted && !stalls && low < place + move && place + move < high ? place + move
                                                                            : std::midpoint(low, high);
  }
  return std::nullopt;
}

dynamics::Vector StraddledRoot::blend(const std::vector<dynamics::Vector>& noted) const {
  dynamics::Vector sum = noted.back();
  for (std::size_t i = 0; i < weights.size(); ++i)
    sum += weights[i] * (noted[noted.size() - weights.size() + i] - noted.back());
  return sum;
}

std::optional<StraddledRoot> straddled_root(const ScalarFunction& function, double estimate, double spacing) {
  constexpr int count = 4;
  constexpr double middle = (count - 1) / 2.0;
  for (int placement = 0; placement < most_placements; ++placement) {
    std::array<double, count> values{};
    for (int i = 0; i < count; ++i) {
      const auto value = function(estimate + (i - middle) * spacing);
      if (!value) return std::nullopt;
      values[i] = *value;
    }
    const double rise = values[2] - values[1];
    double offset = 1 - values[1] / rise;
    if (!std::isfinite(offset)) return std::nullopt;
    if (std::abs(offset - middle) > largest_offset) {
      estimate += std::clamp(offset - middle, -2.0 * count, 2.0 * count) * spacing;
      continue;
    }
    StraddledRoot result{};
    for (int pass = 0; pass < most_evaluations; ++pass) {
      std::copy_n(dynamics::value_weights(count, offset).begin(), count, result.weights.begin());
      offset -= std::inner_product(values.begin(), values.end(), result.weights.begin(), 0.0) / rise;
    }
    result.root = {estimate + (offset - middle) * spacing, rise / spacing};
    return result;
  }
  return std::nullopt;
}

}  // namespace morphorod::continuation
