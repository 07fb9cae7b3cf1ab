#include "continuation/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace morphorod::continuation {
namespace {

/// In a step, a multiplier outside may move by its log modulus, and one inside by this many times that.
constexpr double move_for_log_modulus = 2;
/// The logarithm of the largest multiplier of an unstable solution may change by this factor in a step.
constexpr double growth_factor = 3;
/// A velocity is trusted over this many times the stretch on which it was measured.
constexpr double longest_extrapolation = 4;
/// An extrapolated log modulus may have the wrong sign by this share of the nearer sample's: the critical one
/// is 0.
constexpr double extrapolation_slack = 0.25;

/// Farther from the circle, a step is too short for a collision to hide a crossing.
constexpr double collision_clearance = 0.12;
constexpr double shortest_collision = 1e-3;
/// A smaller move, or a shorter stretch, leaves no room for a detour.
constexpr double least_passage = 0.1, shortest_passage = 0.02;
/// Two multipliers this close to each other may meet between two samples, or on another grid.
constexpr double meeting_distance = 0.05;
/// A couple's growth has plainly kept its sign if it stays this share of its change away from zero.
constexpr double plain_growth_share = 0.5;
constexpr int exchange_passes = 3;

/// For each of `from`, the index of its partner in `to`. Both have the same size.
std::vector<std::size_t> partners(const Multipliers& from, const Multipliers& to) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> candidates;
  for (std::size_t i = 0; i < from.size(); ++i) {
    for (std::size_t j = 0; j < to.size(); ++j) candidates.emplace_back(distance(from[i], to[j]), i, j);
  }
  std::sort(candidates.begin(), candidates.end());
  std::vector<std::size_t> result(from.size(), to.size());
  std::vector<bool> taken(to.size());
  for (const auto& [gap, i, j] : candidates) {
    if (result[i] < to.size() || taken[j]) continue;
    result[i] = j;
    taken[j] = true;
  }
  // The last ones get what is left, so exchanges even out the moves.
  const auto cost = [&](std::size_t i, std::size_t k) {
    const double move = distance(from[i], to[result[k]]);
    // Inside the circle the lists may end with different multipliers, whose distance means nothing.
    const bool inside = !is_outside(from[i]) && !is_outside(to[result[k]]);
    return std::pow(inside ? std::min(move, move_on_circle) : move, 2);
  };
  for (int pass = 0; pass < exchange_passes; ++pass) {
    for (std::size_t i = 0; i < from.size(); ++i) {
      for (std::size_t k = 0; k < i; ++k) {
        if (cost(i, k) + cost(k, i) < cost(i, i) + cost(k, k)) std::swap(result[i], result[k]);
      }
    }
  }
  return result;
}

/// A multiplier that is missing from a list is taken to lie deep inside.
Multipliers padded(Multipliers values, std::size_t size) {
  values.resize(size);
  return values;
}

/// The numbers of multipliers outside the circle.
struct Books {
  int positive = 0, negative = 0, complex = 0;

  void add(Multiplier value, int count) {
    if (is_outside(value)) (is_real(value) ? (value.real() > 0 ? positive : negative) : complex) += count;
  }
};

bool is_balanced(const Multipliers& from, const Multipliers& to, const std::vector<Crossing>& found) {
  Books left;
  for (const Multiplier value : to) left.add(value, 1);
  for (const Multiplier value : from) left.add(value, -1);
  for (const Crossing& crossing : found) {
    if (is_real(crossing.from) != is_real(crossing.to) ||
        (is_real(crossing.to) && crossing.from.real() * crossing.to.real() <= 0))
      return false;
    left.add(crossing.to, crossing.is_pair() ? -2 : -1);
    left.add(crossing.from, crossing.is_pair() ? 2 : 1);
  }
  // What remains may only be pairs that have met on the real axis.
  return left.positive % 2 == 0 && left.negative % 2 == 0 &&
         left.positive + left.negative + left.complex == 0;
}

/// Where two multipliers meet on the real axis they move like a square root, and one may have left the circle
/// and returned.
bool is_collision(const Multipliers& from, const Multipliers& to, const std::vector<std::size_t>& ends,
                  std::size_t i) {
  const auto turns_real = [&](std::size_t k) {
    return is_real(from[k]) != is_real(to[ends[k]]) && distance(from[k], to[ends[k]]) < move_of_another;
  };
  const double clearance = std::min(std::abs(excess(from[i])), std::abs(excess(to[ends[i]])));
  if (!turns_real(i) || clearance > collision_clearance || distance(from[i], to[ends[i]]) < 2 * clearance)
    return false;
  for (std::size_t k = 0; k < from.size(); ++k) {
    const bool is_conjugate =
        is_real(from[i]) ? to[ends[k]] == std::conj(to[ends[i]]) : from[k] == std::conj(from[i]);
    if (is_conjugate && turns_real(k)) return true;
  }
  return false;
}

