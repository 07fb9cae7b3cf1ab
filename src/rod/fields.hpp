#pragma once

// Given u and its rate, the carried fields follow by one pass from the base and one from the tip. That
// eliminates them from the DMDA's equations, so a state holds only u and kappa.

#include <algorithm>
#include <vector>

#include "rod/base.hpp"
#include "rod/inlining.hpp"
#include "rod/rod_model.hpp"

namespace morphorod::rod {

inline Law law_at(const Coefficients& coefficients, const Drive& drive, double time) {
  Law law{coefficients, coefficients.chi * (drive.schedule ? drive.schedule(time) : 1), drive.direction};
  if (law.tilt != 0 && (law.base == clamped_base || law.weight != 0)) law.direction = field_direction(law);
  return law;
}

/// All fields of the rod at one instant.
template <class Kind>
class Fields {
 public:
  Fields(Mesh mesh, Drive drive, Form form)
      : mesh_(std::move(mesh)), drive_(std::move(drive)), form_(form), cells_(mesh_.cells()) {}

  /// Newton's method asks for a residual and a Jacobian at the same instant; the second call is free.
  MORPHOROD_INLINE_CALLS void update(const Instant& at) {
    if (remember(at)) return;
    const auto unknowns = base_unknowns<Kind>(at.state);
    const auto given = end_values<Kind, FromBase>(law_);
    auto kinematics = with_base<Kind>(given, unknowns);
    for (int i = 0; i < mesh_.cells(); ++i) {
      cells_[i].advance(Unknowns::load(at.state, i).u, Unknowns::load(at.rate, i).u, mesh_.width(i), law_,
                        kinematics);
    }
    auto loads = end_values<Kind, FromTip>(law_);
    for (int i = mesh_.cells(); i-- > 0;) cells_[i].retreat(law_, loads);
    base_ = {unknowns, base_unknowns<Kind>(at.rate), loads, given};
  }

  MORPHOROD_INLINE_CALLS void residual(const Instant& at, View result) {
    update(at);
    for (int i = 0; i < mesh_.cells(); ++i) cell_residual(at, i, law_).store(result, i);
    store_base<Kind>(base_.residual(law_), at.state, result);
  }

  /// dF/d(parameter) by central differences with the carried fields as they are, if the parameter does not
  /// move those.
  MORPHOROD_INLINE_CALLS bool derivative_at_fixed_fields(const Instant& at, int parameter, double step,
                                                         View result) {
    update(at);
    if (moved_parameter_ != parameter) prepare_difference(parameter, step);
    if (moves_fields_) return false;
    const Law below = law_at(moved_[0], drive_, at.time), above = law_at(moved_[1], drive_, at.time);
    for (int i = 0; i < mesh_.cells(); ++i) {
      const Unknowns low = cell_residual(at, i, below), high = cell_residual(at, i, above);
      Unknowns{(0.5 / step) * (high.u - low.u), (0.5 / step) * (high.kappa - low.kappa)}.store(result, i);
    }
    return true;
  }

  /// The power spent on the fluid.
  double power(const Instant& at) {
    update(at);
    double total = 0;
    for (int i = 0; i < mesh_.cells(); ++i) {
      const auto& velocity = cells_[i].at[v];
      for_components<Kind::polar>([&](auto j) {
        total += mesh_.width(i) * law_.drag[j] * sum(packed_scheme.weights * velocity[j] * velocity[j]);
      });
      const auto spin = restricted<all_components>(cells_[i].at[w])[2];
      total += mesh_.width(i) * law_.spin_resistance * sum(packed_scheme.weights * spin * spin);
    }
    return law_.beta1 * total;
  }

  Reactions reactions(const Instant& at) {
    update(at);
    Nodal<Kind::polar> on_fluid{};
    for (int i = mesh_.cells(); i-- > 0;)
      cells_[i].transport.carry_back(on_fluid, -1 * (law_.drag * cells_[i].at[v]));
    return {restricted<all_components>(on_fluid).slots, restricted<all_components>(base_.at[force]).slots,
            restricted<all_components>(base_.at[moment]).slots};
  }

