#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "rod/rod_model.hpp"
#include "simulation/schedule.hpp"

namespace morphorod::simulation {

/// What a simulation integrates, and how closely.
struct Problem {
  RodParameters parameters;
  std::array<double, 3> field_direction{0, 0, 1};  ///< of length 1
  Schedule schedule;
  double tolerance = 1e-5;  ///< relative, for the period and power of a cycle

  rod::Drive drive() const;
  /// The parameters with the field at its strongest.
  RodParameters strongest() const;
  /// The parameters that give the field at `time` as a constant one along z; nothing for a sine, or for a
  /// field across the rod.
  std::optional<RodParameters> axial_equivalent(double time) const;
};

/// A state and the model that it belongs to.
struct RodState {
  std::shared_ptr<const rod::RodModel> model;
  std::vector<double> values;
};

/// The same state on another model's mesh.
RodState moved_to(std::shared_ptr<const rod::RodModel> model, const RodState& state);

/// Sets the twist to the one that balances the bending moments, unless the rod is planar or has spin drag.
void balance_twist(const RodParameters& parameters, RodState& state);

/// An elastic bend that moves the tip of a straight rod by `amplitude` along x, along y, or along both with
/// different shapes.
struct Disturbance {
  Motion motion = Motion::spatial;
  double amplitude = 0.01;
};

/// The rod in its natural shape with the disturbance, on the cheapest model that can follow it.
RodState disturbed_start(const Problem& problem, const Disturbance& disturbance);

/// The same from a stored state, which is disturbed only if it lies in a plane that the disturbance leaves.
RodState disturbed_start(const Problem& problem, const Disturbance& disturbance, const RodState& stored);

}  // namespace morphorod::simulation