/// True if a crossing multiplier moves farther than it is from another, or from its own conjugate. They may
/// have met on the way, with further crossings that no parabola shows.
bool passes_others(const Crossing& crossing, const Multipliers& from, const Multipliers& to) {
  const double move = distance(crossing.from, crossing.to);
  const auto has_neighbour = [&](const Multipliers& values, Multiplier value) {
    return std::ranges::count_if(values, [&](Multiplier other) { return distance(other, value) < move; }) > 1;
  };
  return move > least_passage && (has_neighbour(from, crossing.from) || has_neighbour(to, crossing.to));
}

/// The crossings of a block, with each pair once. Multipliers may meet on the real axis in the same stretch.
/// One that crosses without its conjugate has done so while they were real.
std::vector<Crossing> without_conjugates(const std::vector<Crossing>& all) {
  std::vector<Crossing> found;
  for (Crossing crossing : all) {
    const auto end = crossing.outward() ? &Crossing::to : &Crossing::from;
    const Multiplier outside = crossing.*end;
    const bool has_conjugate =
        std::ranges::any_of(all, [&](const Crossing& other) { return other.*end == std::conj(outside); });
    if (!is_real(outside) && !has_conjugate) crossing.*end = std::copysign(std::abs(outside), outside.real());
    if ((crossing.*end).imag() >= 0 || is_real(crossing.*end)) found.push_back(crossing);
  }
  return found;
}

/// A couple at both ends of a stretch.
struct Encounter {
  Couple from, to;

  bool meets() const { return from.is_pair() != to.is_pair(); }
  bool comes_close() const {
    return std::min(distance(from.members[0], from.members[1]), distance(to.members[0], to.members[1])) <
           meeting_distance;
  }
  /// True if the couple keeps away from a double multiplier on the circle, where its crossings change order.
  bool is_plain() const {
    return from.growth() * to.growth() > 0 && std::min(std::abs(from.growth()), std::abs(to.growth())) >
                                                  plain_growth_share * std::abs(to.growth() - from.growth());
  }
  double move() const {
    return std::max(std::abs(to.growth() - from.growth()), std::abs(to.gap_product() - from.gap_product()));
  }
  /// The crossings, with both test functions taken to be linear.
  std::vector<Crossing> crossings(Block block) const {
    std::vector<Crossing> found;
    const auto add = [&](Multiplier direction, bool partner_is_outside) {
      const auto last = std::max(std::ranges::max(from.places), std::ranges::max(to.places));
      Crossing crossing{block, direction, direction, {}, {{partner_is_outside, static_cast<int>(last) + 1}}};
      const double before = crossing.test_function(from), after = crossing.test_function(to);
      crossing.from *= modulus_with_excess(before);
      crossing.to *= modulus_with_excess(after);
      found.push_back(crossing);
    };
    const std::array gaps{from.gap_product(), to.gap_product()}, growths{from.growth(), to.growth()};
    const auto at_zero_of = [](const std::array<double, 2>& test, const std::array<double, 2>& other) {
      return std::lerp(other[0], other[1], test[0] / (test[0] - test[1]));
    };
    if (gaps[0] * gaps[1] < 0) add(from.sign, at_zero_of(gaps, growths) > 0);
    if ((from.is_pair() || to.is_pair()) && growths[0] * growths[1] < 0 && at_zero_of(growths, gaps) > 0) {
      const Multiplier pair = (from.is_pair() ? from : to).members[0];
      add(std::polar(1.0, std::abs(std::arg(pair))), false);
    }
    return found;
  }
};

/// A couple that meets in the stretch, or that comes close to it and crosses the circle once. `ends` are the
/// partners of `from` in `to`.
std::optional<Encounter> encounter_beside(double sign, const Multipliers& from, const Multipliers& to,
                                          const std::vector<std::size_t>& ends) {
  const auto before = couple_beside(from, sign), after = couple_beside(to, sign);
  if (!before || !after || !is_distinct(*before, from) || !is_distinct(*after, to) ||
      !std::ranges::is_permutation(std::array{ends[before->places[0]], ends[before->places[1]]},
                                   after->places))
    return std::nullopt;
  const Encounter encounter{*before, *after};
  const bool crosses_once = before->is_pair() ? before->growth() * after->growth() < 0
                                              : before->gap_product() * after->gap_product() < 0;
  if (encounter.meets() || (encounter.comes_close() && crosses_once)) return encounter;
  return std::nullopt;
}

/// Where the multipliers of the last sample but one are expected at the last, by the velocity of the pairs.
Multipliers extrapolated(std::span<const Sample> samples, Block block, const Multipliers& from) {
  if (samples.size() < 3) return from;
  const Sample &earlier = samples.end()[-3], &first = samples.end()[-2], &last = samples.back();
  const double ratio = (last.arclength - first.arclength) / (first.arclength - earlier.arclength);
  const Multipliers before = padded(earlier.spectrum.of(block), from.size());
  const auto origins = partners(from, before);
  Multipliers expected = from;
  for (std::size_t i = 0; i < from.size() && ratio <= longest_extrapolation; ++i) {
    const Multiplier origin = before[origins[i]];
    if (!is_real(from[i]) && !is_real(origin) && distance(origin, from[i]) < move_on_circle)
      expected[i] += ratio * (from[i] - origin);
  }
  return expected;
}

