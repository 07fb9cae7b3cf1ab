#pragma once

// The leading disturbances of one solution, from which the solves near it start.

#include "continuation/problem.hpp"

namespace morphorod::continuation {

struct Subspace {
  std::shared_ptr<const Model> model;
  /// One to a column: a state of the block, or for an orbit the history of states before its first step.
  Matrix vectors;
  /// Between the states of a history, as a share of the span.
  double spacing = 0;
  /// How many times its residual a solve for this orbit may err; 0 if unknown.
  double amplification = 0;
  /// The multiplier of each vector, or none.
  Multipliers multipliers = {};
};

std::shared_ptr<const Subspace> subspace_of(const Solution& solution, Matrix vectors,
                                            double amplification = 0, Multipliers multipliers = {});

/// The vectors of one block on the solution's grid, as histories of this length. None if there are none, or
/// if they belong to other equations.
Matrix inherited_vectors(const Subspaces& subspaces, Block block, const Solution& solution, int length);

}  // namespace morphorod::continuation
