#pragma once

// The tuned direct solver for the Jacobian, linear in the number of cells. Each cell's own unknowns are
// eliminated, which leaves a two-point problem for the nodal values: kinematics x, known at the base, and
// loads y, known at the tip. Between the two ends of a cell,
//
//     x+ = A x + B y + a,      y+ = C x + D y + b.
//
// The loads at each node are y = Z x + g, with the impedance Z and the offset g zero at the tip. So
//
//     Z = (D - Z+ B)^-1 (Z+ A - C),      g = (D - Z+ B)^-1 (Z+ a + g+ - b),
//
// a discrete Riccati equation. It is swept from the tip, and x then follows from the base.

#include <memory>

#include "rod/fields.hpp"

namespace morphorod::rod {

/// For disturbances with the components `Kind` of a motion with the components `Base`.
template <class Base, class Kind>
class RiccatiSolver final : public Linearisation {
 public:
  explicit RiccatiSolver(std::shared_ptr<Fields<Base>> fields)
      : fields_(std::move(fields)), cells_(fields_->cells().size()) {}

  void factor(const Instant& at, double shift) override {
    fields_->update(at);
    law_ = fields_->law();
    base_ = fields_->base();
    shift_ = shift;
    for (int i = 0; i < 2; ++i) kappa_gain_[i] = 1 / (shift + law_.relaxation[i]);
    Impedance at_base;
    cells_.front().next_impedance = {};
    for (std::size_t i = cells_.size(); i-- > 0;) {
      cell_at(i).base = fields_->cells()[i];
      factor_cell(cell_at(i), i > 0 ? cell_at(i - 1).next_impedance : at_base);
    }
    if constexpr (base_size > 0) factor_base(at_base);
  }

  MORPHOROD_INLINE_CALLS void solve(ConstView source, ConstView rate_offset, View change) const override {
    auto& sweep = scratch();
    Column<load_size> load_offset{};
    for (std::size_t i = cells_.size(); i-- > 0;) {
      const Factors& cell = cell_at(i);
      if (i > 0) prefetch(cell_at(i - 1));
      const auto given = Unknowns::load(source, i);
      const auto offset = Unknowns::load(rate_offset, i);
      auto& part = sweep[i];
      Node node{};
      const Response response = respond(cell.base, {}, offset.u, node);
      part.kappa = kappa_gain_ * (given.kappa - offset.kappa + response.activation());
      part.u = cell.u_from_misfit * as_column(given.u - response.misfit(part.kappa));
      part.kinematics = node.kinematics.column() + cell.kinematics_from_u * part.u;
      const auto loads = node.loads.column() + cell.loads_from_u * part.u;
      load_offset = cell.load_gain * (cell.next_impedance * part.kinematics + load_offset - loads);
      part.load_offset = load_offset;
    }
    Column<kinematic_size> kinematics{};
    if constexpr (base_size > 0) kinematics = solve_base(source, rate_offset, load_offset, change);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const Factors& cell = cell_at(i);
      const auto& part = sweep[i];
      const auto strain = as_field<Kind::axial>(part.u + cell.u_from_kinematics * kinematics +
                                                cell.u_from_loads * part.load_offset);
      Response response(cell.base, law_, strain, shift_ * strain);
      auto node = Kinematics<Kind>::read(kinematics);
      response.advance(node);
      Unknowns{strain, part.kappa + kappa_gain_ * response.activation()}.store(change, i);
      kinematics = part.kinematics + cell.advance * kinematics + cell.advance_from_loads * part.load_offset;
    }
  }

  void apply(ConstView change, ConstView rate_change, View result) const override {
    const auto base_of = [&](std::size_t i) -> const Cell<Base>& { return cell_at(i).base; };
    apply_jacobian<Kind>(cells_.size(), base_of, base_, law_, change, rate_change, result);
  }

 private:
  using Unknowns = CellUnknowns<Kind>;
  using Response = Disturbance<Base, Kind>;
  static constexpr int u_size = lanes * count(Kind::axial);
  static constexpr int kinematic_size = Kinematics<Kind>::size, load_size = Loads<Kind>::size;
  static constexpr int base_size = BaseUnknowns<Kind>::size;
  using Impedance = Matrix<load_size, kinematic_size>;

  struct Node {
    Kinematics<Kind> kinematics;
    Loads<Kind> loads;
  };

  struct Factors {
    Factors() {}  // NOLINT(modernize-use-equals-default): that would zero what `factor` overwrites
    Cell<Base> base;
    Matrix<u_size, u_size> u_from_misfit;
    Matrix<kinematic_size, u_size> kinematics_from_u;
    Matrix<load_size, u_size> loads_from_u;
    Impedance next_impedance;
    Matrix<load_size, load_size> load_gain;
    Matrix<u_size, kinematic_size> u_from_kinematics;
    Matrix<u_size, load_size> u_from_loads;
    Matrix<kinematic_size, kinematic_size> advance;
    Matrix<kinematic_size, load_size> advance_from_loads;
  };

  /// What the sweep from the tip leaves for the sweep from the base.
  struct Partial {
    Column<u_size> u;
    Field<Kind::bending> kappa;
    Column<kinematic_size> kinematics;
    Column<load_size> load_offset;
  };

  /// How a cell's misfit, with its sign reversed, and its end values depend on some inputs.
  template <int Inputs>
  struct Influence {
    Matrix<u_size, Inputs> misfit;
    Matrix<kinematic_size, Inputs> kinematics;
    Matrix<load_size, Inputs> loads;
  };

