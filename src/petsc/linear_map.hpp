#pragma once

#include <petscmat.h>

#include <functional>
#include <span>

#include "petsc/vector.hpp"

namespace morphorod::petsc {

/// A square matrix known by its action, as a PETSc shell.
class LinearMap {
 public:
  using Action = std::function<void(std::span<const double> input, std::span<double> output)>;

  LinearMap(int size, Action action) : action_(std::move(action)) {
    check(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, this, matrix_.out()));
    check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  }
  LinearMap(const LinearMap&) = delete;
  LinearMap& operator=(const LinearMap&) = delete;

  operator Mat() const { return matrix_; }

 private:
  static PetscErrorCode multiply(Mat matrix, Vec input, Vec output) {
    return guarded([&] {
      LinearMap* self = nullptr;
      check(MatShellGetContext(matrix, &self));
      self->action_(Reading(input).view(), Writing(output).view());
    });
  }

  Action action_;
  Handle<Mat, MatDestroy> matrix_;
};

}  // namespace morphorod::petsc
