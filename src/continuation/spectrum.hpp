#pragma once

// The stability of a solution, always as multipliers about the unit circle.

#include <array>
#include <complex>
#include <vector>

#include "continuation/coordinates.hpp"
#include "dynamics/symmetry.hpp"
#include "morphorod/continuation.hpp"

namespace morphorod::continuation {

using Multiplier = std::complex<double>;
/// By falling modulus.
using Multipliers = std::vector<Multiplier>;

inline constexpr std::array blocks{Block::own, Block::transverse};

/// Positive outside the unit circle.
inline double log_modulus(Multiplier value) {
  return std::log(std::abs(value));
}
/// The distance from the unit circle: linear inside, where multipliers may vanish, and logarithmic outside.
inline double excess(Multiplier value) {
  return std::abs(value) < 1 ? std::abs(value) - 1 : log_modulus(value);
}
inline double modulus_with_excess(double excess) {
  return excess < 0 ? 1 + excess : std::exp(excess);
}
/// Rounding splits a double real multiplier into a pair about this far apart.
inline bool is_real(Multiplier value) {
  constexpr double rounding_split = 1e-7;
  return std::abs(value.imag()) < rounding_split;
}
/// Neutral multipliers lie on the circle as far as can be told, and do not count as unstable.
inline constexpr double neutral_band = 1e-9;
inline bool is_outside(Multiplier value) {
  return std::abs(value) > 1 + neutral_band;
}
inline bool is_neutral(Multiplier value) {
  return std::abs(std::abs(value) - 1) <= neutral_band;
}

/// Outside the circle, moduli count by their logarithms.
double distance(Multiplier a, Multiplier b);
/// 0 if there are none.
Multiplier nearest(const Multipliers& values, Multiplier target);

/// The least distance that `value` can have moved from a list, which may have had it just beyond its end.
double shift_from(const Multipliers& values, Multiplier value);

/// A list ends somewhere inside the circle. This adds those of a nearby list that have no partner in it
/// within `farthest`, as if they lay just beyond its end.
Multipliers completed(Multipliers values, const Multipliers& nearby, double farthest);

/// An eigenvalue of a steady state as a multiplier, and back. The imaginary axis becomes the unit circle and
/// 0 becomes +1. Both parts grow only logarithmically beyond `rate`, so that stiff modes do not limit steps.
Multiplier multiplier_of(std::complex<double> eigenvalue, double rate);
std::complex<double> eigenvalue_of(Multiplier multiplier, double rate);

/// The leading multipliers of one span for each block, without those that a symmetry forces.
struct Spectrum {
  std::array<Multipliers, 2> blocks;
  double trivial_error = 0;
  /// From this modulus on, the lists are complete and converged. The rest only guides the step.
  double converged_above = 0;

  const Multipliers& of(Block block) const { return blocks[dynamics::index_of(block)]; }
  Multipliers& of(Block block) { return blocks[dynamics::index_of(block)]; }
  int unstable_count() const;
  double largest_modulus() const;
  /// The least distance from the circle of a multiplier that is not neutral, and at most 1.
  double clearance() const;
};

/// The solution and its spectrum as users get them; a cycle's multipliers are over a whole period.
Cycle cycle_of(const Solution& orbit, const Spectrum& spectrum);
SteadyState steady_state_of(const Solution& state, const Spectrum& spectrum);

}  // namespace morphorod::continuation
