#include "dynamics/bdf_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "dynamics/algebra.hpp"
#include "grid/sparse_solver.hpp"
#include "petsc/options.hpp"

namespace morphorod::dynamics {

using petsc::check;
using petsc::guarded;
using petsc::Reading;
using petsc::Writing;

namespace {

/// From a good guess Newton's method needs a few iterations; beyond these a shorter step is cheaper.
constexpr int most_newton_iterations = 12;
/// Only an exact guess is accepted for its residual alone.
constexpr double vanishing_residual = 1e-50;

bool all_finite(ConstView values) {
  return (0 * mapped(values)).sum() == 0;
}

/// An iterate that is not finite must fail the step, which is then cut. A debug PETSc would raise an error.
PetscErrorCode residual_of_iterate(SNES newton, Vec iterate, Vec result) {
  return guarded([&] {
    if (all_finite(Reading(iterate).view())) return check(SNESComputeFunction(newton, iterate, result));
    std::ranges::fill(Writing(result).view(), std::numeric_limits<double>::quiet_NaN());
  });
}

/// Runs before each iteration, since setting SNES up resets the function that its line search calls.
PetscErrorCode screen_iterates(SNES newton, PetscInt) {
  return guarded([&] {
    PetscBool preconditioned = PETSC_FALSE;
    check(SNESHasNPC(newton, &preconditioned));
    if (preconditioned) return;  // the line search may then need another function
    SNESLineSearch line_search = nullptr;
    check(SNESGetLineSearch(newton, &line_search));
    check(SNESLineSearchSetFunction(line_search, residual_of_iterate));
  });
}

SNES newton_of(TS ts) {
  SNES newton = nullptr;
  check(TSGetSNES(ts, &newton));
  return newton;
}

KSP linear_solver_of(TS ts) {
  KSP linear = nullptr;
  check(SNESGetKSP(newton_of(ts), &linear));
  return linear;
}

PC preconditioner_of(TS ts) {
  PC preconditioner = nullptr;
  check(KSPGetPC(linear_solver_of(ts), &preconditioner));
  return preconditioner;
}

}  // namespace

BdfSolver::BdfSolver(std::shared_ptr<const Model> model, int order)
    : model_(std::move(model)), own_jacobian_(model_->linearisation(Block::own)) {
  const Grid grid = model_->grid();
  has_sparse_form_ = grid.stencil_width > 0;
  grid_ = grid::make_dmda(model_->layout(), grid);
  check(DMCreateGlobalVector(grid_, state_.out()));
  check(TSCreate(PETSC_COMM_SELF, ts_.out()));
  check(TSSetDM(ts_, grid_));
  check(TSSetType(ts_, TSBDF));
  check(TSBDFSetOrder(ts_, order));
  check(TSSetEquationType(ts_, TS_EQ_IMPLICIT));
  check(TSSetSolution(ts_, state_));
  check(TSSetIFunction(ts_, nullptr, form_residual, this));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  use_matrix_free_jacobian();

  SNES newton = newton_of(ts_);
  SNESLineSearch line_search = nullptr;
  check(SNESSetType(newton, SNESNEWTONLS));
  check(SNESSetTolerances(newton, vanishing_residual, 0, newton_update, most_newton_iterations,
                          petsc::unchanged));
  check(SNESSetDivergenceTolerance(newton, petsc::unlimited));
  check(SNESGetLineSearch(newton, &line_search));
  check(SNESLineSearchSetType(line_search, SNESLINESEARCHBASIC));
  check(SNESSetUpdate(newton, screen_iterates));
}

void BdfSolver::use_matrix_free_jacobian() {
  const int size = model_->layout().size();
  check(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, this, matrix_.out()));
  check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  check(TSSetIJacobian(ts_, matrix_, matrix_, form_jacobian, this));
  check(KSPSetType(linear_solver_of(ts_), KSPPREONLY));
  PC preconditioner = preconditioner_of(ts_);
  check(PCSetType(preconditioner, PCSHELL));
  check(PCShellSetName(preconditioner, "the model's direct solver"));
  check(PCShellSetContext(preconditioner, this));
  check(PCShellSetApply(preconditioner, precondition));
}

void BdfSolver::use_assembled_jacobian() {
  const int size = model_->layout().size();
  check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, nullptr, matrix_.out()));
  check(TSSetIJacobian(ts_, matrix_, matrix_, form_jacobian, this));
  assembled_ = true;
}

void BdfSolver::read_options() {
  quiet_ = petsc::QuietViewers::is_possible();
  if (quiet_) return;
  check(TSSetFromOptions(ts_));
  if (has_sparse_form_ && grid::user_asks_for_lu()) {
    use_matrix_free_jacobian();
    return check(PCShellSetName(preconditioner_of(ts_), "LU factors of the DMDA's sparse Jacobian"));
  }
  PetscBool own_preconditioner = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(preconditioner_of(ts_)), PCSHELL,
                               &own_preconditioner));
  if (!own_preconditioner) use_assembled_jacobian();
}

