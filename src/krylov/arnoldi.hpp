#pragma once

#include <functional>

#include "dynamics/algebra.hpp"

namespace morphorod::krylov {

using dynamics::Panel;

/// A square matrix known by what it does to a block of vectors, in place.
using BlockAction = std::function<void(Panel& vectors)>;

/// An orthonormal basis V of a Krylov space of A, with A V = V H + (the next vectors) G. A vector that adds
/// nothing to the space is kept as zeros.
class KrylovSpace {
 public:
  virtual ~KrylovSpace() = default;

  int dimension() const { return static_cast<int>(coefficients_.cols()); }
  /// H and G.
  auto projection() const { return coefficients_.topRows(dimension()); }
  auto remainder() const { return coefficients_.bottomRows(coefficients_.rows() - dimension()); }
  /// V times these.
  virtual dynamics::Matrix expanded(const dynamics::Matrix& coordinates) const = 0;

 protected:
  dynamics::Matrix coefficients_;
};

/// The space of one vector. For its work it reaches a higher degree than that of a block, but it cannot tell
/// equal eigenvalues apart.
class Arnoldi final : public KrylovSpace {
 public:
  Arnoldi(BlockAction action, const dynamics::Vector& start, int largest_dimension);

  void grow();
  dynamics::Matrix expanded(const dynamics::Matrix& coordinates) const override {
    return basis_.leftCols(dimension()) * coordinates;
  }

 private:
  BlockAction action_;
  dynamics::Matrix basis_;
};

}  // namespace morphorod::krylov
