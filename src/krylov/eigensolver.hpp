#pragma once

// SLEPc's eigensolvers for maps known by their action.

#include <complex>
#include <vector>

#include "krylov/recycling_solver.hpp"

namespace morphorod::krylov {

struct Eigenpair {
  std::complex<double> value;
  dynamics::Vector real, imaginary;
  double residual = 0;
};

/// Up to this size a dense solve is cheap, and unlike a Krylov space it sees repeated eigenvalues.
inline constexpr int largest_dense_size = 150;

/// All eigenpairs by falling modulus, from the assembled matrix.
std::vector<Eigenpair> all_eigenpairs(int size, const Action& action);

/// How well eigenvalues are wanted.
struct Demand {
  int count = 4;            ///< so many if they converge readily
  double accuracy = 1e-8;   ///< of residuals on and outside the unit circle
  double inside_slack = 0;  ///< residual allowed for each unit of distance inside the circle
  /// If set, all outside the circle and one inside are wanted, however many; otherwise no fewer than `count`.
  bool all_outside = true;
};

/// What the solves of nearly the same map hand on to each other.
struct Experience {
  /// The Krylov space that was needed; 0 if the usual one served.
  int space = 0;
  /// The sum of the eigenvectors that were found, their number, and the demand that they met.
  dynamics::Vector start = {};
  int found = 0;
  Demand demand = {};
};

/// The eigenpairs of largest modulus, by falling modulus. SolverError if they do not converge.
/// If the first exceeds 1e10, the list may end outside the circle.
std::vector<Eigenpair> outer_eigenpairs(int size, const Action& action, const Demand& demand,
                                        Experience& experience);

/// As many of the `count` eigenpairs of largest modulus as converge with little effort, perhaps none.
std::vector<Eigenpair> ready_eigenpairs(int size, const Action& action, int count, double accuracy);

/// The eigenpair nearest to `target`, which lies in the upper half-plane outside most of the spectrum.
/// SolverError if it does not converge.
Eigenpair nearest_eigenpair(int size, const Action& action, std::complex<double> target, double accuracy);

}  // namespace morphorod::krylov
