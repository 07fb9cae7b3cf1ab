#include "dynamics/solution.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/orbit_sampler.hpp"

namespace morphorod::dynamics {
namespace {

/// An orbit with unequal steps is shown to users on up to this many times as many equal ones.
constexpr double most_oversampling = 8;
/// A parameter near zero is located relative to this share of its scale.
constexpr double least_magnitude = 0.1;
/// Central differences are most accurate near the cube root of the rounding error.
constexpr double difference_step = 1e-5;
/// A model's own differences serve while its scale is within this factor of the measured one.
constexpr double tolerable_misfit = 10;

bool has_own_scale(const Solution& solution, int parameter) {
  return solution.units.parameters.size() == 0 || solution.units.parameters[parameter] == 0;
}

double size_about(const Vector& centre, const Solution& solution, const Matrix& states) {
  const Vector weights = weights_of(solution);
  double total = 0;
  for (const auto& state : states.colwise()) total += weights.dot((state - centre).cwiseAbs2());
  return std::sqrt(total / static_cast<double>(states.cols()));
}

}  // namespace

Solution solution_of(const Orbit& orbit) {
  const std::size_t size = orbit.model->layout().size();
  const UnevenSteps& uneven = orbit.uneven;
  const bool is_uneven =
      !uneven.pace.empty() && uneven.states.size() == size * uneven.pace.size() &&
      std::equal(uneven.states.begin(), uneven.states.begin() + size, orbit.states.begin());
  const auto& states = is_uneven ? uneven.states : orbit.states;
  return {orbit.model, orbit.parameters, mapped(states).reshaped(size, states.size() / size),
          orbit.span,  orbit.closure,    is_uneven ? Vector(mapped(uneven.pace)) : Vector()};
}

Orbit orbit_of(const Solution& solution) {
  Orbit orbit{solution.model, solution.parameters, to_std(solution.states), solution.span, solution.closure};
  if (solution.pace.size() == 0) return orbit;
  orbit.uneven = {to_std(solution.pace), std::move(orbit.states)};
  const double factor = std::min(most_oversampling, 1 / solution.pace.minCoeff());
  Matrix states = OrbitSampler(solution).on(Clock(2 * static_cast<int>(factor * solution.steps() / 2)));
  states.col(0) = solution.states.col(0);
  orbit.states = to_std(states);
  return orbit;
}

Vector weights_of(const Solution& solution, Block block) {
  const Model& model = *solution.model;
  if (block == Block::transverse) {
    return mapped(Symmetry(model, solution.parameters).extract(block, model.unconfined()->weights()));
  }
  if (solution.units.fields.size() == 0) return mapped(model.weights());
  const int cells = model.layout().cells;
  return (cells * solution.units.fields.cwiseAbs2()).cwiseInverse().replicate(cells, 1);
}

Vector scales_of(const Solution& solution) {
  return (solution.model->layout().cells * weights_of(solution)).cwiseSqrt().cwiseInverse();
}

double parameter_scale(const Solution& solution, int parameter) {
  if (has_own_scale(solution, parameter))
    return solution.model->parameter_scale(solution.parameters, parameter);
  const Units& units = solution.units;
  return std::max(units.parameters[parameter],
                  std::abs(solution.parameters[parameter] - units.parameter_origins[parameter]));
}

double parameter_magnitude(const Solution& solution, int parameter) {
  const double scale = parameter_scale(solution, parameter);
  if (has_own_scale(solution, parameter)) return scale;
  return std::clamp(std::abs(solution.parameters[parameter]),
                    least_magnitude * solution.units.parameters[parameter], scale);
}

double mean_size(const Solution& solution, const Matrix& states) {
  return size_about(Vector::Zero(states.rows()), solution, states);
}

Vector mean_state(const Solution& solution) {
  const Vector mean =
      solution.pace.size() == 0
          ? Vector(solution.states * Vector::Constant(solution.steps(), 1.0 / solution.steps()))
          : Vector(solution.states * solution.pace / solution.steps());
  if (solution.closure.reflections == 0) return mean;
  Vector image = mean;
  Symmetry(*solution.model, solution.parameters)
      .reflect(solution.closure.reflections, Block::own, entries(image));
  return (mean + image) / 2;
}

Matrix oscillation(const Solution& solution) {
  return solution.states.colwise() - mean_state(solution);
}

double amplitude(const Solution& solution) {
  return size_about(mean_state(solution), solution, solution.states);
}

double state_scale(const Solution& solution) {
  return std::max(1.0, amplitude(solution));
}

void parameter_derivative(const Solution& solution, const Instant& at, int parameter, View result) {
  const Model& model = *solution.model;
  const double scale = parameter_scale(solution, parameter);
  const double misfit = scale / model.parameter_scale(solution.parameters, parameter);
  if (misfit < tolerable_misfit && misfit > 1 / tolerable_misfit)
    return model.parameter_derivative(at, parameter, result);
  const double step = difference_step * scale;
  std::vector<double> moved(at.parameters.begin(), at.parameters.end());
  Vector below(result.size());
  moved[parameter] = at.parameters[parameter] + step;
  model.residual({at.time, at.state, at.rate, moved}, result);
  moved[parameter] = at.parameters[parameter] - step;
  model.residual({at.time, at.state, at.rate, moved}, entries(below));
  writable(result) = (mapped(result) - below) / (2 * step);
}

}  // namespace morphorod::dynamics
