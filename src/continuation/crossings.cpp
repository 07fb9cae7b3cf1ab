#include "continuation/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace morphorod::continuation {
namespace {

using Multipliers = std::vector<Multiplier>;

constexpr std::array blocks{Block::own, Block::transverse};

double distance(Multiplier a, Multiplier b) {
  return std::abs(a - b) / std::max(1.0, std::min(std::abs(a), std::abs(b)));
}

/// One-to-one partners, the closest first. A multiplier with none came from, or went, deep inside.
std::vector<std::pair<Multiplier, Multiplier>> partners(Multipliers from, Multipliers to) {
  const std::size_t size = std::max(from.size(), to.size());
  from.resize(size);
  to.resize(size);
  std::vector<std::tuple<double, std::size_t, std::size_t>> candidates;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) candidates.emplace_back(distance(from[i], to[j]), i, j);
  }
  std::sort(candidates.begin(), candidates.end());
  std::vector<bool> from_taken(size), to_taken(size);
  std::vector<std::pair<Multiplier, Multiplier>> pairs;
  for (const auto& [gap, i, j] : candidates) {
    if (from_taken[i] || to_taken[j]) continue;
    from_taken[i] = to_taken[j] = true;
    pairs.emplace_back(from[i], to[j]);
  }
  return pairs;
}

double move_of(const Multipliers& values, const Multipliers& others) {
  double largest = 0;
  for (const Multiplier value : values) {
    // It may have been just below the end of the other list.
    const double from_below = std::max(0.0, std::abs(value) - std::abs(others.back()));
    const double move = std::min(distance(value, nearest(others, value)), from_below);
    largest = std::max(largest, move / std::max(0.35, 2 * std::abs(height(value))));
  }
  return largest;
}

/// Where the parabola through three heights of one sign may reach zero.
std::optional<double> parabola_excursion(const std::array<double, 3>& place,
                                         const std::array<double, 3>& heights) {
  const double first_slope = (heights[1] - heights[0]) / (place[1] - place[0]);
  const double last_slope = (heights[2] - heights[1]) / (place[2] - place[1]);
  const double bend = (last_slope - first_slope) / (place[2] - place[0]);
  if (bend * heights[1] <= 0) return std::nullopt;
  const double peak = (place[0] + place[1]) / 2 - first_slope / (2 * bend);
  if (peak <= place[0] || peak >= place[2]) return std::nullopt;

  const int side = peak < place[1] ? 0 : 1;
  if (heights[side] * heights[side + 1] <= 0) return std::nullopt;
  const double width = place[side + 1] - place[side];
  const double bulge = std::abs(bend) * (peak - place[side]) * (place[side + 1] - peak);
  const double chord = std::lerp(heights[side], heights[side + 1], (peak - place[side]) / width);
  if (3 * bulge < std::abs(chord)) return std::nullopt;
  return std::clamp(peak, place[side] + width / 8, place[side + 1] - width / 8);
}

}  // namespace

Multiplier nearest(const Multipliers& values, Multiplier target) {
  return *std::min_element(values.begin(), values.end(), [&](Multiplier a, Multiplier b) {
    return std::abs(a - target) < std::abs(b - target);
  });
}

std::vector<Crossing> crossings(const Spectrum& from, const Spectrum& to) {
  std::vector<Crossing> result;
  for (const Block block : blocks) {
    std::vector<Crossing> found;
    for (const auto& [before, after] : partners(from.of(block), to.of(block))) {
      if (is_outside(before) != is_outside(after)) found.push_back({block, before, after, std::nullopt});
    }
    const bool one_way = std::all_of(found.begin(), found.end(), [&](const Crossing& each) {
      return each.outward() == found[0].outward();
    });
    if (one_way && !found.empty()) {
      // Moduli in falling order are continuous even where multipliers collide.
      const auto& fewer = (found[0].outward() ? from : to).of(block);
      const auto& more = (found[0].outward() ? to : from).of(block);
      auto rank = static_cast<std::size_t>(std::count_if(fewer.begin(), fewer.end(), is_outside));
      const bool outward = found[0].outward();
      for (Crossing& crossing : found) {
        const Multiplier inside = fewer[std::min(rank, fewer.size() - 1)];
        crossing = {block, outward ? inside : more[rank], outward ? more[rank] : inside,
                    static_cast<int>(rank)};
        ++rank;
      }
    }
    for (const Crossing& crossing : found) {
      const bool lower_of_pair = !crossing.rank && crossing.from.imag() < 0 && crossing.to.imag() < 0;
      if (!lower_of_pair) result.push_back(crossing);
    }
  }
  return result;
}

bool is_tangled(const Spectrum& from, const Spectrum& to) {
  int at_plus_one = 0;
  for (const Crossing& crossing : crossings(from, to)) {
    if (!crossing.rank || is_real(crossing.from) != is_real(crossing.to)) return true;
    at_plus_one +=
        static_cast<int>(crossing.block == Block::own && is_real(crossing.to) && crossing.to.real() > 0);
  }
  for (const Block block : blocks) {
    for (const auto& [before, after] : partners(from.of(block), to.of(block))) {
      const double clearance = std::min(std::abs(height(before)), std::abs(height(after)));
      if (is_real(before) != is_real(after) && clearance < 0.05 && distance(before, after) > 2 * clearance)
        return true;
    }
  }
  return at_plus_one > 1;
}

double spectral_move(const Spectrum& from, const Spectrum& to) {
  double largest = 0;
  for (const Block block : blocks) {
    if (from.of(block).empty() || to.of(block).empty()) continue;
    largest =
        std::max({largest, move_of(from.of(block), to.of(block)), move_of(to.of(block), from.of(block))});
  }
  return largest;
}

std::optional<double> hidden_excursion(const Sample& first, const Sample& middle, const Sample& last) {
  for (const Block block : blocks) {
    for (const Multiplier value : middle.spectrum.of(block)) {
      const auto peak = parabola_excursion({first.arclength, middle.arclength, last.arclength},
                                           {height(nearest(first.spectrum.of(block), value)), height(value),
                                            height(nearest(last.spectrum.of(block), value))});
      if (peak) return peak;
    }
  }
  return std::nullopt;
}

}  // namespace morphorod::continuation
