#pragma once

#include <functional>
#include <vector>

#include "dynamics/algebra.hpp"
#include "dynamics/lanes.hpp"

namespace morphorod::krylov {

using dynamics::Panel;

/// A block has a vector for each of the processor's lanes.
inline constexpr int block_width = dynamics::lane_count;

/// A square matrix known by what it does to a block of vectors, in place.
using BlockAction = std::function<void(Panel& vectors)>;

/// An orthonormal basis V of a block Krylov space of A, with A V = V H + (the next block) G. A vector that
/// adds nothing to the space is kept as zeros.
class BlockArnoldi {
 public:
  BlockArnoldi(BlockAction action, Panel start);

  /// Applies A to the next block.
  void grow();
  /// Shrinks the space to an invariant subspace of H, given by orthonormal columns.
  void restart(const dynamics::Matrix& invariant);

  int dimension() const { return static_cast<int>(coefficients_.cols()); }
  /// H and G.
  auto projection() const { return coefficients_.topRows(dimension()); }
  auto remainder() const { return coefficients_.bottomRows(block_width); }
  /// For each starting vector of length 1, the part of its k-th image that the space of k blocks lacks. An
  /// eigenvector on the unit circle that the space has missed keeps about its share of the vector in there.
  auto unseen() const { return unseen_.colwise().norm(); }
  /// V times these.
  dynamics::Matrix expanded(const dynamics::Matrix& coordinates) const;

 private:
  /// Orthonormalises a block and adds it to the basis. Returns its coordinates.
  dynamics::Matrix append(Panel block);
  Panel combined(const dynamics::Matrix& coordinates, Eigen::Index first_column) const;

  BlockAction action_;
  std::vector<Panel> basis_;
  dynamics::Matrix coefficients_;
  dynamics::Matrix unseen_;  // in the coordinates of the next block
};

}  // namespace morphorod::krylov
