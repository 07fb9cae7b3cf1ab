#pragma once

#include "morphorod/rod.hpp"
#include "rod/rod_model.hpp"

namespace morphorod::motions {

/// InputError if the orbit is not one of the rod.
const rod::RodModel& rod_of(const Orbit& orbit);

double mean_power(const Orbit& orbit);

/// The cycle without the multipliers that crowd around exp(-period) and exp(-period / eta^2), which stand for
/// ever finer ripples of the spontaneous curvature and converge on no grid. The leading one always stays.
Cycle without_crowd(Cycle cycle);

}  // namespace morphorod::motions
