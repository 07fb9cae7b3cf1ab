#pragma once

// SLEPc's eigensolvers for maps known by their action.

#include <complex>
#include <vector>

#include "continuation/linear_solver.hpp"

namespace morphorod::continuation {

struct Eigenpair {
  std::complex<double> value;
  dynamics::Vector real, imaginary;
  double residual = 0;
};

/// All eigenpairs by falling modulus, from the assembled matrix.
std::vector<Eigenpair> all_eigenpairs(int size, const Action& action);

/// How well eigenvalues are wanted.
struct EigenvalueDemand {
  int count = 4;            ///< so many if they converge readily, and always some inside the unit circle
  double accuracy = 1e-8;   ///< of residuals on and outside the circle
  double inside_slack = 0;  ///< residual allowed for each unit of distance inside the circle
};

/// The eigenpairs of largest modulus, by falling modulus. SolverError if they do not converge.
std::vector<Eigenpair> outer_eigenpairs(int size, const Action& action, EigenvalueDemand demand);

/// The eigenpair nearest to `target`, which lies in the upper half-plane outside most of the spectrum.
/// `start` may be empty. SolverError if it does not converge.
Eigenpair nearest_eigenpair(int size, const Action& action, std::complex<double> target, double accuracy,
                            const dynamics::Vector& start);

}  // namespace morphorod::continuation
