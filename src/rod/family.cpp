#include "rod/family.hpp"

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "rod/rest_shape.hpp"
#include "rod/shape.hpp"

namespace morphorod::rod {
namespace {

constexpr int least_sections = 60;
constexpr std::int64_t most_cells = 100000;
/// The fields of the paper's maps.
constexpr std::array<double, 2> usual_fields{-50, 200};

template <class Value>
const Value& stored(const Attributes& attributes, const std::string& name) {
  const auto entry = attributes.find(name);
  if (entry == attributes.end() || !std::holds_alternative<Value>(entry->second))
    throw InputError("the stored mesh is damaged: it lacks '" + name + "'");
  return std::get<Value>(entry->second);
}

class RodFamily final : public Family {
 public:
  std::string name() const override { return "morphorod"; }
  std::string description() const override {
    return "Flutter, limit cycles and bifurcations of a hydrogel filament in an electric field";
  }

  std::vector<Parameter> parameters() const override {
    std::vector<Parameter> all;
    for (const ParameterInfo& info : parameter_table) {
      all.push_back({std::string(info.name), RodParameters().*info.member, std::string(info.description),
                     std::string(info.unit), info.above, info.at_most,
                     info.role == Role::field || info.role == Role::load,
                     info.role == Role::field ? std::optional(usual_fields) : std::nullopt,
                     info.logarithmic(), std::string(info.label), std::string(info.symbol)});
    }
    all[parameter_index("base")].choices = {base_names.begin(), base_names.end()};
    return all;
  }
  void validate(ConstView parameters) const override { rod::validate(from_vector(parameters)); }

  std::vector<std::string> planes() const override { return {name_of(Motion::xz), name_of(Motion::yz)}; }
  std::shared_ptr<const Model> make(ConstView parameters, const std::string& plane) const override {
    return RodModel::make(motion_named(plane), from_vector(parameters));
  }
  std::vector<double> guess(const Model& model, ConstView parameters) const override {
    return rest_shape(rod_of(model), from_vector(parameters));
  }
  std::string motion_of(const Model& model) const override { return name_of(rod_of(model).motion()); }

  Attributes store(const Model& model) const override {
    const RodModel& rod = rod_of(model);
    return {{"motion", name_of(rod.motion())},
            {"cells", std::int64_t{rod.mesh().cells()}},
            {"grading", rod.mesh().grading()},
            {"curvature_scale", rod.curvature_scale()},
            {"symmetries", std::int64_t{rod.form().reflections}}};
  }
  std::shared_ptr<const Model> restore(const Attributes& attributes, ConstView parameters) const override {
    const auto cells = stored<std::int64_t>(attributes, "cells");
    if (cells < 1 || cells > most_cells)
      throw InputError("the stored mesh has an impossible number of cells");
    // The first release stored none, and its rods have them all.
    Form form(from_vector(parameters));
    if (attributes.contains("symmetries"))
      form.reflections &= static_cast<unsigned>(stored<std::int64_t>(attributes, "symmetries"));
    return RodModel::make({motion_named(stored<std::string>(attributes, "motion")),
                           Mesh(static_cast<int>(cells), stored<double>(attributes, "grading")),
                           stored<double>(attributes, "curvature_scale"),
                           {},
                           form});
  }

  std::vector<Observable> observables() const override {
    using enum Observable::Summary;
    return {{"power", "power spent on the fluid", mean},
            {"tip_x", "the tip's x", extent},
            {"tip_y", "the tip's y", extent},
            {"tip_z", "the tip's z", extent}};
  }
  std::vector<double> observe(const Model& model, const Instant& at) const override {
    const Vector3 tip = tip_position(rod_of(model), at.state);
    return {rod_of(model).power(at), tip[0], tip[1], tip[2]};
  }

  std::optional<Shape> shape(const Model& model, ConstView state, ConstView parameters) const override {
    const RodParameters values = from_vector(parameters);
    return shape_in_pose(rod_of(model), state, values, pose_of(rod_of(model), state, values));
  }
};

}  // namespace

Shape shape_in_pose(const RodModel& model, ConstView state, const RodParameters& parameters,
                    const Pose& base) {
  const int cells = model.mesh().cells();
  Shape result{.semi_axes = {parameters.eta / parameters.lambda, 1 / parameters.lambda}};
  auto& kappa = result.fields["kappa"];
  for (const Section& section : shape(model, state, (least_sections + cells - 1) / cells, base)) {
    result.arclength.push_back(section.arclength);
    result.centreline.push_back(section.position);
    result.directors.push_back(section.directors);
    kappa.insert(kappa.end(), section.kappa.begin(), section.kappa.end());
  }
  return result;
}

const Family& family() {
  static const RodFamily rod;
  return rod;
}

const RodModel& rod_of(const Model& model) {
  const auto* rod = dynamic_cast<const RodModel*>(&model);
  if (rod == nullptr) throw InputError("the orbit is not one of the rod");
  return *rod;
}

}  // namespace morphorod::rod
