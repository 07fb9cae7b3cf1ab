#pragma once

// A guess for a cycle, from a motion that nearly repeats.

#include <optional>

#include "dynamics/solution.hpp"

namespace morphorod::periodic {

using dynamics::Solution;

/// The motion from `state` over `period`, on steps that resolve it. With a closure, what it misses of closing
/// so is spread over all steps.
Solution integrated_guess(std::shared_ptr<const Model> model, std::vector<double> parameters,
                          const std::vector<double>& state, double period,
                          std::optional<Closure> closure = {});

struct HalfPeriod {
  double span;
  Closure closure;
};

/// For a motion from this state that returns after `period`, within `mismatch` of its extent: where it meets
/// a mirror image of that state about as closely, if it does. Over a whole period, Newton's method would have
/// to shift the second of two sudden events against the first, which it can do by only a fraction of their
/// duration.
std::optional<HalfPeriod> mirrored_half(const Solution& start, double period, double mismatch);

}  // namespace morphorod::periodic
