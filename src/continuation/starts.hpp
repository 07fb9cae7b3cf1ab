#pragma once

// The first samples of a branch.

#include <vector>

#include "continuation/tracer.hpp"

namespace morphorod::continuation {

/// Enough to count the unstable multipliers where a branch is born.
inline constexpr Demand origin_demand{
    .count = 2, .accuracy = 1e-5, .slack = 0.02, .largest_outside = 0.02, .tracks = true};

/// A point of the parent branch in the child's form, and the direction in which the child leaves it.
struct Departure {
  Solution origin;
  Vector direction;
  /// How many of the origin's other multipliers are outside the circle, if the child has just those too.
  std::optional<int> unstable_count = {};
};

/// That count, for the multiplier nearest to `critical` and its conjugate.
std::optional<int> other_unstable_count(const Solution& origin, const Spectrum& spectrum, Block block,
                                        Multiplier critical);

/// A problem in one parameter, whose bifurcations have names and bear branches.
class BranchProblem : public Problem {
 public:
  using Problem::Problem;

  virtual BifurcationType classify(const Located& located) const = 0;
  /// Along the critical disturbance; nothing if no solutions of this problem leave the bifurcation.
  virtual std::optional<Departure> departure(const Located& located, BifurcationType type) const = 0;
};

/// A new branch is supercritical if it lies on the side where its parent is unstable.
inline Criticality criticality_of(bool child_above, bool parent_unstable_above) {
  return child_above == parent_unstable_above ? Criticality::supercritical : Criticality::subcritical;
}

struct Birth {
  Trace trace;
  Criticality criticality = Criticality::unknown;
};

/// The branch that leaves that way. Its first samples lie so close to the origin that no multiplier crosses
/// the circle before them, and inside the bounds if any does. SolverError if there are none.
Birth depart(const Problem& problem, const Scan& scan, const Departure& departure, const Guide& guide,
             bool parent_unstable_above);

/// The branches that leave a refined bifurcation, without mirror images. SolverError if one is not found.
std::vector<Birth> switch_branch(const BranchProblem& problem, const Scan& scan, const Located& located,
                                 BifurcationType type);

/// The branch through a converged solution, heading for higher values of the parameter or for lower ones.
Trace start_from(const Problem& problem, const Scan& scan, const Solution& solution, bool upward);

}  // namespace morphorod::continuation
