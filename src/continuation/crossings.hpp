#pragma once

// What the multipliers do between samples.

#include <optional>
#include <span>
#include <vector>

#include "continuation/couple.hpp"
#include "continuation/sample.hpp"

namespace morphorod::continuation {

/// A multiplier on the circle may move this far in a step.
inline constexpr double move_on_circle = 0.35;
/// A longer move is that to another multiplier, in a list that lacks the one in question.
inline constexpr double move_of_another = 2 * move_on_circle;

/// A real multiplier, or a complex pair, that passes the unit circle between two samples.
struct Crossing {
  Block block = Block::own;
  Multiplier from, to;
  /// Its place by falling modulus; absent if another multiplier of its block crosses in the same stretch.
  std::optional<int> rank;
  /// Present if it belongs to a couple that meets nearby. Its test function is then one of the couple's, and
  /// `from` and `to` are stand-ins whose distances from the circle are its values.
  struct Partner {
    bool outside = false;  ///< for a real crossing, where the other one is then
    int listed = 2;        ///< so many leading multipliers hold both
  };
  std::optional<Partner> partner = {};

  bool outward() const { return is_outside(to); }
  bool is_pair() const { return !is_real(outward() ? to : from); }
  /// Of the multipliers outside.
  int change_of_count() const { return (outward() ? 1 : -1) * (is_pair() ? 2 : 1); }
  /// That of the real part.
  double sign() const { return std::copysign(1.0, (outward() ? to : from).real()); }
  bool passes_plus_one() const { return !is_pair() && sign() > 0; }
  /// Of one with a partner. It is positive outside the circle.
  double test_function(const Couple& couple) const {
    return is_pair() ? couple.growth() : (partner.value().outside ? 1 : -1) * couple.gap_product();
  }
};

/// The crossings of one stretch.
struct Crossings {
  std::vector<Crossing> found;
  /// True if they account for every change in the numbers of unstable multipliers that are positive, negative
  /// and complex, and each is alone in its block.
  bool balanced = true;
  /// The farthest that one of them moves, or the test functions of its couple.
  double largest_move = 0;
};

/// Between the last two of `samples`. Each multiplier is followed to its partner, by its velocity if there is
/// an earlier sample, so that crossings which cancel in the count are seen too.
Crossings crossings(std::span<const Sample> samples);

/// True if only meetings of multipliers outside the circle need lie between them.
bool have_same_books(const Spectrum& a, const Spectrum& b);

/// The largest move of a multiplier, in units of what its distance from the circle allows in one step.
double spectral_move(const Scan& scan, const Spectrum& from, const Spectrum& to);

/// For two samples at these distances from the point at which their branch is born or ends: true if no
/// multiplier crosses the circle between them and that point, judged by extrapolation in the square of the
/// distance.
bool is_asymptotic(const Spectrum& near, double near_distance, const Spectrum& far, double far_distance);

}  // namespace morphorod::continuation
