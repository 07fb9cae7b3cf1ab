#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "dynamics/algebra.hpp"

namespace morphorod::krylov {

/// A square matrix known by what it does to a vector.
using Action = std::function<void(ConstView input, View output)>;

/// PETSc's GMRES for a run of similar systems of one size that are near the identity on all but a few
/// directions. What each solve learns about those preconditions the next. Options have the prefix -shooting_.
class RecyclingSolver {
 public:
  RecyclingSolver();
  ~RecyclingSolver();

  /// Solves action(x) = right to a residual of `accuracy`, or gives up.
  std::optional<dynamics::Vector> solve(const Action& action, const dynamics::Vector& right, double accuracy);
  /// Takes in what a system does to these inputs, one to a column.
  void learn(const dynamics::Matrix& inputs, const dynamics::Matrix& images);

 private:
  struct Gmres;

  void learn_pair(dynamics::Vector input, dynamics::Vector image);
  void precondition(ConstView input, View output) const;

  std::vector<dynamics::Vector> images_;           // orthonormal
  std::vector<dynamics::Vector> corrections_;      // each one's input, less itself
  std::vector<double> seen_inputs_, seen_images_;  // in the last solve
  std::unique_ptr<Gmres> gmres_;
};

}  // namespace morphorod::krylov
