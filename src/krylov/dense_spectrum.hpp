#pragma once

// SLEPc's eigensolver for a small matrix: a model's own, or its projection on a Krylov space.

#include <complex>
#include <functional>
#include <memory>
#include <vector>

#include "dynamics/algebra.hpp"

namespace morphorod::krylov {

/// Eigenvalues with a larger rank come first. Conjugates have the same.
using Ranking = std::function<double(std::complex<double>)>;

class DenseSolver;

class DenseSpectrum {
 public:
  /// The options -eps_* apply. SolverError if the matrix is not finite, or its eigenvalues do not converge.
  DenseSpectrum(dynamics::Matrix matrix, Ranking ranking);

  int size() const { return static_cast<int>(values_.size()); }
  /// By falling rank. Of a pair, the one in the upper half-plane comes first.
  std::complex<double> value(int place) const { return values_[place].first; }
  /// The real and imaginary parts of a unit eigenvector.
  dynamics::Matrix vector(int place) const;
  /// How many times a small change of the matrix may move the eigenvalue.
  double condition(int place) const;
  /// A bound on the norm of (I - A)^-1, for this matrix A.
  double amplification() const;
  /// An orthonormal basis for so many leading eigenvalues, or one fewer if that would part a pair.
  dynamics::Matrix invariant_subspace(int count) const;

 private:
  dynamics::Matrix entries_;
  Ranking ranking_;
  std::shared_ptr<DenseSolver> solver_;
  std::vector<std::pair<std::complex<double>, int>> values_;  // each with SLEPc's index
};

}  // namespace morphorod::krylov
