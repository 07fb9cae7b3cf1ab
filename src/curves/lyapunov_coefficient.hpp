#pragma once

#include "continuation/problem.hpp"

namespace morphorod::curves {

/// At a Hopf point, a positive multiple of the first Lyapunov coefficient: negative if the point is
/// supercritical.
///
/// A small cycle of amplitude a lies where the steady state's growth rate is -(coefficient) a^2 + O(a^4).
/// Three of them give the coefficient, with no higher derivatives of the model and no adjoint. 0 if they are
/// not found. `enlargement` multiplies their usual amplitudes.
double first_lyapunov_coefficient(const continuation::Problem& problem,
                                  const continuation::Guide::Critical& hopf, double enlargement = 1);

}  // namespace morphorod::curves
