#include "simulation/viscous_twist.hpp"

#include <cmath>

#include "dynamics/untested_unknowns.hpp"
#include "rod/parameters.hpp"
#include "simulation/bending.hpp"

namespace morphorod::simulation {
namespace {

/// Calls `visit` with the index of each twist in a 3D state.
template <class Visit>
void for_each_twist(int cells, Visit&& visit) {
  for (int cell = 0; cell < cells; ++cell) {
    for (int stage = 0; stage < rod::stages; ++stage) visit(place_of(cell, rod::StateField::u3, stage));
  }
}

/// In a time step the viscosity multiplies u3 by g = 1 + retardation shift. Divided by g, the twist's
/// equation is that of an elastic rod which is g times as stiff in torsion, so that rod's factors serve.
class ViscousJacobian final : public Linearisation {
 public:
  ViscousJacobian(std::unique_ptr<Linearisation> stiffer, int cells, double retardation)
      : stiffer_(std::move(stiffer)), cells_(cells), retardation_(retardation) {}

  void factor(const Instant& at, double shift) override {
    gain_ = 1 + retardation_ * shift;
    // Poisson's ratio enters nothing but the torsional stiffness, which goes with 1 / (1 + nu).
    RodParameters parameters = rod::from_vector(at.parameters);
    parameters.nu = (1 + parameters.nu) / gain_ - 1;
    stiffer_->factor({at.time, at.state, at.rate, rod::to_vector(parameters)}, shift);
  }

  void solve(ConstView source, ConstView rate_offset, View change) const override {
    std::vector<double> scaled(source.begin(), source.end());
    scaled.resize(change.size());
    for_each_twist(cells_, [&](int i) {
      scaled[i] = (scaled[i] - (rate_offset.empty() ? 0 : retardation_ * rate_offset[i])) / gain_;
    });
    stiffer_->solve(scaled, rate_offset, change);
  }

  void apply(ConstView change, ConstView rate_change, View result) const override {
    stiffer_->apply(change, rate_change, result);
    for_each_twist(cells_, [&](int i) {
      result[i] = change[i] + gain_ * (result[i] - change[i]) + retardation_ * rate_change[i];
    });
  }

 private:
  std::unique_ptr<Linearisation> stiffer_;
  int cells_;
  double retardation_;
  double gain_ = 1;
};

class ViscousRod final : public Model, public dynamics::UntestedUnknowns {
 public:
  ViscousRod(std::shared_ptr<const rod::RodModel> rod, double retardation)
      : rod_(std::move(rod)), retardation_(retardation) {}

  Layout layout() const override { return rod_->layout(); }
  Grid grid() const override { return rod_->grid(); }
  std::vector<std::string> parameter_names() const override { return rod_->parameter_names(); }
  std::vector<double> weights() const override { return rod_->weights(); }
  double fastest_oscillation(ConstView parameters) const override {
    return rod_->fastest_oscillation(parameters);
  }
  std::vector<int> untested_unknowns() const override {
    return dynamic_cast<const UntestedUnknowns&>(*rod_).untested_unknowns();
  }
  void residual(const Instant& at, View result) const override {
    rod_->residual(at, result);
    for_each_twist(rod_->mesh().cells(), [&](int i) { result[i] += retardation_ * at.rate[i]; });
  }
  std::unique_ptr<Linearisation> linearisation(Block block) const override {
    return std::make_unique<ViscousJacobian>(rod_->linearisation(block), rod_->mesh().cells(), retardation_);
  }

 private:
  std::shared_ptr<const rod::RodModel> rod_;
  double retardation_;
};

}  // namespace

std::shared_ptr<const Model> with_viscous_twist(std::shared_ptr<const rod::RodModel> rod,
                                                double retardation) {
  return std::make_shared<ViscousRod>(std::move(rod), retardation);
}

double twist_speed(const rod::RodModel& rod, ConstView rate) {
  double total = 0;
  for_each_twist(rod.mesh().cells(), [&](int i) {
    const double width = rod.mesh().width(i / (rod::state_field_count * rod::stages));
    total += width * rod::gauss().weights[i % rod::stages] * rate[i] * rate[i];
  });
  return std::sqrt(total) / rod.curvature_scale();
}

}  // namespace morphorod::simulation
