#pragma once

// A check that shares no numerics with the library: one Legendre polynomial for the whole rod, and LAPACK.

#include <vector>

#include "stability/sweep.hpp"

namespace morphorod::test {

/// The eigenvalues with no negative frequency, in the rod's unit of time, by falling growth.
std::vector<stability::Complex> dense_spectrum(const stability::PlaneProblem& problem);

/// Fails the running test unless `leading` is the dense spectrum's leading eigenvalue.
void expect_dense_agreement(const stability::PlaneProblem& problem, const stability::Eigenvalue& leading);

/// Whether stability, the leading mode or its kind changes between two neighbouring points.
bool is_transition(const stability::Eigenvalue& a, const stability::Eigenvalue& b);

}  // namespace morphorod::test
