#pragma once

// A change of a parameter may break a symmetry of the equations, or restore one.

#include <optional>

#include "dynamics/units.hpp"

namespace morphorod::dynamics {

/// The solution in the model that suits these parameter vectors: unconfined if its plane is lost, and over
/// its whole period if the reflection that closes it is. Nothing if it is in that model already.
std::optional<Solution> suited_form(const Solution& solution, std::span<const std::vector<double>> points);

/// The solution with only the symmetries that last while the free parameters change.
Solution unfolded(Solution solution, const std::vector<Bounds>& free);

/// The solution at other parameters, in a model that suits them.
Solution with_parameters(Solution solution, const std::vector<double>& parameters);

}  // namespace morphorod::dynamics
