#include "continuation/coordinates.hpp"

#include <cmath>

namespace morphorod::continuation {

Vector coordinates(const Orbit& orbit) {
  Vector result(coordinate_count(orbit));
  result << mapped(orbit.states), std::log(orbit.span), orbit.closure.angle, mapped(orbit.parameters);
  return result;
}

Orbit orbit_at(const Orbit& like, const Vector& coordinates) {
  Orbit orbit{like.model, dynamics::to_std(coordinates.tail(like.parameters.size())),
              dynamics::to_std(coordinates.head(span_place(like))), std::exp(coordinates[span_place(like)]),
              like.closure};
  orbit.closure.angle = coordinates[angle_place(like)];
  return orbit;
}

Vector along_states(const Orbit& orbit, const Matrix& states) {
  Vector direction = Vector::Zero(coordinate_count(orbit));
  direction.head(states.size()) = mapped(entries(states));
  return direction;
}

Constraint fixing_parameter(const Orbit& orbit, int parameter, double value) {
  const double scale = orbit.model->parameter_scale(orbit.parameters, parameter);
  return {Vector::Unit(coordinate_count(orbit), parameter_place(orbit, parameter)) / scale, value / scale};
}

double mean_size(const Model& model, const Matrix& states) {
  const auto weights = model.weights();
  return std::sqrt(mapped(weights).dot(states.cwiseAbs2().rowwise().mean()));
}

Matrix oscillation(const Orbit& orbit) {
  const auto states = states_of(orbit);
  const Vector mean = states.rowwise().mean();
  Vector image = mean;
  dynamics::Symmetry(*orbit.model, orbit.parameters)
      .reflect(orbit.closure.reflections, Block::own, entries(image));
  return states.colwise() - (mean + image) / 2;
}

bool is_rigid(const Orbit& orbit) {
  const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
  return symmetry.rotates() && !symmetry.confined() && !orbit.closure.drifts &&
         symmetry.keeps_rotation(orbit.closure.reflections);
}

double amplitude(const Orbit& orbit) {
  return mean_size(*orbit.model, oscillation(orbit));
}

}  // namespace morphorod::continuation
