#pragma once

#include "krylov/convergence.hpp"

namespace morphorod::krylov {

/// Grows the Krylov space of the sum of the wanted eigenvectors of `start`, until the shortfall is at most 1.
/// False if they are too much alike for that, or if it does not find them all again.
bool track_with_one_vector(const BlockAction& action, const DominantSubspace& start, const Demand& demand,
                           const Shortfall& shortfall);

}  // namespace morphorod::krylov
