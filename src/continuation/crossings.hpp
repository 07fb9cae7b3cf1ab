#pragma once

// What the multipliers do between samples.

#include <optional>
#include <vector>

#include "continuation/sample.hpp"

namespace morphorod::continuation {

/// A multiplier that passes the unit circle between two samples. Ranked ones of a conjugate pair both appear,
/// since they may be real at either sample.
struct Crossing {
  Block block;
  Multiplier from, to;
  /// Its place by falling modulus when it crosses; absent if another crosses the other way.
  std::optional<int> rank;

  bool outward() const { return is_outside(to); }
};

Multiplier nearest(const std::vector<Multiplier>& values, Multiplier target);

/// Follows each multiplier to its partner, so that crossings which cancel in the count are seen too.
std::vector<Crossing> crossings(const Spectrum& from, const Spectrum& to);

/// True if the crossings between two samples cannot be told apart: they go opposite ways, a fold may be among
/// branch points, or multipliers collide near the circle.
bool is_tangled(const Spectrum& from, const Spectrum& to);

/// The largest move of a multiplier, in units of what its distance from the circle allows in one step.
double spectral_move(const Spectrum& from, const Spectrum& to);

/// An arclength at which a multiplier may have crossed the circle and come back, unseen by three samples.
std::optional<double> hidden_excursion(const Sample& first, const Sample& middle, const Sample& last);

}  // namespace morphorod::continuation