double BdfSolver::end_iteration_by(std::function<bool(const Iterate&)> is_last) {
  SNES newton = newton_of(ts_);
  double sufficient_update = 0;
  check(SNESGetTolerances(newton, nullptr, nullptr, &sufficient_update, nullptr, nullptr));
  PetscBool has_line_search = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(newton), SNESNEWTONLS, &has_line_search));
  if (!has_line_search) return sufficient_update;

  is_last_ = std::move(is_last);
  check(SNESSetTolerances(newton, petsc::unchanged, petsc::unchanged, 0, petsc::unchanged, petsc::unchanged));
  SNESLineSearch line_search = nullptr;
  check(SNESGetLineSearch(newton, &line_search));
  check(SNESLineSearchSetPostCheck(
      line_search,
      [](SNESLineSearch search, Vec, Vec update, Vec state, PetscBool*, PetscBool*, void* self) {
        return guarded([&] {
          auto& solver = *static_cast<BdfSolver*>(self);
          Vec residual = nullptr;
          PetscInt number = 0;
          check(SNESLineSearchGetVecs(search, nullptr, &residual, nullptr, nullptr, nullptr));
          check(SNESGetIterationNumber(newton_of(solver.ts_), &number));
          solver.converged_ = solver.is_last_({static_cast<int>(number), Reading(update).view(),
                                               Reading(state).view(), Reading(residual).view()});
        });
      },
      this));
  check(SNESSetConvergenceTest(
      newton,
      [](SNES solver, PetscInt count, PetscReal state, PetscReal update, PetscReal residual,
         SNESConvergedReason* reason, void* self) {
        if (!std::exchange(static_cast<BdfSolver*>(self)->converged_, false))
          return SNESConvergedDefault(solver, count, state, update, residual, reason, nullptr);
        *reason = SNES_CONVERGED_SNORM_RELATIVE;
        return petsc::success;
      },
      this, nullptr));
  return sufficient_update;
}

void BdfSolver::assemble(Mat matrix) const {
  const std::size_t size = model_->layout().size();
  std::vector<double> change(size), rate_change(size);
  double* entries = nullptr;
  check(MatDenseGetArray(matrix, &entries));
  for (std::size_t j = 0; j < size; ++j) {
    change[j] = 1;
    rate_change[j] = shift_;
    jacobian().apply(change, rate_change, {entries + j * size, size});
    change[j] = rate_change[j] = 0;
  }
  check(MatDenseRestoreArray(matrix, &entries));
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

Instant BdfSolver::instant(double time, ConstView state, ConstView rate) {
  if (!step_time) return {time, state, rate, parameters};
  if (step_time->pace == 1) return {step_time->time, state, rate, parameters};
  rate_.resize(rate.size());
  writable(rate_) = mapped(rate) / step_time->pace;
  return {step_time->time, state, rate_, parameters};
}

PetscErrorCode BdfSolver::form_residual(TS, PetscReal time, Vec state, Vec rate, Vec result, void* self) {
  return guarded([&] {
    auto& solver = *static_cast<BdfSolver*>(self);
    if (solver.accept_any_state || solver.converged_) return check(VecZeroEntries(result));
    solver.model_->residual(solver.instant(time, Reading(state).view(), Reading(rate).view()),
                            Writing(result).view());
  });
}

PetscErrorCode BdfSolver::form_jacobian(TS, PetscReal time, Vec state, Vec rate, PetscReal shift, Mat,
                                        Mat matrix, void* self) {
  return guarded([&] {
    auto& solver = *static_cast<BdfSolver*>(self);
    if (solver.keeps_factors && solver.keeps_factors()) return;
    solver.shift_ = solver.step_time ? shift / solver.step_time->pace : shift;
    const Reading state_entries(state), rate_entries(rate);
    const Instant at = solver.instant(time, state_entries.view(), rate_entries.view());
    solver.jacobian().factor(at, solver.shift_);
    if (solver.on_jacobian) solver.on_jacobian(at);
    if (solver.assembled_) solver.assemble(matrix);
  });
}

PetscErrorCode BdfSolver::multiply(Mat matrix, Vec change, Vec result) {
  return guarded([&] {
    BdfSolver* solver = nullptr;
    check(MatShellGetContext(matrix, &solver));
    const Reading input(change);
    std::vector<double> rate_change(input.view().begin(), input.view().end());
    for (double& entry : rate_change) entry *= solver->shift_;
    solver->jacobian().apply(input.view(), rate_change, Writing(result).view());
  });
}

PetscErrorCode BdfSolver::precondition(PC preconditioner, Vec source, Vec change) {
  return guarded([&] {
    BdfSolver* solver = nullptr;
    check(PCShellGetContext(preconditioner, &solver));
    solver->jacobian().solve(Reading(source).view(), {}, Writing(change).view());
  });
}

}  // namespace morphorod::dynamics
