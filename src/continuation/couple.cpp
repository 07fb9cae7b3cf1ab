#include "continuation/couple.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace morphorod::continuation {
namespace {

/// Farther from +1 or -1, two multipliers cannot both meet and reach the circle within a step.
constexpr double reach = 0.5;
/// Any other multiplier must be this many times as far away.
constexpr double isolation = 1.5;

}  // namespace

std::optional<Couple> couple_beside(const Multipliers& values, double sign) {
  if (values.size() < 2) return std::nullopt;
  std::vector<std::size_t> places(values.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::partial_sort(places, places.begin() + 2, {},
                            [&](std::size_t place) { return distance(values[place], sign); });
  const Multiplier a = values[places[0]], b = values[places[1]];
  if (distance(b, sign) > reach || !(is_real(a) ? is_real(b) : a == std::conj(b))) return std::nullopt;
  return Couple{sign, {a, b}, {places[0], places[1]}};
}

bool is_distinct(const Couple& couple, const Multipliers& values) {
  const double radius = isolation * distance(couple.members[1], couple.sign);
  const auto is_near = [&](Multiplier value) { return distance(value, couple.sign) <= radius; };
  return std::ranges::count_if(values, is_near) == 2 && std::ranges::none_of(couple.members, is_neutral) &&
         std::min(std::abs(couple.gap_product()), std::abs(couple.growth())) > 2 * neutral_band;
}

}  // namespace morphorod::continuation
