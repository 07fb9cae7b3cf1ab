#include "continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace morphorod::continuation {
namespace {

Multiplier compressed(Multiplier value) {
  return std::norm(value) <= 1 ? value : value * (1 + log_modulus(value)) / std::abs(value);
}

template <class Convert, class Key>
std::vector<std::complex<double>> converged_values(const Spectrum& spectrum, Convert convert, Key key) {
  std::vector<std::complex<double>> values;
  for (const auto& block : spectrum.blocks) {
    for (const Multiplier value : block) {
      if (std::abs(value) >= spectrum.converged_above) values.push_back(convert(value));
    }
  }
  for (auto& value : values) value.imag(value.imag() + 0.0);  // no negative zero
  std::sort(values.begin(), values.end(),
            [&](auto a, auto b) { return std::pair(key(a), a.imag()) > std::pair(key(b), b.imag()); });
  return values;
}

}  // namespace

double distance(Multiplier a, Multiplier b) {
  return std::abs(compressed(a) - compressed(b));
}

Multiplier nearest(const Multipliers& values, Multiplier target) {
  if (values.empty()) return 0;
  return *std::min_element(values.begin(), values.end(), [&](Multiplier a, Multiplier b) {
    return distance(a, target) < distance(b, target);
  });
}

double shift_from(const Multipliers& values, Multiplier value) {
  return std::min(distance(value, nearest(values, value)),
                  std::max(0.0, excess(value) - excess(values.back())));
}

Multipliers completed(Multipliers values, const Multipliers& nearby, double farthest) {
  if (values.empty() || is_outside(values.back())) return values;
  std::vector<std::tuple<double, std::size_t, std::size_t>> candidates;
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t j = 0; j < nearby.size(); ++j)
      candidates.emplace_back(distance(values[i], nearby[j]), i, j);
  }
  std::ranges::sort(candidates);
  std::vector<bool> is_taken(values.size()), is_listed(nearby.size());
  for (const auto& [gap, i, j] : candidates) {
    if (gap < farthest && !is_taken[i] && !is_listed[j]) is_taken[i] = is_listed[j] = true;
  }
  const double end = (1 - 2 * neutral_band) * std::abs(values.back());
  for (std::size_t j = 0; j < nearby.size(); ++j) {
    if (!is_listed[j] && !is_outside(nearby[j]))
      values.push_back(std::abs(nearby[j]) > end ? nearby[j] * (end / std::abs(nearby[j])) : nearby[j]);
  }
  return values;
}

Multiplier multiplier_of(std::complex<double> eigenvalue, double rate) {
  return std::polar(std::exp(std::asinh(eigenvalue.real() / rate)),
                    std::atan(std::asinh(eigenvalue.imag() / rate)));
}

std::complex<double> eigenvalue_of(Multiplier multiplier, double rate) {
  return {rate * std::sinh(log_modulus(multiplier)), rate * std::sinh(multiplier.imag() / multiplier.real())};
}

int Spectrum::unstable_count() const {
  int count = 0;
  for (const auto& block : blocks)
    count += static_cast<int>(std::count_if(block.begin(), block.end(), is_outside));
  return count;
}

double Spectrum::largest_modulus() const {
  double largest = 0;
  for (const auto& block : blocks) {
    if (!block.empty()) largest = std::max(largest, std::abs(block.front()));
  }
  return largest;
}

double Spectrum::clearance() const {
  double least = 1;
  for (const auto& block : blocks) {
    for (const Multiplier value : block) {
      if (!is_neutral(value)) least = std::min(least, std::abs(excess(value)));
    }
  }
  return least;
}

Cycle cycle_of(const Solution& orbit, const Spectrum& spectrum) {
  const int spans = orbit.spans_per_period();
  return {orbit_of(orbit),
          converged_values(
              spectrum, [&](Multiplier value) { return spans == 2 ? value * value : value; },
              [](Multiplier value) { return std::abs(value); }),
          spectrum.unstable_count(), spans * spectrum.trivial_error};
}

SteadyState steady_state_of(const Solution& state, const Spectrum& spectrum) {
  return {state.model, state.parameters, dynamics::to_std(state.states),
          converged_values(
              spectrum, [&](Multiplier value) { return eigenvalue_of(value, state.units.rate); },
              [](std::complex<double> value) { return value.real(); }),
          spectrum.unstable_count()};
}

}  // namespace morphorod::continuation
