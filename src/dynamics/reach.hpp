#pragma once

// The distance at which a change becomes large, where not even its order of magnitude is known.

#include <cmath>
#include <limits>

namespace morphorod::dynamics {

inline constexpr double infinite = std::numeric_limits<double>::infinity();
/// A search for a scale moves by this factor, at most so many times, and then halves its bracket.
inline constexpr double search_factor = 16;
inline constexpr int search_moves = 10;
inline constexpr int search_halvings = 8;

/// The least distance at which `change` reaches 1, searched from `start`; infinite if it never does.
template <class Change>
double reach_of(double start, Change change) {
  double near = start, far = start;
  if (change(start) < 1) {
    int moves = 0;
    for (; moves < search_moves && change(far *= search_factor) < 1; ++moves) near = far;
    if (moves == search_moves) return infinite;
  } else {
    for (int moves = 0; moves < search_moves && !(change(near /= search_factor) < 1); ++moves) far = near;
  }
  for (int halving = 0; halving < search_halvings; ++halving) {
    const double middle = std::sqrt(near * far);
    (change(middle) < 1 ? near : far) = middle;
  }
  return near;
}

}  // namespace morphorod::dynamics
