#pragma once

#include "krylov/dense_spectrum.hpp"
#include "krylov/eigensolver.hpp"

namespace morphorod::krylov {

/// One look at the approximate eigenpairs of a Krylov space, in their order.
class RitzPairs {
 public:
  struct Value {
    std::complex<double> value;
    double residual;
  };

  /// `earlier` are those that the last look has `seen`.
  RitzPairs(const BlockArnoldi& space, const Ranking& ranking, std::vector<Value> earlier)
      : spectrum(space.projection(), ranking), space_(space), earlier_(std::move(earlier)) {}

  double modulus(int place) const { return std::abs(spectrum.value(place)); }
  double residual(int place) const;
  /// From its condition number, and from how far it has moved since the last look. Infinite if that takes a
  /// second look.
  double error(int place) const;
  /// The most that the space has left `unseen` of so many last starting vectors.
  double unseen(int count) const { return space_.unseen().tail(count).maxCoeff(); }
  /// Those whose residuals have been asked for.
  const std::vector<Value>& seen() const { return seen_; }

  /// A real basis for the leading ones: of a pair, the two parts.
  dynamics::Matrix basis(int count) const;
  /// From such a basis.
  Eigenpair pair(int place, const dynamics::Matrix& basis) const;

  const DenseSpectrum spectrum;

 private:
  const BlockArnoldi& space_;
  std::vector<Value> earlier_;
  mutable std::vector<Value> seen_;
};

}  // namespace morphorod::krylov
