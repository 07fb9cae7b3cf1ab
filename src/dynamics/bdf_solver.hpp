#pragma once

#include <petscdm.h>
#include <petscts.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "morphorod/model.hpp"
#include "petsc/vector.hpp"

namespace morphorod::dynamics {

/// PETSc's TS BDF on a DMDA for one model, with the model's own factorisation as the preconditioner.
/// The owner sets up `ts()`, calls `read_options` and steps it.
class BdfSolver {
 public:
  /// Newton's method ends with an update of this relative size, which leaves an error near its square.
  static constexpr double newton_update = 1e-6;

  BdfSolver(std::shared_ptr<const Model> model, int order);
  BdfSolver(const BdfSolver&) = delete;
  BdfSolver& operator=(const BdfSolver&) = delete;

  /// Applies the user's PETSc options, which win over everything set so far.
  void read_options();

  /// An update of Newton's method, the state that it has led to, and the residual that it came from.
  struct Iterate {
    int number;
    ConstView update, state, residual;
  };
  /// Lets `is_last` end the iteration, which saves the residual after the last update. Call it once the
  /// options are read. Returns the relative update that -snes_stol calls small enough. Another method that
  /// the user asks for keeps its own test.
  double end_iteration_by(std::function<bool(const Iterate&)> is_last);
  /// True if no option asks to view a solve.
  bool is_quiet() const { return quiet_; }

  TS ts() const { return ts_; }
  Vec state() const { return state_; }
  const Model& model() const { return *model_; }

  std::vector<double> parameters;
  /// Where the next Jacobians are factorised; the solver's own if null.
  Linearisation* workspace = nullptr;
  /// Told of each instant at which a Jacobian has been factorised.
  std::function<void(const Instant&)> on_jacobian;
  /// If set, it says whether an iteration may keep the last factors.
  std::function<bool()> keeps_factors;
  /// While set, the equations count as solved by any state. This is how a history enters TSBDF.
  bool accept_any_state = false;

  /// The model's time at the end of a step, and its rate against PETSc's.
  struct StepTime {
    double time = 0;
    double pace = 1;
  };
  /// Set where PETSc's time is not the model's.
  std::optional<StepTime> step_time;

 private:
  Linearisation& jacobian() const { return workspace != nullptr ? *workspace : *own_jacobian_; }
  /// The model's arguments for PETSc's. Valid until the next call.
  Instant instant(double time, ConstView state, ConstView rate);
  void use_matrix_free_jacobian();
  void use_assembled_jacobian();
  void assemble(Mat matrix) const;

  static PetscErrorCode form_residual(TS, PetscReal time, Vec state, Vec rate, Vec result, void* self);
  static PetscErrorCode form_jacobian(TS, PetscReal time, Vec state, Vec rate, PetscReal shift, Mat,
                                      Mat matrix, void* self);
  static PetscErrorCode multiply(Mat matrix, Vec change, Vec result);
  static PetscErrorCode precondition(PC preconditioner, Vec source, Vec change);

  std::shared_ptr<const Model> model_;
  std::unique_ptr<Linearisation> own_jacobian_;
  double shift_ = 0;
  std::vector<double> rate_;
  std::function<bool(const Iterate&)> is_last_;
  bool assembled_ = false, has_sparse_form_ = false, quiet_ = false, converged_ = false;
  petsc::Handle<DM, DMDestroy> grid_;
  petsc::Vector state_;
  petsc::Handle<Mat, MatDestroy> matrix_;
  petsc::Handle<TS, TSDestroy> ts_;
};

}  // namespace morphorod::dynamics
