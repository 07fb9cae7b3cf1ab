// The one place where the equations and their Jacobian are compiled for each kind of motion.

#include "morphorod/errors.hpp"
#include "rod/jacobian.hpp"

namespace morphorod::rod {
namespace {

template <class Kind>
class CompiledRod final : public RodModel {
 public:
  CompiledRod(Motion motion, const Mesh& mesh, double curvature_scale, const Drive& drive)
      : RodModel(motion, mesh, curvature_scale, drive),
        fields_(std::make_shared<Fields<Kind>>(mesh, drive)) {}

  void residual(const Instant& at, View result) const override { fields_->residual(at, result); }
  double power(const Instant& at) const override { return fields_->power(at); }

  void parameter_derivative(const Instant& at, int parameter, View result) const override {
    if (parameter_table[parameter].member == &RodParameters::chi && at.parameters[parameter] != 0) {
      fields_->field_derivative(at, at.parameters[parameter], result);
    } else {
      RodModel::parameter_derivative(at, parameter, result);
    }
  }

  std::unique_ptr<Linearisation> linearisation(Block block) const override {
    if (block == Block::own) return std::make_unique<Jacobian<Kind, Kind>>(fields_);
    if constexpr (std::is_same_v<Kind, Spatial>) {
      throw InputError("only a planar rod has transverse disturbances");
    } else {
      return std::make_unique<Jacobian<Kind, typename Kind::Transverse>>(fields_);
    }
  }

 private:
  std::shared_ptr<Fields<Kind>> fields_;
};

}  // namespace

std::shared_ptr<const RodModel> RodModel::make(Motion motion, const Mesh& mesh, double curvature_scale,
                                               const Drive& drive) {
  if (motion == Motion::xz)
    return std::make_shared<CompiledRod<PlaneXZ>>(motion, mesh, curvature_scale, drive);
  if (motion == Motion::yz)
    return std::make_shared<CompiledRod<PlaneYZ>>(motion, mesh, curvature_scale, drive);
  return std::make_shared<CompiledRod<Spatial>>(motion, mesh, curvature_scale, drive);
}

}  // namespace morphorod::rod
