#pragma once

#include <functional>

#include "dynamics/algebra.hpp"
#include "dynamics/bdf_solver.hpp"

namespace morphorod::dynamics {

/// The order of the formula for orbits: 6, or that of the solver option -ts_bdf_order.
int formula_order();

/// Equal BDF steps from a full history, so that no start-up lowers the order.
class UniformStepper {
 public:
  /// What the stepper tells its user about step number `step` of one `advance`.
  struct Listener {
    /// Where to factorise the step's Jacobian.
    std::function<Linearisation*(int step)> workspace;
    /// The instant of that Jacobian; the last call for a step counts.
    std::function<void(int step, const Instant&)> linearised;
    std::function<BdfSolver::StepTime(int step)> step_time;
  };

  explicit UniformStepper(std::shared_ptr<const Model> model);

  /// The order of the formula, which is also the length of a history.
  int order() const { return order_; }

  /// A stiff model magnifies small errors of the state, and its Jacobian is only as good as the residual
  /// where it was taken. Newton's method goes on until that residual is this small beside the state.
  double residual_limit = 1e-2;
  /// Raised to each such residual at which a step has kept its Jacobian.
  double largest_residual = 0;

  /// The first `order()` columns of `states` are the history. The others are guesses, and are replaced by
  /// the steps that follow it. False if a step failed.
  bool advance(ConstView parameters, double time_step, Matrix& states, const Listener& listener);

 private:
  void guess(Vec state);
  void keep_step();
  bool is_last_update(const BdfSolver::Iterate& iterate);

  BdfSolver solver_;
  int order_ = 0;

  // For the callbacks, during `advance`.
  Matrix* states_ = nullptr;
  const Listener* listener_ = nullptr;
  double time_step_ = 0;
  int column_ = 0;
  bool linearised_ = false;
  bool diverged_ = false;
  double sufficient_update_ = 0, last_update_ = 0;
  Vector correction_, earlier_correction_;
};

}  // namespace morphorod::dynamics
