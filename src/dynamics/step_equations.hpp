#pragma once

#include <memory>
#include <string>

#include "dynamics/bdf_solver.hpp"
#include "dynamics/error_norm.hpp"

namespace morphorod::dynamics {

/// A model as Newton's method sees it within an adaptive time step. The iteration ends by the norm of the
/// error test, and a SolverError from the model fails only the attempt in hand.
///
/// Every step factorises anew, and keeps its factors while they converge fast. With the rod's index-2 twist,
/// those of even the last step do not converge.
class StepEquations final : public Model {
 public:
  /// `time_scale` tells which steps are short.
  StepEquations(std::shared_ptr<const Model> model, double tolerance, double time_scale);

  /// Takes over the convergence test. Call it once the user's options are read; `-snes_stol` applies.
  void control(BdfSolver& solver);
  ErrorNorm& norm() { return norm_; }
  /// What the model last threw, if anything since the last call.
  std::string take_fault();

  Layout layout() const override { return model_->layout(); }
  Grid grid() const override { return model_->grid(); }
  std::vector<std::string> parameter_names() const override { return model_->parameter_names(); }
  void residual(const Instant& at, View result) const override;
  std::unique_ptr<Linearisation> linearisation(Block block) const override;

 private:
  class Jacobian;

  template <class Work>
  void attempt(Work&& work) const;
  bool is_last_update(const BdfSolver::Iterate& iterate);

  std::shared_ptr<const Model> model_;
  ErrorNorm norm_;
  double time_scale_;
  double sufficient_update_ = 0;  ///< in `norm_`, for a step that is not short

  // The state of the iteration, which PETSc reaches through the constant interface of a model.
  bool keeps_factors_ = false;
  double last_update_ = 0;
  mutable bool failed_ = false;
  mutable double shift_ = 0;
  mutable std::string fault_;
};

}  // namespace morphorod::dynamics
