#pragma once

#include <vector>

#include "dynamics/orbit_sampler.hpp"
#include "krylov/eigensolver.hpp"

namespace morphorod::steady {

/// The eigenvalues and modes of the equations linearised at one moment, by falling real part.
///
/// SLEPc finds them from 1 / (eigenvalue - shift), which needs only the model's own solver. A small model
/// gets all. A large one gets those nearest to the origin, out to where they are well damped, and any
/// unstable ones that Cayley transforms show beyond. SolverError if they do not converge.
std::vector<krylov::Eigenpair> modes_at(const dynamics::Solution& solution, const dynamics::Moment& moment,
                                        Block block);

/// Removes so many of the real modes that are nearest to zero. `rate` is a typical one.
void drop_neutral_modes(std::vector<krylov::Eigenpair>& modes, int count, double rate);

}  // namespace morphorod::steady
