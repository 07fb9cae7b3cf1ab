#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "dynamics/orbit_sampler.hpp"
#include "krylov/eigensolver.hpp"

namespace morphorod::steady {

struct Modes {
  /// By falling real part. The residuals are relative to the unit circle of a `Demand`.
  std::vector<krylov::Eigenpair> pairs;
  /// Every eigenvalue with a larger real part is among them.
  double complete_above;
  /// It spans the leading modes; empty for a small model.
  dynamics::Matrix subspace = {};
  /// True if the list ends where the filter ceases to tell modes apart.
  bool is_shallow = false;

  bool are_all() const { return subspace.size() == 0; }
};

/// The eigenvalues and modes of the equations linearised at one moment. A small model gets all. In a large
/// one a rational filter puts just the unstable ones outside the unit circle, and the demand applies to that.
/// `start` may hold the subspace of a solution nearby. SolverError if they do not converge.
Modes leading_modes(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block,
                    const krylov::Demand& demand, const dynamics::Matrix& start = {});

/// Those of a steady state, and ever more of them until they `suffice`, are all there, or reach out to
/// some 1e8 typical rates. Real parts below `crowd` are too many for a Krylov space, and take a dense solve.
Modes deeper_modes(const dynamics::Solution& solution, Block block, krylov::Demand demand,
                   const std::function<bool(const Modes&)>& suffice,
                   double crowd = -std::numeric_limits<double>::infinity());

/// All that are unstable, and several more if they converge readily.
std::vector<krylov::Eigenpair> modes_at(const dynamics::Solution& solution, const dynamics::Moment& moment,
                                        Block block);

/// Removes so many of the real modes that are nearest to zero. `rate` is a typical one.
void drop_neutral_modes(std::vector<krylov::Eigenpair>& modes, int count, double rate);

}  // namespace morphorod::steady
