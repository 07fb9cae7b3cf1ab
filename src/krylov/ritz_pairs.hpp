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
  RitzPairs(const KrylovSpace& space, const Ranking& ranking, std::vector<Value> earlier)
      : spectrum(space.projection(), ranking), space_(space), earlier_(std::move(earlier)) {}

  double modulus(int place) const { return std::abs(spectrum.value(place)); }
  double residual(int place) const;
  /// From its condition number, and from how far it has moved since the last look. Infinite if the space is
  /// so small that this takes a second look.
  double error(int place) const;
  /// Those whose residuals have been asked for.
  const std::vector<Value>& seen() const { return seen_; }

  /// A real basis for the leading ones: of a pair, the two parts.
  dynamics::Matrix basis(int count) const;
  /// From such a basis.
  Eigenpair pair(int place, const dynamics::Matrix& basis) const;

  const DenseSpectrum spectrum;

 private:
  const KrylovSpace& space_;
  std::vector<Value> earlier_;
  mutable std::vector<Value> seen_;
};

}  // namespace morphorod::krylov
