#pragma once

// Two multipliers near +1 or -1 that may meet on the real axis. Each then moves like a square root, which
// magnifies every error, but their sum and their product stay smooth.

#include <array>
#include <optional>

#include "continuation/spectrum.hpp"

namespace morphorod::continuation {

/// Two real multipliers a and b, or a complex pair, beside the sign s.
struct Couple {
  double sign = 1;
  std::array<Multiplier, 2> members;
  /// In the list that they came from.
  std::array<std::size_t, 2> places;

  bool is_pair() const { return !is_real(members[0]); }
  /// (a - s)(b - s), which is negative if one of them is outside the circle.
  double gap_product() const { return ((members[0] - sign) * (members[1] - sign)).real(); }
  /// ln |ab| / 2. While `gap_product` is positive, it is so if both are outside.
  double growth() const { return log_modulus(members[0] * members[1]) / 2; }
};

/// The two that are nearest to `sign`, if they are near it and are both real or a pair.
std::optional<Couple> couple_beside(const Multipliers& values, double sign);

/// True if neither member is neutral, and no other multiplier could be taken for one of them.
bool is_distinct(const Couple& couple, const Multipliers& values);

}  // namespace morphorod::continuation
