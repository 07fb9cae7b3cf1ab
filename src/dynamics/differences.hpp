#pragma once

// Derivatives of a model's residual by differences, and the check of the ones that it supplies.

#include <numbers>

#include "dynamics/solution.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::dynamics {

/// As a share of a large change. At fourth order, the scale may be misjudged 100-fold and leave 8 digits.
inline constexpr double usual_difference_step = 1e-4;
/// Between two steps that are compared. Irrational, so that their rounding does not agree by chance.
inline constexpr double difference_ratio = 10 * std::numbers::sqrt2;

/// F_state change + F_rate rate_change, by central differences of fourth order over `step` times these
/// changes. An empty vector stands for zero.
Vector residual_slope(const Model& model, const Instant& at, const Vector& change, const Vector& rate_change,
                      double step = usual_difference_step);

/// F_state change. Where the usual step passes over a narrow feature, it is shortened until the slope
/// settles.
Vector settled_slope(const Model& model, const Instant& at, const Vector& change);

/// The model's linearisation; if that takes differences, they suit the solution's units.
std::unique_ptr<Linearisation> linearisation_of(const Solution& solution, Block block);

/// A fixed vector with no pattern, whose entries lie between 0.5 and 1 in size.
Vector irregular_vector(Eigen::Index size, unsigned seed);

/// A model's linearisation is not the derivative of its residual, so no stability can be trusted.
class JacobianError : public InputError {
 public:
  using InputError::InputError;
};

/// Compares the linearisation with differences at a few states around the solution.
/// JacobianError, which names an entry, if they disagree.
void check_jacobian(const Solution& solution);

}  // namespace morphorod::dynamics
