#pragma once

#include <vector>

#include "stability/census.hpp"

namespace morphorod::stability {

/// Eigenvalues closer than this to Re omega = -1 are not told apart from the pile-up there.
inline constexpr double pile_up_width = 1e-6;

/// Appends the eigenvalues in `region` that `roots` lacks, until a census finds none missing.
Pace complete(const PlaneProblem& problem, const Region& region, Roots& roots);

/// Sorts `roots` by falling growth, and returns those that can lead: all but the creep and the pile-up.
std::vector<const Root*> contenders(const PlaneProblem& problem, Roots& roots);

struct Certificate {
  double edge = 0;
  Pace pace;
};

/// Makes `roots`, which may come with some, hold every eigenvalue to the right of the certificate's edge and
/// no other. That edge lies well to the left of the first `count` contenders, or else at the pile-up.
Certificate find_rightmost(const PlaneProblem& problem, int count, Roots& roots);

}  // namespace morphorod::stability
