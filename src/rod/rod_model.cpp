#include "rod/rod_model.hpp"

#include <algorithm>
#include <cmath>

#include "rod/gauss.hpp"
#include "rod/parameters.hpp"
#include "rod/state_places.hpp"

namespace morphorod::rod {
namespace {

/// A new grading must leave no more than this share of the roughness.
constexpr double worthwhile_share = 0.7;

/// Beside a large bend, a lean of the base by one radian counts this much. Its velocities follow from the
/// rest of the state, less smoothly, so they hardly count.
constexpr double lean_weight = 0.1, velocity_weight = 1e-10;

/// Two mirrors make up the half turn.
std::vector<Reflection> generators(const Form& form) {
  std::vector<Reflection> found;
  for (const Reflection each : {mirror_x, mirror_y, half_turn}) {
    if (form.keeps(each) && found.size() < 2) found.push_back(each);
  }
  return found;
}

/// Calls `visit` with each place of an unconfined state, and its index.
void for_each_place(const RodModel& model, auto&& visit) {
  int index = 0;
  for (int cell = 0; cell < model.mesh().cells(); ++cell) {
    for (const Place& place : cell_places()) visit(place, index++);
  }
  for (const Place& place : base_places(model.form())) visit(place, index++);
}

/// Calls `visit` with each place that the model's base holds, and its index in a state.
void for_each_of_base(const RodModel& model, auto&& visit) {
  int index = model.size_in_cells();
  for (const Place& place : base_places(model.form())) {
    if (place.belongs_to(model.motion())) visit(place, index++);
  }
}

}  // namespace

std::shared_ptr<const RodModel> RodModel::make(Design design) {
  if (!design.form.allows(design.motion)) design.motion = Motion::spatial;
  return design.form.jointed ? make_jointed(design) : make_clamped(design);
}

std::shared_ptr<const RodModel> RodModel::make(Motion motion, const RodParameters& parameters) {
  return make({motion, starting_mesh(parameters), typical_wavenumber(parameters), {}, Form(parameters)});
}

std::shared_ptr<const RodModel> RodModel::on(const Mesh& other) const {
  Design changed = design_;
  changed.mesh = other;
  return make(std::move(changed));
}

std::shared_ptr<const RodModel> RodModel::in(Motion other) const {
  Design changed = design_;
  changed.motion = other;
  return make(std::move(changed));
}

unsigned RodModel::closure_bit(Reflection reflection) const {
  const auto declared = generators(form());
  const auto found = std::ranges::find(declared, reflection);
  return found == declared.end() ? 0 : 1U << (found - declared.begin());
}

BaseState RodModel::base_of(ConstView state) const {
  using enum Place::Field;
  BaseState base;
  for_each_of_base(*this, [&](const Place& place, int index) {
    if (place.field == lean) base.lean.at(place.component) = state[index];
    if (place.field == across) base.across.at(place.component) = state[index];
    if (place.field == angular_velocity) base.angular_velocity.at(place.component) = state[index];
    if (place.field == velocity) base.velocity.at(place.component) = state[index];
  });
  return base;
}

std::vector<double> RodModel::straight_state(const RodParameters& parameters) const {
  std::vector<double> state(layout().size());
  for_each_of_base(*this, [&](const Place& place, int index) {
    if (place.field == Place::Field::across && place.component < 2)
      state[index] = field_direction(parameters).at(place.component);
  });
  return state;
}

std::vector<StateField> RodModel::fields() const {
  using enum StateField;
  if (motion() == Motion::xz) return {u2, kappa2};
  if (motion() == Motion::yz) return {u1, kappa1};
  return {u1, u2, u3, kappa1, kappa2};
}

std::vector<double> RodModel::unconfine(ConstView state) const {
  if (motion() == Motion::spatial) return {state.begin(), state.end()};
  std::vector<double> result(layout().cells * cell_places().size());
  const auto present = fields();
  const double* next = state.data();
  for (int cell = 0; cell < mesh().cells(); ++cell) {
    for (const StateField field : present) {
      std::copy_n(next, stages,
                  &result[(cell * state_field_count + static_cast<std::size_t>(field)) * stages]);
      next += stages;
    }
  }
  std::size_t index = mesh().cells() * cell_places().size();
  for (const Place& place : base_places(form())) result[index++] = place.belongs_to(motion()) ? *next++ : 0;
  return result;
}

Layout RodModel::layout() const {
  return {mesh().cells() + (form().jointed ? 1 : 0),
          stages * (motion() == Motion::spatial ? state_field_count : 2)};
}

Grid RodModel::grid() const {
  constexpr std::array<const char*, state_field_count> names{"u1", "u2", "u3", "kappa1", "kappa2"};
  Grid result{.stencil_width = 1};
  for (int cell = 0; cell < layout().cells; ++cell) result.coordinates.push_back(mesh().node(cell));
  for (const StateField field : fields()) {
    for (int stage = 0; stage < stages; ++stage)
      result.fields.push_back(names.at(static_cast<int>(field)) + ('_' + std::to_string(stage)));
  }
  return result;
}

std::size_t RodModel::required_parameters() const {
  return rod::required_parameters;
}

std::vector<std::string> RodModel::parameter_names() const {
  std::vector<std::string> names;
  for (const auto& info : parameter_table) names.emplace_back(info.name);
  return names;
}

double RodModel::parameter_scale(ConstView parameters, int parameter) const {
  const double size = std::abs(parameters[parameter]);
  const ParameterInfo& info = parameter_table[parameter];
  return info.logarithmic() ? info.large_factor * size : std::max(size, 1.0);
}

std::vector<double> RodModel::weights() const {
  const Layout shape = layout();
  std::vector<double> result(shape.size());
  for (int i = 0; i < size_in_cells(); ++i) {
    result[i] = mesh().width(i / shape.unknowns_per_cell) * gauss().weights[i % stages] /
                (2 * curvature_scale() * curvature_scale());
  }
  for_each_of_base(*this, [&](const Place& place, int index) {
    const bool is_attitude = place.field == Place::Field::lean || place.field == Place::Field::across;
    result[index] = is_attitude ? lean_weight : velocity_weight;
  });
  return result;
}

int RodModel::neutral_modes(ConstView parameters, Block /*block*/) const {
  const RodParameters values = from_vector(parameters);
  const bool unbent = values.natural_x == 0 && values.natural_y == 0;
  // Under a reversed field and no load, one mode of each plane creeps back at an exponentially small rate.
  const bool creeps = values.chi < 0 && !is_loaded(values) && Form(values).keeps(half_turn);
  // Without a load a jointed rod rests at any lean, and without a field a straight one sinks at any.
  const bool leans =
      values.chi != 0 ? !is_loaded(values) : values.weight != 0 && values.base == free_base && unbent;
  return (form().jointed ? leans : creeps) ? (motion() == Motion::spatial ? 2 : 1) : 0;
}

Symmetries RodModel::symmetries(ConstView parameters) const {
  Symmetries result;
  if (design_.drive.is_oblique()) return result;
  for (const Reflection reflection : generators(form())) {
    if (motion() != Motion::spatial && reflection == (motion() == Motion::xz ? mirror_y : mirror_x))
      result.mirror = static_cast<int>(result.reflections.size());
    std::vector<double> signs, of_cell;
    for (const Place& place : cell_places()) of_cell.push_back(place.is_reversed_by(reflection) ? -1 : 1);
    for (int cell = 0; cell < mesh().cells(); ++cell)
      signs.insert(signs.end(), of_cell.begin(), of_cell.end());
    for (const Place& place : base_places(form())) signs.push_back(place.is_reversed_by(reflection) ? -1 : 1);
    result.reflections.push_back(std::move(signs));
  }
  const RodParameters values = from_vector(parameters);
  const bool is_round = values.eta == 1 && values.natural_x == 0 && values.natural_y == 0;
  if (!is_round || !(form().keeps(half_turn) || form().oriented)) return result;
  result.rotation_breakers = {parameter_index("eta"), parameter_index("natural_x"),
                              parameter_index("natural_y")};
  for_each_place(*this, [&](const Place& place, int index) {
    if (place.component == 0 && place.field != Place::Field::spare)
      result.rotation_pairs.emplace_back(index, index + place.stride);
  });
  return result;
}

std::shared_ptr<const Model> RodModel::unconfined() const {
  return motion() == Motion::spatial ? nullptr : in(Motion::spatial);
}

std::shared_ptr<const Model> RodModel::confined(int reflection) const {
  const Reflection mirror = generators(form()).at(reflection);
  return mirror == half_turn ? nullptr : in(mirror == mirror_y ? Motion::xz : Motion::yz);
}

std::shared_ptr<const Model> RodModel::suited_to(std::span<const std::vector<double>> points) const {
  Design changed = design_;
  changed.form.reflections = Form().reflections;
  for (const auto& point : points) {
    const Form there(from_vector(point));
    form().require_same_base(there);
    changed.form.reflections &= there.reflections;
  }
  return changed.form == form() ? nullptr : make(std::move(changed));
}

std::shared_ptr<const Model> RodModel::with_cells(int cells) const {
  return on(Mesh(cells - (form().jointed ? 1 : 0), mesh().grading()));
}

const RodModel::Interpolation& RodModel::interpolation_from(const Mesh& other) const {
  if (interpolation_.cells == other.cells() && interpolation_.grading == other.grading())
    return interpolation_;
  interpolation_ = {other.cells(), other.grading(), {}};
  for (int point = 0; point < stages * mesh().cells(); ++point) {
    const double arclength = mesh().point(point / stages, point % stages);
    const int cell = other.cell_at(arclength);
    interpolation_.sources.emplace_back(
        cell, gauss().value_weights((arclength - other.node(cell)) / other.width(cell)));
  }
  return interpolation_;
}

void RodModel::interpolate(const Model& origin, ConstView state, View result) const {
  const auto& sources = interpolation_from(dynamic_cast<const RodModel&>(origin).mesh()).sources;
  const int per_cell = layout().unknowns_per_cell;
  if (form().jointed) std::ranges::copy(state.last(per_cell), result.last(per_cell).begin());
  for (int cell = 0; cell < mesh().cells(); ++cell) {
    for (int stage = 0; stage < stages; ++stage) {
      const auto& [old_cell, blend] = sources[cell * stages + stage];
      for (int first = 0; first < per_cell; first += stages) {
        double value = 0;
        for (int j = 0; j < stages; ++j) value += blend[j] * state[old_cell * per_cell + first + j];
        result[cell * per_cell + first + stage] = value;
      }
    }
  }
}

Roughness RodModel::roughness(ConstView states) const {
  std::array<double, stages> mode{};
  for (int j = 0; j < stages; ++j) {
    const double x = 2 * gauss().points[j] - 1;
    mode[j] = gauss().weights[j] * std::sqrt(7.0) * x * (5 * x * x - 3) / 2;
  }
  const std::size_t per_cell = layout().unknowns_per_cell;
  const std::size_t count = states.size() / layout().size();
  std::vector<double> squares(layout().cells);
  for (std::size_t first = 0; first < states.size(); first += stages) {
    double amplitude = 0;
    for (int j = 0; j < stages; ++j) amplitude += mode[j] * states[first + j];
    squares[first / per_cell % squares.size()] += amplitude * amplitude;
  }
  squares.resize(mesh().cells());
  for (int cell = 0; cell < mesh().cells(); ++cell)
    squares[cell] *=
        mesh().width(cell) / (2 * curvature_scale() * curvature_scale() * static_cast<double>(count));
  return {mesh(), std::move(squares)};
}

double RodModel::unresolved(ConstView state) const {
  return std::sqrt(roughness(state).total());
}

std::shared_ptr<const Model> RodModel::fitted_to(ConstView states) const {
  const Roughness present = roughness(states);
  const Mesh best = present.best_mesh(mesh().cells());
  if (!(present.on(best) < worthwhile_share * present.total())) return nullptr;
  return on(best);
}

double RodModel::fastest_oscillation(ConstView parameters) const {
  // A ripple of wavenumber k in the spontaneous curvature travels with the frequency chi / k.
  const RodParameters values = from_vector(parameters);
  return std::abs(values.chi) * std::max(1.0, std::pow(values.eta, -3)) / typical_wavenumber(values);
}

}  // namespace morphorod::rod
