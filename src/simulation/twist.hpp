#pragma once

// Nothing resists the spin of a section about the centreline, so the twist is always at a minimum of the
// elastic energy. These functions act on 3D states and leave planar ones alone.

#include <optional>

#include "simulation/start.hpp"

namespace morphorod::simulation {

/// Sets the twist to the one that balances the bending moments.
void balance_twist(const RodParameters& parameters, RodState& state);

/// Where that minimum has ceased to exist, the sections spin at once into a lower one, while the centreline
/// and kappa stay. `rate` is that of the state as it came to this point. Nothing if the state holds.
std::optional<RodState> snap_twist(const RodParameters& parameters, const RodState& state, ConstView rate);

}  // namespace morphorod::simulation
