#pragma once

// The processor's widest vector of numbers.

#include <cstring>

namespace morphorod::dynamics {

#ifdef __AVX512F__
inline constexpr int lane_count = 8;
#else
inline constexpr int lane_count = 4;
#endif

using Lanes = double __attribute__((vector_size(lane_count * sizeof(double))));

/// From and to memory of any alignment.
inline Lanes load_lanes(const double* numbers) {
  Lanes lanes;
  std::memcpy(&lanes, numbers, sizeof lanes);
  return lanes;
}
inline void store_lanes(Lanes lanes, double* numbers) {
  std::memcpy(numbers, &lanes, sizeof lanes);
}

}  // namespace morphorod::dynamics
