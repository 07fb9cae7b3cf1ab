#pragma once

// The outer eigenvalues of maps that are known by their action.

#include <complex>
#include <vector>

#include "krylov/block_arnoldi.hpp"

namespace morphorod::krylov {

struct Eigenpair {
  std::complex<double> value;
  dynamics::Vector real, imaginary;
  double residual = 0;
};

/// Up to this size a dense solve is cheap.
inline constexpr int largest_dense_size = 150;

/// All eigenpairs by falling modulus, from the assembled matrix.
std::vector<Eigenpair> all_eigenpairs(int size, const BlockAction& action);

/// Of those, the `count` leading ones, any more that lie outside the unit circle, and the first inside.
std::vector<Eigenpair> dense_outer_eigenpairs(int size, const BlockAction& action, int count);

/// How well eigenvalues are wanted.
struct Demand {
  int count = 4;               ///< so many if they converge readily
  double accuracy = 1e-8;      ///< of residuals on the unit circle
  double slack = 0;            ///< residual allowed for each unit of distance from it
  double largest_outside = 0;  ///< relative residual up to which the slack applies outside
  /// If set, all outside the circle and one inside are wanted, however many; otherwise no fewer than `count`.
  bool all_outside = true;
  /// If set, the start holds all that are wanted, since a map close by has been searched for others.
  bool tracks = false;
  /// Otherwise the search goes on until it would have shown an eigenvector on the circle that has this share
  /// of its usual part in the random vectors.
  double least_seen_share = 0.05;
  /// After so many products, the list may end with this many eigenvalues inside the circle.
  int patience = 36, least_inside = 1;
  /// Inside the circle, the slack is at least this many times the distance.
  double far_slack = 0;
};

/// What one solve hands to those of maps close by.
struct DominantSubspace {
  /// The leading eigenvectors; of a pair, the two parts.
  dynamics::Matrix vectors;
  /// One for each of those, or none.
  std::vector<std::complex<double>> values = {};
};

struct OuterEigenpairs {
  std::vector<Eigenpair> pairs;  ///< by falling modulus
  DominantSubspace subspace;     ///< it holds those, and may hold a few more
  /// The norm of (I - A)^-1 on the space that was searched.
  double amplification = 0;
};

/// The eigenpairs of largest modulus, from a block Krylov-Schur method that starts from `start`, which may be
/// empty, and from random vectors. Those that are only tracked, and are distinct, come from Arnoldi's method.
/// SolverError if they do not converge. If the first exceeds 1e10, the list may end outside the circle.
OuterEigenpairs outer_eigenpairs(int size, const BlockAction& action, const Demand& demand,
                                 const DominantSubspace& start);

/// The eigenpair nearest to `target`, which lies in the upper half-plane outside most of the spectrum.
/// SolverError if it does not converge.
Eigenpair nearest_eigenpair(int size, const BlockAction& action, std::complex<double> target, double accuracy,
                            const dynamics::Matrix& subspace);

}  // namespace morphorod::krylov
