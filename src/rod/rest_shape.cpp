#include "rod/rest_shape.hpp"

#include <algorithm>
#include <cmath>

#include "rod/fields.hpp"

namespace morphorod::rod {
namespace {

/// In radians, the most that a step of Euler's method turns the section.
constexpr double largest_turn = 0.02;

}  // namespace

std::vector<double> rest_shape(const RodModel& model, const RodParameters& parameters) {
  std::vector<double> state = model.straight_state(parameters);
  if (Form(parameters).reflections == Form().reflections) return state;
  const Law law = law_at(Coefficients(parameters), {}, 0);
  const Nodal<all_components> natural{law.natural};
  const double longest_step =
      largest_turn / (model.curvature_scale() + std::abs(law.chi) * std::max(1.0, 1 / law.eta));
  auto at = end_values<Spatial::InObliqueField, FromBase>(law);
  const auto kappa = [&] {
    return std::array{1 / law.relaxation[0], 1 / law.relaxation[1]} * activation(at, law);
  };
  const auto fields = model.fields();
  double arclength = 0;
  for (int cell = 0; cell < model.mesh().cells(); ++cell) {
    for (int stage = 0; stage < stages; ++stage) {
      for (const double end = model.mesh().point(cell, stage); arclength < end;) {
        const double next = std::min(end, arclength + longest_step);
        const auto turn = (next - arclength) * (kappa() + natural);
        arclength = next;
        for (auto* vector : {&at[z], &at[across]})
          *vector = *vector - cross(turn, *vector - 0.5 * cross(turn, *vector));
      }
      const auto strain = kappa() + natural;
      const std::array values{strain[0], strain[1], strain[2], kappa()[0], kappa()[1]};
      for (std::size_t i = 0; i < fields.size(); ++i)
        state[(cell * fields.size() + i) * stages + stage] = values.at(static_cast<int>(fields[i]));
    }
  }
  return state;
}

}  // namespace morphorod::rod
