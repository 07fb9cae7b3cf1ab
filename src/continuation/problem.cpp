#include "continuation/problem.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::continuation {
namespace {

/// A period that changes by a factor e^2, or an angle by about pi, counts as a large change.
constexpr double log_span_weight = 0.25;
constexpr double angle_weight = 0.1;
/// A narrow interval gets shorter steps, down to this share of the usual ones.
constexpr double narrowest_interval = 0.1;

double scale_within(const Bounds& bounds, const Solution& solution) {
  const double natural = parameter_scale(solution, bounds.parameter);
  return std::clamp(bounds.upper - bounds.lower, narrowest_interval * natural, natural);
}

}  // namespace

Vector Problem::metric(const Solution& solution) const {
  const double size = state_scale(solution);
  const Vector weights = weights_of(solution) / (solution.steps() * size * size);
  Vector result(coordinate_count(solution));
  for (int step = 0; step < solution.steps(); ++step)
    result.segment(step * weights.size(), weights.size()) = weights;
  result.tail(solution.parameters.size()).setZero();
  result[span_place(solution)] = log_span_weight;
  result[angle_place(solution)] = angle_weight;
  for (const Bounds& bounds : free_)
    result[parameter_place(solution, bounds.parameter)] = std::pow(scale_within(bounds, solution), -2);
  return result;
}

double Problem::length(const Solution& solution, const Vector& direction) const {
  return std::sqrt(metric(solution).dot(direction.cwiseAbs2()));
}

Constraint Problem::plane(const Solution& solution, const Vector& direction) const {
  Constraint constraint{metric(solution).cwiseProduct(direction)};
  constraint.normal /= std::sqrt(constraint.normal.dot(direction));
  constraint.value = constraint.normal.dot(coordinates(solution));
  return constraint;
}

Vector Problem::parameter_part(const Solution& solution, const Vector& direction) const {
  Vector part(free_.size());
  for (std::size_t i = 0; i < free_.size(); ++i)
    part[static_cast<Eigen::Index>(i)] =
        direction[parameter_place(solution, free_[i].parameter)] / scale_within(free_[i], solution);
  return part;
}

Vector perpendicular(const Problem& problem, const Solution& solution, const Vector& direction,
                     const Vector& other) {
  const Vector weighted = problem.metric(solution).cwiseProduct(other);
  return direction - weighted.dot(direction) / weighted.dot(other) * other;
}

}  // namespace morphorod::continuation
