#pragma once

#include <vector>

#include "dynamics/lanes.hpp"
#include "krylov/arnoldi.hpp"

namespace morphorod::krylov {

/// A block has a vector for each of the processor's lanes.
inline constexpr int block_width = dynamics::lane_count;

/// The space of a block of vectors.
class BlockArnoldi final : public KrylovSpace {
 public:
  BlockArnoldi(BlockAction action, Panel start);

  /// Applies A to the next block.
  void grow();
  /// Shrinks the space to an invariant subspace of H, given by orthonormal columns.
  void restart(const dynamics::Matrix& invariant);

  /// For each starting vector of length 1, the part of its k-th image that the space of k blocks lacks. An
  /// eigenvector on the unit circle that the space has missed keeps about its share of the vector in there.
  auto unseen() const { return unseen_.colwise().norm(); }
  dynamics::Matrix expanded(const dynamics::Matrix& coordinates) const override;

 private:
  /// Orthonormalises a block and adds it to the basis. Returns its coordinates.
  dynamics::Matrix append(Panel block);
  Panel combined(const dynamics::Matrix& coordinates, Eigen::Index first_column) const;

  BlockAction action_;
  std::vector<Panel> basis_;
  dynamics::Matrix unseen_;  // in the coordinates of the next block
};

}  // namespace morphorod::krylov
