#include "dynamics/unfolding.hpp"

#include <cmath>
#include <numbers>

#include "dynamics/orbit_sampler.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::dynamics {
namespace {

/// What a product of reflections does to the unknowns of a model's own block, embedded in the whole state.
std::vector<double> signs_of(const Symmetry& symmetry, unsigned reflections) {
  std::vector<double> signs(symmetry.size(Block::own), 1);
  symmetry.reflect(reflections, Block::own, signs);
  return symmetry.embed(Block::own, signs);
}

/// The product of `after` that acts on the states of `before` as these reflections do, or 0.
unsigned matching_product(const Symmetry& before, unsigned reflections, const Symmetry& after) {
  const std::vector<double> wanted = signs_of(before, reflections);
  for (const unsigned product : after.reflection_products()) {
    if ((mapped(signs_of(after, product)).array() * mapped(wanted).array() >= 0).all()) return product;
  }
  return 0;
}

}  // namespace

std::optional<Solution> suited_form(const Solution& solution, std::span<const std::vector<double>> points) {
  const auto model = solution.model->suited_to(points);
  if (!model) return std::nullopt;
  const Symmetry before(*solution.model, solution.parameters), after(*model, points.front());
  if (solution.closure.drifts && !after.rotates())
    throw InputError("this orbit closes only up to a rotation, which the change of the parameters destroys");
  Solution result = solution.with(model, solution.states);
  if (const unsigned reflections = solution.closure.reflections; reflections != 0) {
    result.closure.reflections = matching_product(before, reflections, after);
    if (result.closure.reflections == 0) {
      result.states = OrbitSampler(solution).window(0, 2 * solution.steps());
      result.pace = solution.pace.replicate(2, 1);
      result.span *= 2;
    }
  }
  if (before.confined() && !after.confined()) result.states = embedded(before, Block::own, result.states);
  return result;
}

Solution unfolded(Solution solution, const std::vector<Bounds>& free) {
  if (free.empty()) return solution;
  std::array points{solution.parameters, solution.parameters};
  // An irrational share of the way across, a parameter has no special value.
  for (const Bounds& bounds : free)
    points[1][bounds.parameter] = std::lerp(bounds.lower, bounds.upper, std::numbers::inv_pi);
  return suited_form(solution, points).value_or(solution);
}

Solution with_parameters(Solution solution, const std::vector<double>& parameters) {
  if (auto suited = suited_form(solution, {&parameters, 1})) solution = std::move(*suited);
  solution.parameters = parameters;
  return solution;
}

}  // namespace morphorod::dynamics
