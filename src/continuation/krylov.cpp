#include "continuation/krylov.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>

#include "morphorod/errors.hpp"
#include "petsc/linear_map.hpp"

namespace morphorod::continuation {

using dynamics::mapped;
using dynamics::Vector;
using petsc::check;

namespace {

using Eigensolver = petsc::Handle<EPS, EPSDestroy>;

constexpr int most_linear_iterations = 400;
/// Up to this size a dense solve is cheap, and unlike a Krylov space it sees repeated eigenvalues.
constexpr int largest_dense_size = 60;

std::vector<Eigenpair> converged_pairs(EPS solver, Mat matrix, int most) {
  PetscInt count = 0;
  check(EPSGetConverged(solver, &count));
  petsc::Vector real, imaginary;
  check(MatCreateVecs(matrix, real.out(), imaginary.out()));
  std::vector<Eigenpair> pairs;
  for (PetscInt i = 0; i < count; ++i) {
    double real_part = 0;
    double imaginary_part = 0;
    check(EPSGetEigenpair(solver, i, &real_part, &imaginary_part, real, imaginary));
    const std::complex value(real_part, imaginary_part);
    const bool completes_pair = i > 0 && imaginary_part != 0 && value == std::conj(pairs.back().value);
    if (i >= most && !completes_pair && std::abs(pairs.back().value) < 1) break;
    pairs.push_back({value, mapped(petsc::Reading(real).view()), mapped(petsc::Reading(imaginary).view())});
  }
  return pairs;
}

Eigensolver make_eigensolver(Mat matrix, EPSType type) {
  Eigensolver solver;
  check(EPSCreate(PETSC_COMM_SELF, solver.out()));
  check(EPSSetOperators(solver, matrix, nullptr));
  check(EPSSetProblemType(solver, EPS_NHEP));
  check(EPSSetType(solver, type));
  check(EPSSetWhichEigenpairs(solver, EPS_LARGEST_MAGNITUDE));
  return solver;
}

std::vector<Eigenpair> dense_eigenpairs(int size, const Action& action, int most) {
  dynamics::Matrix columns(size, size);
  for (int j = 0; j < size; ++j) {
    const Vector unit = Vector::Unit(size, j);
    action(dynamics::entries(unit), dynamics::entries(columns.col(j)));
  }
  if (!columns.allFinite()) throw SolverError("the linearised equations are singular");
  petsc::Handle<Mat, MatDestroy> matrix;
  check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, columns.data(), matrix.out()));
  const Eigensolver solver = make_eigensolver(matrix, EPSLAPACK);
  check(EPSSolve(solver));
  return converged_pairs(solver, matrix, most);
}

PetscErrorCode weigh_residual(EPS, PetscScalar real, PetscScalar imaginary, PetscReal residual,
                              PetscReal* error, void* context) {
  const auto& demand = *static_cast<const EigenvalueDemand*>(context);
  const double modulus = std::hypot(real, imaginary);
  const double allowed =
      std::max(demand.accuracy * std::max(modulus, 1.0), demand.inside_slack * (1 - modulus));
  *error = residual * demand.accuracy / allowed;
  return 0;
}

}  // namespace

std::optional<Vector> solve_linear(const Action& action, const Vector& right, double accuracy) {
  Vector solution = Vector::Zero(right.size());
  if (!right.allFinite()) return std::nullopt;
  if (right.norm() <= accuracy) return solution;

  const petsc::LinearMap matrix(static_cast<int>(right.size()), action);
  petsc::Vector right_side, unknowns;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, right.size(), right.data(), right_side.out()));
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, right.size(), solution.data(), unknowns.out()));
  petsc::Handle<KSP, KSPDestroy> solver;
  PC preconditioner = nullptr;
  check(KSPCreate(PETSC_COMM_SELF, solver.out()));
  check(KSPSetOptionsPrefix(solver, "shooting_"));
  check(KSPSetOperators(solver, matrix, matrix));
  check(KSPSetType(solver, KSPGMRES));
  check(KSPGMRESSetRestart(solver, most_linear_iterations / 2));
  check(KSPGMRESSetCGSRefinementType(solver, KSP_GMRES_CGS_REFINE_ALWAYS));
  check(KSPGetPC(solver, &preconditioner));
  check(PCSetType(preconditioner, PCNONE));
  check(KSPSetTolerances(solver, 1e-13, accuracy, PETSC_DEFAULT, most_linear_iterations));
  check(KSPSetFromOptions(solver));
  check(KSPSolve(solver, right_side, unknowns));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver, &reason));
  if (reason < 0) return std::nullopt;
  return solution;
}

std::vector<Eigenpair> all_eigenpairs(int size, const Action& action) {
  return dense_eigenpairs(size, action, size);
}

std::vector<Eigenpair> outer_eigenpairs(int size, const Action& action, EigenvalueDemand demand) {
  if (size <= largest_dense_size) return dense_eigenpairs(size, action, demand.count);
  const petsc::LinearMap matrix(size, action);
  // A larger space helps both where many eigenvalues lie outside and where they crowd together.
  for (int count = demand.count, space = 2 * count + 12;; space *= 2) {
    space = std::min(space, size);
    const Eigensolver solver = make_eigensolver(matrix, EPSKRYLOVSCHUR);
    check(EPSSetDimensions(solver, count, space, PETSC_DEFAULT));
    check(EPSSetTolerances(solver, demand.accuracy, 8));
    check(EPSSetConvergenceTestFunction(solver, weigh_residual, &demand, nullptr));
    check(EPSSetFromOptions(solver));
    check(EPSSolve(solver));
    auto pairs = converged_pairs(solver, matrix, count);
    const bool enough = static_cast<int>(pairs.size()) >= count;
    if (enough && std::abs(pairs.back().value) < 1) return pairs;
    if (space >= std::min(size, 300)) throw SolverError("the Floquet multipliers did not converge");
    if (enough) count = std::min(static_cast<int>(pairs.size()) + 2, space);
  }
}

}  // namespace morphorod::continuation
