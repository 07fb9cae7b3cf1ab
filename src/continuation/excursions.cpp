#include "continuation/excursions.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/crossings.hpp"
#include "continuation/resolution.hpp"
#include "continuation/step.hpp"

namespace morphorod::continuation {
namespace {

using Three = std::span<const Sample, 3>;

/// A parabola's bulge is taken this many times, for what a parabola does not see.
constexpr double bulge_safety = 4;
/// Beside the sample where a value comes closest to zero, no parabola is trusted if the next is this many
/// times as far. A sample then goes this share of the way there.
constexpr double steepest_retreat = 4;
constexpr double retreat_share = 1.0 / 3;
/// A new sample keeps this share of its stretch away from both ends.
constexpr double least_share = 0.125;
/// The parameter's share of a unit tangent below which its shape is the grid's error, as a multiple of that.
constexpr double least_speed = 30;
/// Two folds hide in a stretch only if a multiplier is this close to +1 at both ends.
constexpr double folding_distance = 0.1;
/// The parameter stalls if its speed falls to this share of the lesser one at the ends. Over a shorter
/// stretch its change may be solver error.
constexpr double stalling_share = 0.5;
constexpr double shortest_stall = 0.01;
/// Up to this arclength, a branch keeps the form that it has at its birth.
constexpr double reach_of_birth = 0.5;
/// A multiplier leaves the circle there with the square of the arclength, and a product of two with this
/// power.
constexpr int highest_order_at_birth = 4;
/// A pair with a larger `pair_product` is more than a step away from +1 or -1.
constexpr double passing_product = 0.25;
/// Two complex multipliers that may collide are looked at in this many places of a stretch. One that seems to
/// come this many times closer to the circle than at the ends may have passed it.
constexpr int collision_probes = 32;
constexpr double collision_approach = 3;

/// (a - sign)(b - sign) for the two multipliers nearest to +1 or -1. Where a pair meets on the real axis each
/// moves like a square root, and one may leave the circle for a moment; the product stays smooth.
double pair_product(Multipliers values, double sign) {
  values.resize(std::max<std::size_t>(values.size(), 2));
  std::ranges::partial_sort(values, values.begin() + 2, {},
                            [&](Multiplier value) { return distance(value, sign); });
  const double size = distance(values[0], sign) * distance(values[1], sign);
  return is_real(values[0]) && is_real(values[1]) && is_outside(values[0]) != is_outside(values[1]) ? -size
                                                                                                    : size;
}

/// Where three values may reach zero between two that have one sign, judged by their parabola.
std::optional<double> parabola_excursion(const std::array<double, 3>& place,
                                         const std::array<double, 3>& values, int side) {
  const double first_slope = (values[1] - values[0]) / (place[1] - place[0]);
  const double last_slope = (values[2] - values[1]) / (place[2] - place[1]);
  const double bend = (last_slope - first_slope) / (place[2] - place[0]);
  const double a = values[side], b = values[side + 1], width = place[side + 1] - place[side];
  if (a * b <= 0 || bend * a <= 0) return std::nullopt;
  const double near_end = values[1], far_end = side == 0 ? a : b, beyond = values[side == 0 ? 2 : 0];
  if (beyond / near_end > 1 && far_end / near_end > steepest_retreat)
    return place[1] + (side == 0 ? -width : width) * retreat_share;
  // |a| (1 - x) + |b| x - bulge x (1 - x) has a root between 0 and 1 if the square roots compare so.
  const double bulge = std::abs(bend) * width * width;
  if (std::sqrt(bulge_safety * bulge) < std::sqrt(std::abs(a)) + std::sqrt(std::abs(b))) return std::nullopt;
  const double lowest = 0.5 + (std::abs(a) - std::abs(b)) / (2 * bulge);
  if (lowest < 0 || lowest > 1) return std::nullopt;  // it falls or rises throughout
  return place[side] + width * std::clamp(lowest, least_share, 1 - least_share);
}

/// The real multiplier of the own block that could make a fold, as its distance from the circle; or else 0.
double fold_excess(const Sample& sample) {
  const Multiplier value = nearest(sample.spectrum.of(Block::own), 1);
  return is_real(value) && !is_neutral(value) && distance(value, 1) < folding_distance ? excess(value) : 0;
}

/// Where the parameter may have turned twice, because it has moved too little for its speeds at the two ends.
std::optional<double> stalling_place(const Problem& problem, const Sample& from, const Sample& to) {
  const double width = to.arclength - from.arclength;
  const double first = speed_of(problem, from), last = speed_of(problem, to);
  if (width < shortest_stall || first * last <= 0 || fold_excess(from) * fold_excess(to) <= 0 ||
      !on_same_grid(from.solution, to.solution))
    return std::nullopt;
  const double mean =
      problem.parameter_part(to.solution, coordinates(to.solution) - coordinates(from.solution))[0] / width;
  // The speed a (1 - x) + b x - bulge x (1 - x) has that mean.
  const double a = std::abs(first), b = std::abs(last),
               bulge = 3 * (a + b) - 6 * std::copysign(1.0, first) * mean;
  const double lowest = 0.5 + (a - b) / (2 * bulge);
  if (bulge <= 0 || lowest < 0 || lowest > 1 ||
      std::lerp(a, b, lowest) - bulge * lowest * (1 - lowest) > stalling_share * std::min(a, b))
    return std::nullopt;
  return from.arclength + width * std::clamp(lowest, least_share, 1 - least_share);
}

using Values = std::array<double, 3>;

/// The even power of the arclength with which values leave zero at the birth of the branch; 0 if they do not.
int order_at_birth(Three samples, const Values& values) {
  if (!(samples[0].arclength > 0) || samples[2].arclength > reach_of_birth || !(values[2] / values[0] > 1))
    return 0;
  const double power =
      std::log(values[2] / values[0]) / std::log(samples[2].arclength / samples[0].arclength);
  return 2 * static_cast<int>(std::lround(std::min<double>(power, highest_order_at_birth) / 2));
}

/// A zero at the birth is divided out, since it would hide two more, and a parabola would take it for one.
std::optional<double> excursion_of_values(Three samples, int side, Values values) {
  const int order = order_at_birth(samples, values);
  for (std::size_t i = 0; i < samples.size(); ++i) values.at(i) /= std::pow(samples[i].arclength, order);
  return parabola_excursion({samples[0].arclength, samples[1].arclength, samples[2].arclength}, values, side);
}

/// Of the values that a function takes at the three samples.
template <class Function>
std::optional<double> excursion(Three samples, int side, Function value_at) {
  return excursion_of_values(samples, side,
                             {value_at(samples[0]), value_at(samples[1]), value_at(samples[2])});
}

/// Of a pair that passes along the real axis.
std::optional<double> excursion_of_couple(Three samples, int side, Block block, double sign) {
  const auto is_pair = [&](const Sample& each) { return !is_real(nearest(each.spectrum.of(block), sign)); };
  if (!is_pair(samples[side]) && !is_pair(samples[side + 1])) return std::nullopt;
  Values products{};
  for (std::size_t i = 0; i < samples.size(); ++i) {
    Multipliers values = samples[i].spectrum.of(block);
    // The nearer neighbour first.
    for (const std::size_t other :
         {std::size_t{1}, 2 * static_cast<std::size_t>(side), 2 - 2 * static_cast<std::size_t>(side)})
      values = completed(std::move(values), samples[other].spectrum.of(block), move_on_circle);
    products.at(i) = pair_product(std::move(values), sign);
  }
  if (std::max(products.at(side), products.at(side + 1)) >= passing_product) return std::nullopt;
  return excursion_of_values(samples, side, products);
}

/// Of the multiplier with this rank at the middle sample. It is followed by its rank, which needs no
/// matching, and by nearness, which sees a multiplier behind another.
std::optional<double> excursion_of_multiplier(Three samples, int side, Block block, std::size_t rank) {
  const Multiplier middle = samples[1].spectrum.of(block)[rank];
  const auto level = [](Multiplier value) { return is_neutral(value) ? 0 : excess(value); };
  const auto partner = [&](const Sample& each) { return nearest(each.spectrum.of(block), middle); };
  const auto has_partner = [&](const Sample& each) {
    return distance(partner(each), middle) < move_of_another;
  };
  if (is_outside(middle) || std::ranges::all_of(samples, has_partner)) {
    if (const auto peak = excursion(samples, side, [&](const Sample& each) { return level(partner(each)); }))
      return peak;
  }
  if (std::ranges::any_of(samples,
                          [&](const Sample& each) { return rank >= each.spectrum.of(block).size(); }))
    return std::nullopt;
  return excursion(samples, side, [&](const Sample& each) { return level(each.spectrum.of(block)[rank]); });
}

/// Of the two multipliers in the upper half-plane that are nearest to `centre`. Where they collide each moves
/// like a square root, but their mean and the square of their difference follow parabolas.
std::optional<double> excursion_of_colliding_pairs(Three samples, int side, Block block, Multiplier centre) {
  std::array<Multiplier, 3> means, squares;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    Multipliers near = samples[i].spectrum.of(block);
    std::erase_if(near, [&](Multiplier value) {
      return is_real(value) || value.imag() < 0 || distance(value, centre) > move_of_another;
    });
    if (near.size() < 2) return std::nullopt;
    std::ranges::sort(near, {}, [&](Multiplier value) { return distance(value, centre); });
    means.at(i) = (near[0] + near[1]) / 2.0;
    squares.at(i) = std::pow((near[0] - near[1]) / 2.0, 2);
  }
  // Of the outer one and the inner one.
  const auto excesses_at = [&](double arclength) {
    Multiplier mean = 0, square = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double next = samples[(i + 1) % 3].arclength, last = samples[(i + 2) % 3].arclength;
      const double weight = (arclength - next) * (arclength - last) /
                            ((samples[i].arclength - next) * (samples[i].arclength - last));
      mean += weight * means.at(i);
      square += weight * squares.at(i);
    }
    const double a = excess(mean + std::sqrt(square)), b = excess(mean - std::sqrt(square));
    return std::array{std::max(a, b), std::min(a, b)};
  };
  const double start = samples[side].arclength, width = samples[side + 1].arclength - start;
  const auto before = excesses_at(start), after = excesses_at(start + width);
  for (const int which : {0, 1}) {
    double lowest = std::min(std::abs(before.at(which)), std::abs(after.at(which))) / collision_approach;
    if (before.at(which) * after.at(which) <= 0 || lowest <= neutral_band) continue;
    std::optional<double> place;
    for (int probe = 1; probe < collision_probes; ++probe) {
      const double share = 1.0 * probe / collision_probes;
      const double level =
          std::copysign(1.0, before.at(which)) * excesses_at(start + share * width).at(which);
      if (level >= lowest) continue;
      lowest = level;
      place = start + width * std::clamp(share, least_share, 1 - least_share);
    }
    if (place) return place;
  }
  return std::nullopt;
}

