#pragma once

// The rod compiled for each kind of motion. Only the files *_kernels.cpp include this.

#include <numeric>

#include "dynamics/untested_unknowns.hpp"
#include "morphorod/errors.hpp"
#include "rod/local_form.hpp"
#include "rod/riccati.hpp"
#include "rod/twist.hpp"

namespace morphorod::rod {

/// The equations and their Jacobians for one kind of motion.
template <class Kind>
class CompiledRod final : public RodModel, public dynamics::UntestedUnknowns {
 public:
  explicit CompiledRod(const Design& design)
      : RodModel(design), fields_(std::make_shared<Fields<Kind>>(design.mesh, design.drive, design.form)) {}

  void residual(const Instant& at, View result) const override { fields_->residual(at, result); }
  double power(const Instant& at) const override { return fields_->power(at); }
  Reactions reactions(const Instant& at) const override { return fields_->reactions(at); }

  /// The base's velocities, which come last.
  std::vector<int> untested_unknowns() const override {
    std::vector<int> places(form().jointed ? count(Kind::axial) + count(Kind::polar) : 0);
    std::iota(places.begin(), places.end(), layout().size() - static_cast<int>(places.size()));
    return places;
  }

  void balance_twist(ConstView parameters, View state) const override {
    if constexpr (Kind::axial == all_components && BaseUnknowns<Kind>::size == 0) {
      if (from_vector(parameters).spin_drag == 0) rod::balance_twist(*fields_, parameters, state);
    }
  }

  void parameter_derivative(const Instant& at, int parameter, View result) const override {
    constexpr double difference_step = 1e-5;  // near the cube root of the rounding error
    const double step = difference_step * parameter_scale(at.parameters, parameter);
    if (!fields_->derivative_at_fixed_fields(at, parameter, step, result))
      RodModel::parameter_derivative(at, parameter, result);
  }

  std::unique_ptr<Linearisation> linearisation(Block block) const override {
    if (block == Block::own && grid::user_asks_for_lu()) return sparse_linearisation();
    if (block == Block::own) return std::make_unique<RiccatiSolver<Kind, Kind>>(fields_);
    if constexpr (Kind::axial == all_components) {
      throw InputError("only a planar rod has transverse disturbances");
    } else {
      return std::make_unique<RiccatiSolver<Kind, typename Kind::Transverse>>(fields_);
    }
  }

  std::unique_ptr<Linearisation> sparse_linearisation() const override {
    return std::make_unique<SparseJacobian<Kind>>(fields_, dmda());
  }

  std::vector<double> local_residual(const Instant& at) const override {
    fields_->update(at);
    const auto [values, rates] = LocalForm<Kind>::expanded(*fields_, at);
    std::vector<double> result(values.size());
    dmda()->residual({at.time, values, rates, at.parameters}, result);
    return result;
  }

 private:
  const std::shared_ptr<const grid::Dmda>& dmda() const {
    if (!dmda_)
      dmda_ = std::make_shared<grid::Dmda>(LocalForm<Kind>::whole_grid(grid()),
                                           std::make_unique<LocalForm<Kind>>(design().drive));
    return dmda_;
  }

  std::shared_ptr<Fields<Kind>> fields_;
  mutable std::shared_ptr<const grid::Dmda> dmda_;  // made when it is first needed
};

template <class XZ, class YZ, class Free>
std::shared_ptr<const RodModel> compiled_rod(const RodModel::Design& design) {
  if constexpr (!XZ::oblique) {
    if (design.form.oblique() || design.drive.is_oblique())
      return compiled_rod<typename XZ::InObliqueField, typename YZ::InObliqueField,
                          typename Free::InObliqueField>(design);
  }
  if (design.motion == Motion::xz) return std::make_shared<CompiledRod<XZ>>(design);
  if (design.motion == Motion::yz) return std::make_shared<CompiledRod<YZ>>(design);
  return std::make_shared<CompiledRod<Free>>(design);
}

}  // namespace morphorod::rod