  // Shooting reads megabytes of factors for each tangent, so memory sets the pace. The cells lie in the
  // order of the first sweep, and each is fetched while its neighbour is at work.
  Factors& cell_at(std::size_t index) { return cells_[cells_.size() - 1 - index]; }
  const Factors& cell_at(std::size_t index) const { return cells_[cells_.size() - 1 - index]; }
  static void prefetch(const Factors& cell) {
    constexpr std::size_t cache_line = 64;
    for (std::size_t offset = 0; offset < sizeof cell; offset += cache_line) {
      __builtin_prefetch(reinterpret_cast<const char*>(&cell) + offset);
    }
  }

  std::vector<Partial>& scratch() const {
    static thread_local std::vector<Partial> sweep;
    if (sweep.size() < cells_.size()) sweep.resize(cells_.size());
    return sweep;
  }

  /// Moves `node` from the cell's start to its end.
  Response respond(const Cell<Base>& base, const Field<Kind::axial>& strain, const Field<Kind::axial>& rate,
                   Node& node) const {
    Response response(base, law_, strain, rate);
    response.advance(node.kinematics);
    response.advance(node.loads);
    return response;
  }

  /// Enters the response to u and a starting node in one column.
  template <int Inputs>
  void enter(const Cell<Base>& base, const Field<Kind::axial>& strain, Node node, int column,
             Influence<Inputs>& result) const {
    const Response response = respond(base, strain, shift_ * strain, node);
    result.misfit.columns[column] = -1 * as_column(response.misfit(kappa_gain_ * response.activation()));
    result.kinematics.columns[column] = node.kinematics.column();
    result.loads.columns[column] = node.loads.column();
  }

  /// Which components of a unit disturbance are zero is known at compile time. To know its point too would
  /// make more code than the processor can hold.
  MORPHOROD_KERNEL void find_influences(const Cell<Base>& base, Influence<u_size>& of_u,
                                        Influence<kinematic_size>& of_x, Influence<load_size>& of_y) const {
    unrolled<count(Kind::axial)>([&](auto component) {
#pragma GCC unroll 1
      for (int point = 0; point < lanes; ++point) {
        Field<Kind::axial> strain{};
        strain.slots[component] = unit_packs[point];
        enter(base, strain, {}, lanes * component + point, of_u);
      }
    });
    unrolled<kinematic_size>([&](auto j) {
      enter(base, {}, {Kinematics<Kind>::read(Column<kinematic_size>::unit(j)), {}}, j, of_x);
    });
    unrolled<load_size>([&](auto j) {
      enter(base, {}, {{}, Loads<Kind>::read(Column<load_size>::unit(j))}, j, of_y);
    });
  }

  /// Takes the impedance at the cell's end from the cell, and finds that at its start.
  void factor_cell(Factors& cell, Impedance& impedance) const {
    Influence<u_size> of_u;
    Influence<kinematic_size> of_x;
    Influence<load_size> of_y;
    find_influences(cell.base, of_u, of_x, of_y);
    invert(of_u.misfit, -1, cell.u_from_misfit);
    cell.kinematics_from_u = of_u.kinematics;
    cell.loads_from_u = of_u.loads;
    cell.u_from_loads.set(cell.u_from_misfit, of_y.misfit);
    cell.u_from_kinematics.set(cell.u_from_misfit, of_x.misfit);
    cell.advance.set(of_x.kinematics, 1, of_u.kinematics, cell.u_from_kinematics);  // A
    cell.advance_from_loads.set(of_u.kinematics, cell.u_from_loads);                // B
    of_x.loads.set(of_x.loads, 1, of_u.loads, cell.u_from_kinematics);              // C
    of_y.loads.set(of_y.loads, 1, of_u.loads, cell.u_from_loads);                   // D

    of_y.loads.set(of_y.loads, -1, cell.next_impedance, cell.advance_from_loads);
    of_x.loads.set(of_x.loads, -1, cell.next_impedance, cell.advance);
    invert(of_y.loads, 1, cell.load_gain);
    impedance.set({}, -1, cell.load_gain, of_x.loads);
    // From here on, the loads follow the kinematics.
    cell.u_from_kinematics.set(cell.u_from_kinematics, 1, cell.u_from_loads, impedance);
    cell.advance.set(cell.advance, 1, cell.advance_from_loads, impedance);
  }

  void factor_base(const Impedance& impedance) {
    Matrix<base_size, base_size> conditions;
    for (int j = 0; j < base_size; ++j) {
      const auto unit = Column<base_size>::unit(j);
      const auto unknowns = BaseUnknowns<Kind>::read(unit);
      const BaseFields<Kind> change(unknowns, BaseUnknowns<Kind>::read(shift_ * unit),
                                    Loads<Kind>::read(impedance * with_base<Kind>({}, unknowns).column()));
      conditions.columns[j] = base_.residual_change(change, law_).column();
    }
    base_gain_ = divide(Matrix<base_size, base_size>::diagonal(1), conditions);
  }

  /// Stores the change of the base's unknowns, and returns the kinematics there.
  Column<kinematic_size> solve_base(ConstView source, ConstView rate_offset,
                                    const Column<load_size>& load_offset, View change) const {
    const BaseFields<Kind> offset({}, base_unknowns<Kind>(rate_offset), Loads<Kind>::read(load_offset));
    const auto unknowns = BaseUnknowns<Kind>::read(
        base_gain_ * (base_unknowns<Kind>(source).column() - base_.residual_change(offset, law_).column()));
    store_base<Kind>(unknowns, source, change);
    return with_base<Kind>({}, unknowns).column();
  }

  std::shared_ptr<Fields<Base>> fields_;
  std::vector<Factors> cells_;
  BaseFields<Base> base_;
  Matrix<base_size, base_size> base_gain_{};
  Law law_;
  std::array<double, 2> kappa_gain_{};
  double shift_ = 0;
};

}  // namespace morphorod::rod
