#include "simulation/start.hpp"

#include <algorithm>
#include <cmath>

#include "rod/parameters.hpp"
#include "simulation/bending.hpp"

namespace morphorod::simulation {
namespace {

using rod::RodModel;
using rod::StateField;

/// A stored bend below this part of the disturbance counts as none.
constexpr double negligible = 1e-3;

/// The disturbance's part in one field. The two shapes differ, since equal ones would lie in a plane.
double bend(const Disturbance& disturbance, StateField field, double arclength) {
  const double taper = disturbance.amplitude * (1 - arclength) * (1 - arclength);
  if (field == StateField::u2 && disturbance.motion != Motion::yz) return 4 * taper;
  if (field != StateField::u1 || disturbance.motion == Motion::xz) return 0;
  return disturbance.motion == Motion::yz ? -4 * taper : -20 * arclength * taper;
}

void add(const Disturbance& disturbance, RodState& state) {
  const rod::Mesh& mesh = state.model->mesh();
  auto value = state.values.begin();
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (const StateField field : state.model->fields()) {
      for (int stage = 0; stage < rod::stages; ++stage) {
        *value++ += bend(disturbance, field, mesh.point(cell, stage));
      }
    }
  }
}

/// True if the state lies in a plane through the z axis that the disturbance leaves.
bool leaves_plane(const Disturbance& disturbance, const RodState& state) {
  std::vector<std::complex<double>> points;
  for_each_bending(*state.model, state.values, [&](const Bending& bending) {
    points.insert(points.end(), {bending.u, bending.kappa});
  });
  const double limit = negligible * std::abs(disturbance.amplitude);
  if (disturbance.motion == Motion::spatial) return distance_from_line(points) < limit;
  return std::all_of(points.begin(), points.end(), [&](const auto& point) {
    return std::abs(disturbance.motion == Motion::xz ? point.imag() : point.real()) < limit;
  });
}

/// `motion` if the field and the parameters keep the rod in that plane.
Motion under_field(Motion motion, const Problem& problem) {
  const double across = problem.field_direction[motion == Motion::xz ? 1 : 0];
  return across == 0 && rod::Form(problem.parameters).allows(motion) ? motion : Motion::spatial;
}

RodState straight(const Problem& problem, Motion motion, const rod::Mesh& mesh) {
  auto model = RodModel::make({motion, mesh, rod::typical_wavenumber(problem.strongest()), problem.drive(),
                               rod::Form(problem.parameters)});
  std::vector<double> values = model->straight_state(problem.parameters);
  return {std::move(model), std::move(values)};
}

/// Gives the rod its natural curvature and twist, with which it bears no moment.
void relax(const RodParameters& parameters, RodState& state) {
  const auto natural = rod::Coefficients(parameters).natural;
  const auto fields = state.model->fields();
  for (int i = 0; i < state.model->size_in_cells(); ++i) {
    const auto field = static_cast<std::size_t>(fields[i / rod::stages % fields.size()]);
    if (field < natural.size()) state.values[i] = natural.at(field);
  }
}

}  // namespace

rod::Drive Problem::drive() const {
  return {field_direction, schedule};
}

RodParameters Problem::strongest() const {
  RodParameters result = parameters;
  result.chi *= schedule.peak();
  return result;
}

std::optional<RodParameters> Problem::axial_equivalent(double time) const {
  if (schedule.period() || field_direction[0] != 0 || field_direction[1] != 0) return std::nullopt;
  RodParameters result = parameters;
  result.chi *= schedule(time) * field_direction[2];
  return result;
}

RodState moved_to(std::shared_ptr<const RodModel> model, const RodState& state) {
  std::vector<double> values(model->layout().size());
  model->interpolate(*state.model, state.values, values);
  return {std::move(model), std::move(values)};
}

void balance_twist(const RodParameters& parameters, RodState& state) {
  state.model->balance_twist(rod::to_vector(parameters), state.values);
}

RodState disturbed_start(const Problem& problem, const Disturbance& disturbance) {
  RodState start =
      straight(problem, under_field(disturbance.motion, problem), rod::starting_mesh(problem.strongest()));
  relax(problem.parameters, start);
  add(disturbance, start);
  balance_twist(problem.parameters, start);
  return start;
}

RodState disturbed_start(const Problem& problem, const Disturbance& disturbance, const RodState& stored) {
  stored.model->form().require_same_base(rod::Form(problem.parameters));
  const bool disturbed = leaves_plane(disturbance, stored);
  const Motion stored_motion = stored.model->motion();
  const bool stays = !disturbed || disturbance.motion == stored_motion;
  const Motion motion = stays ? under_field(stored_motion, problem) : Motion::spatial;
  RodState start = straight(problem, motion, stored.model->mesh());
  start.values = motion == stored_motion ? stored.values : stored.model->unconfine(stored.values);
  if (disturbed) add(disturbance, start);
  balance_twist(problem.parameters, start);
  return start;
}

}  // namespace morphorod::simulation
