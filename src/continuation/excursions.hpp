#pragma once

// What may hide between two samples whose books balance.

#include <optional>
#include <span>

#include "continuation/sample.hpp"

namespace morphorod::continuation {

/// An arclength at which a multiplier may have crossed the circle and come back, or the branch may have
/// turned twice, unseen by three samples. `side` is 0 for the first of their two stretches and 1 for the
/// second.
std::optional<double> hidden_excursion(const Problem& problem, const Scan& scan,
                                       std::span<const Sample, 3> samples, int side);

}  // namespace morphorod::continuation