void add_block(std::span<const Sample> samples, Block block, Crossings& result) {
  const Sample &first = samples[samples.size() - 2], &last = samples.back();
  const std::size_t size = std::max(first.spectrum.of(block).size(), last.spectrum.of(block).size());
  Multipliers from = padded(first.spectrum.of(block), size), to = padded(last.spectrum.of(block), size);
  const auto ends = partners(extrapolated(samples, block, from), to);

  std::vector<Crossing> coupled;
  for (const double sign : {1.0, -1.0}) {
    const auto encounter = encounter_beside(sign, from, to, ends);
    if (!encounter) continue;
    std::ranges::copy(encounter->crossings(block), std::back_inserter(coupled));
    if (encounter->meets() && !encounter->is_plain()) result.balanced = false;
    result.largest_move = std::max(result.largest_move, encounter->move());
    for (const std::size_t place : encounter->from.places) from[place] = to[ends[place]] = 0;
  }

  std::vector<Crossing> found;
  for (std::size_t i = 0; i < size; ++i) {
    const Crossing crossing{block, from[i], to[ends[i]]};
    const bool crosses = is_outside(crossing.from) != is_outside(crossing.to);
    const bool collides =
        last.arclength - first.arclength > shortest_collision && is_collision(from, to, ends, i);
    if (collides) result.balanced = false;
    if (crosses || collides)
      result.largest_move = std::max(result.largest_move, distance(crossing.from, crossing.to));
    if (crosses) found.push_back(crossing);
    if (crosses && is_real(crossing.from) != is_real(crossing.to)) result.balanced = false;
    if (crosses && last.arclength - first.arclength > shortest_passage &&
        passes_others(crossing, first.spectrum.of(block), last.spectrum.of(block)))
      result.balanced = false;
  }
  found = without_conjugates(found);
  if (!is_balanced(from, to, found)) result.balanced = false;
  found.insert(found.end(), coupled.begin(), coupled.end());
  if (found.size() > 1) result.balanced = false;
  if (found.size() == 1) {
    // Moduli in falling order are continuous even where multipliers collide.
    const Multipliers& fewer = (found[0].outward() ? first : last).spectrum.of(block);
    found[0].rank = static_cast<int>(std::count_if(fewer.begin(), fewer.end(), is_outside));
  }
  result.found.insert(result.found.end(), found.begin(), found.end());
}

double move_of(const Multipliers& values, const Multipliers& others) {
  double largest = 0;
  for (const Multiplier value : values) {
    const double move = shift_from(others, value);
    const double allowed =
        is_outside(value) ? log_modulus(value) : -move_for_log_modulus * log_modulus(value);
    largest = std::max(largest, move / std::max(move_on_circle, allowed));
  }
  return largest;
}

}  // namespace

Crossings crossings(std::span<const Sample> samples) {
  Crossings result;
  for (const Block block : blocks) add_block(samples, block, result);
  return result;
}

bool have_same_books(const Spectrum& a, const Spectrum& b) {
  return std::all_of(blocks.begin(), blocks.end(),
                     [&](Block block) { return is_balanced(a.of(block), b.of(block), {}); });
}

double spectral_move(const Scan& scan, const Spectrum& from, const Spectrum& to) {
  if (scan.watch == Watch::nothing) return 0;
  if (is_plainly_unstable(scan, from) && is_plainly_unstable(scan, to)) {
    const double fall = std::log(from.largest_modulus()) / std::log(to.largest_modulus());
    return std::max(0.0, std::log(fall) / std::log(growth_factor));
  }
  double largest = 0;
  for (const Block block : blocks) {
    if (from.of(block).empty() || to.of(block).empty()) continue;
    largest =
        std::max({largest, move_of(from.of(block), to.of(block)), move_of(to.of(block), from.of(block))});
  }
  return largest;
}

bool is_asymptotic(const Spectrum& near, double near_distance, const Spectrum& far, double far_distance) {
  const double ratio = std::pow(far_distance / near_distance, 2);
  for (const Block block : blocks) {
    const std::size_t size = std::max(near.of(block).size(), far.of(block).size());
    const Multipliers inner = padded(near.of(block), size), outer = padded(far.of(block), size);
    const auto ends = partners(inner, outer);
    for (std::size_t i = 0; i < size; ++i) {
      if (is_neutral(inner[i]) || std::abs(excess(inner[i])) > move_on_circle) continue;
      const double at_origin = (ratio * excess(inner[i]) - excess(outer[ends[i]])) / (ratio - 1);
      if (at_origin / excess(inner[i]) < -extrapolation_slack) return false;
    }
  }
  return true;
}

}  // namespace morphorod::continuation
