#include "krylov/dense_solver.hpp"

#include <algorithm>
#include <map>

#include "morphorod/errors.hpp"
#include "petsc/options.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;
using petsc::check;

/// A larger solve takes far longer than its setup.
constexpr int largest_kept_size = 64;

/// To sort a Schur form costs as much as to find it, and only a restart needs that.
PetscErrorCode in_any_order(PetscScalar, PetscScalar, PetscScalar, PetscScalar, PetscInt* order, void*) {
  *order = 0;
  return petsc::success;
}

using Pool = std::map<int, std::shared_ptr<DenseSolver>>;

/// It is emptied when PETSc ends, and never later.
Pool& pool() {
  static auto* const solvers = new Pool;
  return *solvers;
}

PetscErrorCode empty_pool() {
  pool().clear();
  return petsc::success;
}

}  // namespace

std::shared_ptr<DenseSolver> DenseSolver::borrow(int size) {
  const bool reads_options = petsc::has_option_with("-eps_") || petsc::has_option_with("-st_");
  if (reads_options || size > largest_kept_size) return std::make_shared<DenseSolver>(size, reads_options);
  if (pool().empty()) check(PetscRegisterFinalize(empty_pool));
  std::shared_ptr<DenseSolver>& kept = pool()[size];
  if (kept.use_count() != 1) kept = std::make_shared<DenseSolver>(size, false);
  return kept;
}

DenseSolver::DenseSolver(int size, bool reads_options) : is_quiet_(!reads_options) {
  check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, nullptr, matrix_.out()));
  check(MatCreateVecs(matrix_, real_.out(), imaginary_.out()));
  check(EPSCreate(PETSC_COMM_SELF, solver_.out()));
  check(EPSSetOperators(solver_, matrix_, nullptr));
  check(EPSSetProblemType(solver_, EPS_NHEP));
  check(EPSSetType(solver_, EPSLAPACK));
  check(EPSSetEigenvalueComparison(solver_, in_any_order, nullptr));
  if (!reads_options) return;
  check(EPSSetWhichEigenpairs(solver_, EPS_LARGEST_MAGNITUDE));
  check(EPSSetFromOptions(solver_));
  check(EPSSetDimensions(solver_, size, size, petsc::automatic));
}

void DenseSolver::solve(const Matrix& matrix) {
  const petsc::QuietViewers quiet(is_quiet_);
  double* entries = nullptr;
  check(MatDenseGetArrayWrite(matrix_, &entries));
  std::copy_n(matrix.data(), matrix.size(), entries);
  check(MatDenseRestoreArrayWrite(matrix_, &entries));
  check(EPSSetOperators(solver_, matrix_, nullptr));
  check(EPSSolve(solver_));
  EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
  PetscInt count = 0;
  check(EPSGetConvergedReason(solver_, &reason));
  check(EPSGetConverged(solver_, &count));
  if (reason <= 0 || count < matrix.rows())
    throw SolverError("the eigenvalues of a small matrix did not converge");
}

Matrix DenseSolver::vector(int index) const {
  check(EPSGetEigenvector(solver_, index, real_, imaginary_));
  const petsc::Reading real(real_), imaginary(imaginary_);
  Matrix parts(real.view().size(), 2);
  parts << dynamics::mapped(real.view()), dynamics::mapped(imaginary.view());
  return parts;
}

}  // namespace morphorod::krylov
