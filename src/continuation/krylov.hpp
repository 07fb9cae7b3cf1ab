#pragma once

// PETSc's GMRES and SLEPc's eigensolvers for maps known by their action.

#include <complex>
#include <functional>
#include <optional>
#include <vector>

#include "dynamics/algebra.hpp"

namespace morphorod::continuation {

using Action = std::function<void(ConstView input, View output)>;

/// Solves action(x) = right to a residual of `accuracy`, or gives up. Options have the prefix -shooting_.
std::optional<dynamics::Vector> solve_linear(const Action& action, const dynamics::Vector& right,
                                             double accuracy);

struct Eigenpair {
  std::complex<double> value;
  dynamics::Vector real, imaginary;
};

/// All eigenpairs by falling modulus, from the assembled matrix.
std::vector<Eigenpair> all_eigenpairs(int size, const Action& action);

/// How well eigenvalues are wanted.
struct EigenvalueDemand {
  int count = 4;            ///< at least so many, and always some inside the unit circle
  double accuracy = 1e-8;   ///< of residuals on and outside the circle
  double inside_slack = 0;  ///< residual allowed for each unit of distance inside the circle
};

/// The eigenpairs of largest modulus, by falling modulus. SolverError if they do not converge.
std::vector<Eigenpair> outer_eigenpairs(int size, const Action& action, EigenvalueDemand demand);

}  // namespace morphorod::continuation
