#pragma once

// An orbit as one vector: all its states, the logarithm of its span, its angle, and all parameters.

#include <vector>

#include "dynamics/orbit_sampler.hpp"

namespace morphorod::continuation {

using dynamics::entries;
using dynamics::mapped;
using dynamics::Matrix;
using dynamics::states_of;
using dynamics::Vector;

/// normal . coordinates = value
struct Constraint {
  Vector normal;
  double value = 0;
};

inline Eigen::Index span_place(const Orbit& orbit) {
  return static_cast<Eigen::Index>(orbit.states.size());
}
inline Eigen::Index angle_place(const Orbit& orbit) {
  return span_place(orbit) + 1;
}
inline Eigen::Index parameter_place(const Orbit& orbit, int parameter) {
  return span_place(orbit) + 2 + parameter;
}
inline Eigen::Index coordinate_count(const Orbit& orbit) {
  return parameter_place(orbit, static_cast<int>(orbit.parameters.size()));
}

Vector coordinates(const Orbit& orbit);
/// `like` moved to other coordinates.
Orbit orbit_at(const Orbit& like, const Vector& coordinates);
/// A direction that changes the states alone.
Vector along_states(const Orbit& orbit, const Matrix& states);

Constraint fixing_parameter(const Orbit& orbit, int parameter, double value);

/// The root mean square of states in the norm of the model's weights.
double mean_size(const Model& model, const Matrix& states);
/// The states less their mean over a period.
Matrix oscillation(const Orbit& orbit);
double amplitude(const Orbit& orbit);

/// True if the orbit's form is that of a rigid rotation: it could drift, and does not.
bool is_rigid(const Orbit& orbit);

}  // namespace morphorod::continuation
