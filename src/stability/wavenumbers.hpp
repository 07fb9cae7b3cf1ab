#pragma once

#include <array>

#include "stability/plane_problem.hpp"

namespace morphorod::stability {

/// The four k for which exp(k s) solves the equations; all zero while unknown.
using Wavenumbers = std::array<Complex, 4>;

/// Solves k^4 + p k^3 + follower k^2 + q = 0, starting from `roots` if they are known.
void solve_dispersion(Complex p, double follower, Complex q, Wavenumbers& roots);

}  // namespace morphorod::stability