/// Of the parameter's speed.
std::optional<double> hidden_folds(const Problem& problem, const Scan& scan, Three samples, int side) {
  if (const auto stall = stalling_place(problem, samples[side], samples[side + 1])) return stall;
  return excursion(samples, side, [&](const Sample& each) {
    const double speed = speed_of(problem, each);
    return std::abs(speed) > least_speed * scan.accuracy ? speed : 0;
  });
}

}  // namespace

std::optional<double> hidden_excursion(const Problem& problem, const Scan& scan, Three samples, int side) {
  if (std::ranges::all_of(samples,
                          [&](const Sample& each) { return is_plainly_unstable(scan, each.spectrum); }))
    return excursion(samples, side,
                     [](const Sample& each) { return excess(each.spectrum.largest_modulus()); });

  const bool is_branch = problem.free().size() == 1;
  const bool turns = is_branch && speed_of(problem, samples[side]) * speed_of(problem, samples[side + 1]) < 0;
  for (const Block block : blocks) {
    for (const double sign : {1.0, -1.0}) {
      if (const auto passage = excursion_of_couple(samples, side, block, sign)) return passage;
    }
    const Multipliers& middle = samples[1].spectrum.of(block);
    for (std::size_t rank = 0; rank < middle.size(); ++rank) {
      // At the tip of a pitchfork a multiplier touches +1, and the turn reports that.
      if (turns && block == Block::own && middle[rank] == nearest(middle, 1)) continue;
      if (const auto peak = excursion_of_multiplier(samples, side, block, rank)) return peak;
      if (middle[rank].imag() <= 0) continue;
      if (const auto peak = excursion_of_colliding_pairs(samples, side, block, middle[rank])) return peak;
    }
  }
  return is_branch ? hidden_folds(problem, scan, samples, side) : std::nullopt;
}

}  // namespace morphorod::continuation
