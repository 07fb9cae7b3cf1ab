#pragma once

#include <optional>
#include <vector>

#include "rod/rod_model.hpp"

namespace morphorod::simulation {

/// Watches how well a mesh resolves the states of a simulation, and proposes a finer one when needed.
class MeshControl {
 public:
  /// `largest_size` carries on from an earlier control of the same run.
  MeshControl(std::shared_ptr<const rod::RodModel> model, double tolerance, double largest_size = 0);

  /// Call it after each step. Throws a SolverError if no mesh of a sensible size will do.
  std::optional<rod::Mesh> observe(ConstView state);
  /// The norm of the largest state so far, against which the error is measured.
  double largest_size() const { return largest_size_; }

 private:
  std::vector<double> squared_error_by_cell() const;
  rod::Mesh finer_mesh() const;

  std::shared_ptr<const rod::RodModel> model_;
  std::vector<double> weights_;
  double allowed_;
  double largest_size_;
  long steps_ = 0;
  std::vector<std::vector<double>> recent_;
};

}  // namespace morphorod::simulation