  const Mesh& mesh() const { return mesh_; }
  const std::vector<Cell<Kind>>& cells() const { return cells_; }
  const BaseFields<Kind>& base() const { return base_; }
  const Law& law() const { return law_; }

 private:
  using Unknowns = CellUnknowns<Kind>;

  Unknowns cell_residual(const Instant& at, int cell, const Law& law) const {
    return cells_[cell].residual(Unknowns::load(at.state, cell).kappa, Unknowns::load(at.rate, cell).kappa,
                                 law);
  }

  void prepare_difference(int parameter, double step) {
    for (const int side : {0, 1}) {
      RodParameters moved = law_;
      moved.*parameter_table[parameter].member += (2 * side - 1) * step;
      moved_[side] = Coefficients(moved);
    }
    moved_parameter_ = parameter;
    // The sources and end values are compared at fields that have no zeros and no pattern.
    Named<Spatial::InObliqueField, double, AllNames> anywhere;
    decltype(anywhere)::for_each_component(anywhere,
                                           [](int place, double& value) { value = std::sin(place + 1); });
    const Law below = law_at(moved_[0], drive_, 0), above = law_at(moved_[1], drive_, 0);
    moves_fields_ = BaseUnknowns<Kind>::size > 0;
    Carried::for_each([&](auto name) {
      moves_fields_ = moves_fields_ ||
                      name.source(anywhere, below).slots != name.source(anywhere, above).slots ||
                      name.at_end(below).slots != name.at_end(above).slots;
    });
  }

  static bool refresh(std::vector<double>& kept, ConstView now) {
    if (kept.size() == now.size() && std::memcmp(kept.data(), now.data(), now.size_bytes()) == 0)
      return false;
    kept.assign(now.begin(), now.end());
    return true;
  }

  /// True if `at` is the instant already held.
  bool remember(const Instant& at) {
    const bool new_parameters = !std::ranges::equal(parameters_, at.parameters);
    if (new_parameters) {
      require_fit(form_, from_vector(at.parameters));
      parameters_.assign(at.parameters.begin(), at.parameters.end());
      moved_parameter_ = -1;
    }
    const bool new_time = std::exchange(time_, at.time) != at.time;
    if (new_parameters || new_time)
      law_ = law_at(new_parameters ? Coefficients(from_vector(at.parameters)) : law_, drive_, at.time);
    const bool new_state = refresh(state_, at.state);
    const bool new_rate = refresh(rate_, at.rate);
    return !(new_parameters || new_state || new_rate || new_time);
  }

  Mesh mesh_;
  Drive drive_;
  Form form_;
  std::vector<Cell<Kind>> cells_;
  BaseFields<Kind> base_;
  Law law_;
  std::vector<double> parameters_, state_, rate_;
  double time_ = 0;
  // For differences in one parameter.
  int moved_parameter_ = -1;
  std::array<Coefficients, 2> moved_;
  bool moves_fields_ = true;
};

/// result = F_state change + F_rate rate_change, by the same two passes. `cell_at` gives each of the cells.
template <class Kind, class Base, class CellAt>
void apply_jacobian(std::size_t cells, CellAt cell_at, const BaseFields<Base>& base, const Law& law,
                    ConstView change, ConstView rate_change, View result) {
  using Unknowns = CellUnknowns<Kind>;
  std::vector<Disturbance<Base, Kind>> disturbances;
  disturbances.reserve(cells);
  auto kinematics = with_base<Kind>({}, base_unknowns<Kind>(change));
  for (std::size_t i = 0; i < cells; ++i) {
    disturbances.emplace_back(cell_at(i), law, Unknowns::load(change, i).u, Unknowns::load(rate_change, i).u)
        .advance(kinematics);
  }
  Loads<Kind> loads{};
  for (std::size_t i = cells; i-- > 0;) {
    disturbances[i].retreat(loads);
    disturbances[i]
        .residual(Unknowns::load(change, i).kappa, Unknowns::load(rate_change, i).kappa)
        .store(result, i);
  }
  const BaseFields<Kind> at_base(base_unknowns<Kind>(change), base_unknowns<Kind>(rate_change), loads);
  store_base<Kind>(base.residual_change(at_base, law), change, result);
}

}  // namespace morphorod::rod
