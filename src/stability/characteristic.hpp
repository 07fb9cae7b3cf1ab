#pragma once

#include <array>

#include "stability/plane_problem.hpp"
#include "stability/wavenumbers.hpp"

namespace morphorod::stability {

/// The determinant of the boundary conditions at one omega. Its zeros are the eigenvalues, it is analytic
/// except at omega = -1, and it is 1 at omega = 0 if there is no follower force.
/// It is a sum of six terms, one for each pair of wavenumbers. All values are divided by exp(log_scale).
struct Characteristic {
  Complex value;
  Complex slope;                     ///< in omega
  std::array<Complex, 3> gradient;   ///< in log(sigma), chi and follower
  std::array<Complex, 6> terms;      ///< they add up to `value`
  std::array<Complex, 6> exponents;  ///< the slopes in omega of the terms' exponents
  double log_scale = 0;
};

/// `wavenumbers` holds those of a nearby evaluation, if any, and receives this one's by falling real part.
Characteristic characteristic(const PlaneProblem& problem, Complex omega, Wavenumbers& wavenumbers);

}  // namespace morphorod::stability
