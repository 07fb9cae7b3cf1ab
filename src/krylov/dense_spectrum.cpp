#include "krylov/dense_spectrum.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <limits>

#include "krylov/dense_solver.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;
using petsc::check;

/// Those ranked above the cut come first, in any order.
struct Cut {
  const Ranking& ranking;
  double least;

  static PetscErrorCode compare(PetscScalar a_real, PetscScalar a_imaginary, PetscScalar b_real,
                                PetscScalar b_imaginary, PetscInt* order, void* context) {
    const auto& cut = *static_cast<const Cut*>(context);
    *order = static_cast<PetscInt>(cut.ranking({b_real, b_imaginary}) > cut.least) -
             static_cast<PetscInt>(cut.ranking({a_real, a_imaginary}) > cut.least);
    return petsc::success;
  }
};

}  // namespace

DenseSpectrum::DenseSpectrum(Matrix matrix, Ranking ranking)
    : entries_(std::move(matrix)),
      ranking_(std::move(ranking)),
      solver_(DenseSolver::borrow(static_cast<int>(entries_.rows()))) {
  if (!entries_.allFinite()) throw SolverError("the linearised equations are singular");
  solver_->solve(entries_);
  for (int i = 0; i < entries_.rows(); ++i) {
    double real = 0, imaginary = 0;
    check(EPSGetEigenvalue(solver_->eps(), i, &real, &imaginary));
    values_.emplace_back(std::complex(real, imaginary), i);
  }
  // SLEPc lists a pair side by side, and it stays so.
  std::ranges::stable_sort(values_, std::greater(), [&](const auto& each) { return ranking_(each.first); });
}

Matrix DenseSpectrum::vector(int place) const {
  const Matrix parts = solver_->vector(values_[place].second);
  return parts / parts.norm();
}

double DenseSpectrum::condition(int place) const {
  // The left eigenvector, from the Schur form that the solver has left.
  DS schur = nullptr;
  check(EPSGetDS(solver_->eps(), &schur));
  PetscInt column = values_[place].second - (value(place).imag() < 0 ? 1 : 0), rows = 0;
  const PetscInt first = column;
  check(DSVectors(schur, DS_MAT_Y, &column, nullptr));
  check(DSGetLeadingDimension(schur, &rows));
  double* array = nullptr;
  check(DSGetArray(schur, DS_MAT_Y, &array));
  Matrix left = Matrix::Zero(entries_.rows(), 2);
  left.leftCols(column - first + 1) =
      Eigen::Map<const Matrix>(array + first * rows, rows, column - first + 1).topRows(entries_.rows());
  check(DSRestoreArray(schur, DS_MAT_Y, &array));
  const Eigen::Matrix2d products = left.transpose() * vector(place - (value(place).imag() < 0 ? 1 : 0));
  return left.norm() / std::hypot(products(0, 0) + products(1, 1), products(0, 1) - products(1, 0));
}

double DenseSpectrum::amplification() const {
  const double norm = (Matrix::Identity(size(), size()) - entries_).partialPivLu().inverse().norm();
  return std::isfinite(norm) ? norm : std::numeric_limits<double>::max();
}

Matrix DenseSpectrum::invariant_subspace(int count) const {
  const auto rows = static_cast<PetscInt>(entries_.rows());
  petsc::Handle<DS, DSDestroy> schur;
  check(DSCreate(PETSC_COMM_SELF, schur.out()));
  check(DSSetType(schur, DSNHEP));
  check(DSAllocate(schur, rows));
  check(DSSetDimensions(schur, rows, 0, 0));
  double* array = nullptr;
  check(DSGetArray(schur, DS_MAT_A, &array));
  std::copy_n(entries_.data(), entries_.size(), array);
  check(DSRestoreArray(schur, DS_MAT_A, &array));
  Cut cut{ranking_, ranking_(value(count))};
  SlepcSC order = nullptr;
  check(DSGetSlepcSC(schur, &order));
  order->comparison = Cut::compare;
  order->comparisonctx = &cut;
  std::vector<double> real(rows), imaginary(rows);
  check(DSSolve(schur, real.data(), imaginary.data()));
  check(DSSort(schur, real.data(), imaginary.data(), nullptr, nullptr, nullptr));
  if (imaginary[count - 1] > 0) --count;
  check(DSGetArray(schur, DS_MAT_Q, &array));
  Matrix basis = Eigen::Map<const Matrix>(array, rows, count);
  check(DSRestoreArray(schur, DS_MAT_Q, &array));
  return basis;
}

}  // namespace morphorod::krylov
