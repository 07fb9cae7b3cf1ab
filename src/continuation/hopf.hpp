#pragma once

#include <complex>

#include "continuation/eigensolver.hpp"
#include "morphorod/continuation.hpp"

namespace morphorod::continuation {

/// The eigenpair of the steady state at `point` whose eigenvalue is nearest to i * frequency.
Eigenpair oscillating_mode(const HopfPoint& point);

/// The same steady state on another number of cells.
HopfPoint with_cells(const HopfPoint& point, int cells);

/// The Hopf point near `guess` as one parameter varies, on grids refined to the tolerance.
HopfPoint refine_hopf_point(HopfPoint guess, int parameter, double tolerance);

/// All that a scan from the steady state near `start` to `end` shows.
std::vector<HopfPoint> scan_for_hopf_points(HopfPoint start, int parameter, double end, double tolerance);

}  // namespace morphorod::continuation
