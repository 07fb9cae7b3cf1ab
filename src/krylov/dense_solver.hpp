#pragma once

#include <slepceps.h>

#include <memory>

#include "dynamics/algebra.hpp"
#include "petsc/vector.hpp"

namespace morphorod::krylov {

/// SLEPc's EPS for dense matrices of one size. To set one up costs more than a small solve, so they are lent
/// again and again.
class DenseSolver {
 public:
  /// One that nobody else holds. The options -eps_* apply.
  static std::shared_ptr<DenseSolver> borrow(int size);
  DenseSolver(int size, bool reads_options);

  /// Finds all eigenvalues, in no order. SolverError if they do not converge.
  void solve(const dynamics::Matrix& matrix);
  EPS eps() const { return solver_; }
  /// The real and imaginary parts of an eigenvector.
  dynamics::Matrix vector(int index) const;

 private:
  petsc::Handle<Mat, MatDestroy> matrix_;
  petsc::Vector real_, imaginary_;
  petsc::Handle<EPS, EPSDestroy> solver_;
  bool is_quiet_;
};

}  // namespace morphorod::krylov
