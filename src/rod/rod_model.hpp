#pragma once

#include <array>
#include <functional>

#include "morphorod/model.hpp"
#include "rod/form.hpp"
#include "rod/gauss.hpp"
#include "rod/mesh_fitter.hpp"

namespace morphorod::rod {

using Vector3 = std::array<double, 3>;

/// The electric field is chi * schedule(time) * direction, where a tilt among the parameters replaces the
/// direction. A planar model ignores the part of this one that is out of its plane.
struct Drive {
  std::array<double, 3> direction{0, 0, 1};
  std::function<double(double)> schedule;  ///< constant if empty

  bool is_oblique() const { return direction[0] != 0 || direction[1] != 0; }
};

/// The fields of a jointed base that a state holds, along its directors; zeros for a clamp.
struct BaseState {
  Vector3 lean{};  ///< z - k
  Vector3 across{}, angular_velocity{}, velocity{};
};

/// Along the base's directors.
struct Reactions {
  Vector3 on_fluid{};         ///< the whole rod's force
  Vector3 force{}, moment{};  ///< on the base's holder
};

/// The fields in one cell of an unconfined state, each at the cell's four Gauss points.
enum class StateField { u1, u2, u3, kappa1, kappa2 };
inline constexpr int state_field_count = 5;

/// The rod on one mesh, free or confined to a principal plane. Parameters are ordered as `parameter_table`.
class RodModel : public Model {
 public:
  struct Design {
    Motion motion;
    Mesh mesh;
    double curvature_scale;  ///< the curvature that `weights` counts as large
    Drive drive = {};
    Form form = {};
  };

  /// It is unconfined if the form does not allow the motion.
  static std::shared_ptr<const RodModel> make(Design design);
  /// On the starting mesh for these parameters.
  static std::shared_ptr<const RodModel> make(Motion motion, const RodParameters& parameters);
  std::shared_ptr<const RodModel> on(const Mesh& other) const;

  const Design& design() const { return design_; }
  Motion motion() const { return design_.motion; }
  const Mesh& mesh() const { return design_.mesh; }
  const Form& form() const { return design_.form; }
  double curvature_scale() const { return design_.curvature_scale; }
  /// The bit of a closure that stands for this reflection; 0 if the model does not declare it.
  unsigned closure_bit(Reflection reflection) const;
  /// How many of a state's numbers belong to the mesh's cells. The others are those of a jointed base.
  int size_in_cells() const { return mesh().cells() * layout().unknowns_per_cell; }
  BaseState base_of(ConstView state) const;
  /// The straight rod with its base upright.
  std::vector<double> straight_state(const RodParameters& parameters) const;
  /// The fields that this model's state holds, in their order in a cell.
  std::vector<StateField> fields() const;
  /// The state with zeros for the fields that this model lacks.
  std::vector<double> unconfine(ConstView state) const;
  /// The power spent on the fluid.
  virtual double power(const Instant& at) const = 0;
  virtual Reactions reactions(const Instant& at) const = 0;
  /// Sets the twist to the one that balances the bending moments, unless the rod is planar or has spin drag.
  virtual void balance_twist(ConstView parameters, View state) const = 0;
  /// By way of the DMDA's sparse matrix; `linearisation` gives this after `-pc_type lu`.
  virtual std::unique_ptr<Linearisation> sparse_linearisation() const = 0;
  /// Of all the DMDA's equations, with the carried fields as `residual` has them.
  virtual std::vector<double> local_residual(const Instant& at) const = 0;
  /// The mean over states that follow each other.
  Roughness roughness(ConstView states) const;

  Layout layout() const override;
  Grid grid() const override;
  std::vector<std::string> parameter_names() const override;
  std::size_t required_parameters() const override;
  double parameter_scale(ConstView parameters, int parameter) const override;
  std::vector<double> weights() const override;
  double fastest_oscillation(ConstView parameters) const override;
  int neutral_modes(ConstView parameters, Block block) const override;
  Symmetries symmetries(ConstView parameters) const override;
  std::shared_ptr<const Model> unconfined() const override;
  std::shared_ptr<const Model> confined(int reflection) const override;
  std::shared_ptr<const Model> suited_to(std::span<const std::vector<double>> points) const override;
  /// As in `layout`, a jointed base counts as a cell.
  std::shared_ptr<const Model> with_cells(int cells) const override;
  std::shared_ptr<const Model> fitted_to(ConstView states) const override;
  /// `origin` may have any mesh.
  void interpolate(const Model& origin, ConstView state, View result) const override;
  double unresolved(ConstView state) const override;

 protected:
  explicit RodModel(Design design) : design_(std::move(design)) {}

 private:
  static std::shared_ptr<const RodModel> make_clamped(const Design& design);
  static std::shared_ptr<const RodModel> make_jointed(const Design& design);
  std::shared_ptr<const RodModel> in(Motion other) const;

  /// Where each of the mesh's points lies in another mesh.
  struct Interpolation {
    int cells = 0;
    double grading = 0;
    std::vector<std::pair<int, std::array<double, stages>>>
        sources;  ///< a cell, and the weights of its points
  };
  const Interpolation& interpolation_from(const Mesh& other) const;

  Design design_;
  mutable Interpolation interpolation_;  // the last that was needed
};

}  // namespace morphorod::rod
