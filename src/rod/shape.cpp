#include "rod/shape.hpp"

#include "rod/cell.hpp"

namespace morphorod::rod {
namespace {

double blend(const std::array<double, stages>& weights, Pack values) {
  return sum(Pack{weights[0], weights[1], weights[2], weights[3]} * values);
}

/// The laboratory's axes in director components, which obey the same equation as the field.
std::array<Nodal<all_components>, 3> axes_seen_from(const Pose& pose) {
  std::array<Nodal<all_components>, 3> axes{};
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < 3; ++i) axes[axis][i] = pose.directors[i][axis];
  }
  return axes;
}

template <class Kind>
MORPHOROD_INLINE_CALLS Vector3 tip_of(const RodModel& model, ConstView state) {
  const Pose base = leaning_pose(model, state);
  Vector3 position = base.position;
  std::array<Nodal<Kind::polar>, 3> axes{};
  for (int axis = 0; axis < 3; ++axis) axes[axis] = restricted<Kind::polar>(axes_seen_from(base)[axis]);
  Transport<Kind::axial> transport;
  for (int cell = 0; cell < model.mesh().cells(); ++cell) {
    const double width = model.mesh().width(cell);
    transport.prepare(CellUnknowns<Kind>::load(state, cell).u, width);
    for (int axis = 0; axis < 3; ++axis)
      position[axis] += width * sum(packed_scheme.weights * transport.carry(axes[axis], zero)[2]);
  }
  return position;
}

}  // namespace

std::vector<Section> shape(const RodModel& model, ConstView state, int per_cell, const Pose& base) {
  const auto full_state = model.unconfine(state);
  const Mesh& mesh = model.mesh();
  std::vector<Section> sections{{0, base.position, base.directors, {}}};
  auto axes = axes_seen_from(base);
  Transport<all_components> transport;

  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const auto unknowns = CellUnknowns<Spatial>::load(full_state, cell);
    const double width = mesh.width(cell);
    transport.prepare(unknowns.u, width);
    std::array<Field<all_components>, 3> inside;
    for (int axis = 0; axis < 3; ++axis) inside[axis] = transport.carry(axes[axis], zero);

    const auto kappa_at = [&](double place) {
      const auto weights = gauss().value_weights(place);
      return std::array{blend(weights, unknowns.kappa[0]), blend(weights, unknowns.kappa[1])};
    };
    if (cell == 0) sections.front().kappa = kappa_at(0);
    const Section start = sections.back();
    for (int part = 1; part <= per_cell; ++part) {
      const double place = static_cast<double>(part) / per_cell;
      const auto integral = gauss().integral_weights(place);
      Section section = start;
      section.arclength = mesh.node(cell) + place * width;
      section.kappa = kappa_at(place);
      for (int axis = 0; axis < 3; ++axis) {
        section.position[axis] += width * blend(integral, inside[axis][2]);
        const auto slope = cross(inside[axis], unknowns.u);
        for (int i = 0; i < 3; ++i) section.directors[i][axis] += width * blend(integral, slope[i]);
      }
      sections.push_back(section);
    }
  }
  return sections;
}

Vector3 tip_position(const RodModel& model, ConstView state) {
  if (model.motion() == Motion::spatial) return tip_of<Spatial>(model, state);
  return model.motion() == Motion::xz ? tip_of<PlaneXZ>(model, state) : tip_of<PlaneYZ>(model, state);
}

}  // namespace morphorod::rod
