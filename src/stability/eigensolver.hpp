#pragma once

#include <optional>
#include <vector>

#include "stability/census.hpp"
#include "stability/pencil.hpp"

namespace morphorod::stability {

/// Enough cells for a first look at the leading modes.
int coarse_cells(const PlaneProblem& problem);

/// SLEPc's estimates, on a grid of `cells`, of the `count` eigenvalues deepest in `region`, of which it
/// returns one of each conjugate pair. Fewer come back if the pile-up stalls it.
std::vector<Complex> deepest_eigenvalues(const PlaneProblem& problem, const Region& region, int count,
                                         int cells);

struct GridMode {
  Complex omega;
  ModeShape shape;
};

/// SLEPc's eigenvalue nearest to `root` on a grid of `cells`, with its mode at `points` points.
std::optional<GridMode> nearest_mode(const PlaneProblem& problem, const Root& root, int cells, int points);

}  // namespace morphorod::stability
