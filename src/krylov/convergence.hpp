#pragma once

// When the Ritz pairs of a Krylov space meet a demand. A shortfall is the ratio of what is left to what is
// allowed.

#include <functional>

#include "krylov/ritz_pairs.hpp"

namespace morphorod::krylov {

/// So far inside the circle, a residual alone says too little.
inline constexpr double close_to_circle = 0.1;
/// No block is expected to cut a residual more than this many times, so a space grows unseen until one may
/// do.
inline constexpr double best_reduction = 4;

inline double by_modulus(std::complex<double> value) {
  return std::norm(value);
}

/// What an iteration has spent.
struct Effort {
  int products = 0;
  /// The limit of the space, as a multiple of the usual one.
  int enlargement = 1;
};

using Shortfall = std::function<double(const RitzPairs&, const Effort&)>;

/// The Ritz pairs that would be listed, and how far they are from the demand.
struct List {
  int length = 0;
  double shortfall = 0;
};
List list_of(const RitzPairs& ritz, const Demand& demand, const Effort& effort);

/// For a Ritz value that need only show its side of the circle.
double shortfall_of_side(const RitzPairs& ritz, int place, double accuracy);

/// If each cuts it by `reduction`.
int steps_to_make_up(double shortfall, double reduction);

/// The length of a list that has at least `count`, if there are so many among the first `available`, parts no
/// pair, and ends inside the circle.
int list_length(const DenseSpectrum& spectrum, int count, int available);

}  // namespace morphorod::krylov
