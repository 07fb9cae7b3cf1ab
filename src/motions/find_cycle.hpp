#pragma once

#include "morphorod/rod.hpp"

namespace morphorod::motions {

/// The orbit that `find_cycle` would refine.
Orbit find_orbit(const RodParameters& parameters, Motion motion, const SearchOptions& options);

/// The orbit near a rough guess, continued in one parameter after the other to `parameters`.
Orbit carry_orbit(const Orbit& guess, const RodParameters& parameters, const SearchOptions& options);

RodCycle refine_rod_cycle(const Orbit& orbit, const SearchOptions& options);

}  // namespace morphorod::motions
