#pragma once

// The tuned direct solver for the Jacobian, linear in the number of cells. A cell has its strain u, and at
// its start the kinematics x, known at the base, and the loads y, known at the tip. Across it,
//
//     U u = Mx x + My y + m,      x+ = Xx x + Xu u + a,      y+ = Yx x + Yy y + Yu u + b.
//
// The loads at each node are y = Z x + g, with the impedance Z and the offset g zero at the tip. With
// W = (Z+ Xu - Yu) U^-1 and G = (Yy - W My)^-1,
//
//     Z = G (Z+ Xx + W Mx - Yx),      g = G (Z+ a + W m + g+ - b),
//
// a discrete Riccati equation. It is swept from the tip, and u and x then follow from the base.

#include <memory>

#include "dynamics/read_ahead.hpp"
#include "rod/fields.hpp"
#include "rod/sides.hpp"

namespace morphorod::rod {

/// For disturbances with the components `Kind` of a motion with the components `Base`.
template <class Base, class Kind>
class RiccatiSolver final : public Linearisation, public dynamics::ReadsAhead {
 public:
  explicit RiccatiSolver(std::shared_ptr<Fields<Base>> fields)
      : fields_(std::move(fields)), cells_(fields_->cells().size()), ahead_(cells_.data()) {}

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

  void solve(ConstView source, ConstView rate_offset, View change) const override {
    sweep<double>({data_or_null(source), data_or_null(rate_offset), change.data()});
  }

  void solve_block(int count, ConstView sources, ConstView rate_offsets, View changes) const override {
    if (count == 1) return solve(sources, rate_offsets, changes);
    solve_in_batches(count, sources, rate_offsets, changes,
                     [this](const Sides<Batch>& sides) { sweep(sides); });
  }
  int lanes() const override { return batch_size; }
  void precede(const Linearisation& next) override {
    ahead_ = dynamic_cast<const RiccatiSolver&>(next).cells_.data();
  }

  void apply(ConstView change, ConstView rate_change, View result) const override {
    const auto base_of = [&](std::size_t i) -> const Cell<Base>& { return cell_at(i).base; };
    apply_jacobian<Kind>(cells_.size(), base_of, base_, law_, change, rate_change, result);
  }

 private:
  static constexpr int cell_size = CellUnknowns<Kind>::size;
  static constexpr int u_size = stages * count(Kind::axial), kappa_size = cell_size - u_size;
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
    Impedance next_impedance;                               // Z+
    Matrix<load_size, u_size> loads_from_misfit;            // W
    Matrix<load_size, load_size> load_gain;                 // G
    Matrix<u_size, kinematic_size> misfit_from_kinematics;  // Mx + My Z
    Matrix<u_size, load_size> misfit_from_loads;            // My
    Matrix<u_size, u_size> u_from_misfit;                   // U^-1
  };

  /// What the sweep from the tip leaves for the sweep from the base: m + My g, and the source of kappa.
  template <class Number>
  struct Partial {
    ColumnOf<Number, u_size> misfit;
    Field<Kind::bending, Number> kappa;
  };

  /// How a cell's misfit, with its sign reversed, and its end values depend on some inputs.
  template <int Inputs>
  struct Influence {
    Matrix<u_size, Inputs> misfit;
    Matrix<kinematic_size, Inputs> kinematics;
    Matrix<load_size, Inputs> loads;
  };

  // The cells lie in the order of the first sweep.
  Factors& cell_at(std::size_t index) { return cells_[cells_.size() - 1 - index]; }
  const Factors& cell_at(std::size_t index) const { return cells_[cells_.size() - 1 - index]; }

  /// The two sweeps pass each cell once. At so many places in each pass, they fetch a share of the next
  /// solver's factors, since a processor can await only so many lines at once. Left to itself, GCC would drop
  /// the call.
  static constexpr int fetches_per_pass = 4;
  [[gnu::always_inline]] void read_ahead(std::size_t pass, int place) const {
    constexpr int cache_line = 64, lines = sizeof(Factors) / cache_line / (2 * fetches_per_pass) + 1;
    constexpr int second_level_cache = 2;
    const char* start = reinterpret_cast<const char*>(ahead_) +
                        (pass * fetches_per_pass + place) * (sizeof(Factors) / (2 * fetches_per_pass));
#pragma GCC unroll 64
    for (std::ptrdiff_t line = 0; line < lines; ++line)
      __builtin_prefetch(start + line * cache_line, 0, second_level_cache);
  }

  /// Takes the offset g from the cell's end to its start.
  template <class Number>
  void sweep_to_base(std::size_t index, const Sides<Number>& sides, Partial<Number>& part,
                     ColumnOf<Number, load_size>& load_offset) const {
    const Factors& cell = cell_at(index);
    const std::size_t pass = cells_.size() - 1 - index;
    const auto kappa_of = [&](const double* vector) {
      return as_field<Kind::bending>(sides.template read<kappa_size>(vector, index * cell_size + u_size));
    };
    Disturbance<Base, Kind, Number> response(cell.base, law_, {}, strain_in(sides, sides.rate_offset, index));
    Kinematics<Kind, Number> kinematics{};
    Loads<Kind, Number> loads{};
    read_ahead(pass, 0);
    response.advance(kinematics);
    read_ahead(pass, 1);
    response.advance(loads);
    read_ahead(pass, 2);
    part.kappa = kappa_of(sides.source) - kappa_of(sides.rate_offset);
    const auto misfit = as_column(strain_in(sides, sides.source, index) -
                                  response.misfit(kappa_gain_ * (part.kappa + response.activation())));
    load_offset = cell.load_gain * (cell.next_impedance * kinematics.column() +
                                    cell.loads_from_misfit * misfit + load_offset - loads.column());
    read_ahead(pass, 3);
    part.misfit = misfit + cell.misfit_from_loads * load_offset;
  }

  /// Stores the cell's change, and takes the kinematics from its start to its end.
  template <class Number>
  void sweep_to_tip(std::size_t index, const Sides<Number>& sides, const Partial<Number>& part,
                    Kinematics<Kind, Number>& kinematics) const {
    const Factors& cell = cell_at(index);
    const std::size_t pass = cells_.size() + index;
    read_ahead(pass, 0);
    const auto misfit = part.misfit + cell.misfit_from_kinematics * kinematics.column();
    read_ahead(pass, 1);
    const auto column = cell.u_from_misfit * misfit;
    const auto strain = as_field<Kind::axial>(column);
    Disturbance<Base, Kind, Number> response(cell.base, law_, strain,
                                             shift_ * strain + strain_in(sides, sides.rate_offset, index));
    read_ahead(pass, 2);
    response.advance(kinematics);
    read_ahead(pass, 3);
    sides.template write<u_size>(column, index * cell_size);
    sides.template write<kappa_size>(as_column(kappa_gain_ * (part.kappa + response.activation())),
                                     index * cell_size + u_size);
  }

  template <class Number>
  static auto strain_in(const Sides<Number>& sides, const double* vector, std::size_t index) {
    return as_field<Kind::axial>(sides.template read<u_size>(vector, index * cell_size));
  }

  template <class Number>
  MORPHOROD_KERNEL void sweep(Sides<Number> sides) const {
    static thread_local std::vector<Partial<Number>> parts;
    if (parts.size() < cells_.size()) parts.resize(cells_.size());
    Partial<Number>* const part = parts.data();
    ColumnOf<Number, load_size> load_offset{};
    for (std::size_t i = cells_.size(); i-- > 0;) sweep_to_base(i, sides, part[i], load_offset);
    Kinematics<Kind, Number> kinematics{};
    if constexpr (base_size > 0) kinematics = solve_base(sides, load_offset);
    for (std::size_t i = 0; i < cells_.size(); ++i) sweep_to_tip(i, sides, part[i], kinematics);
  }

  /// Enters the response to u and a starting node in one column. A `point` is the only one at which u is not
  /// zero.
  template <int Inputs, class... Point>
  void enter(const Cell<Base>& base, const Field<Kind::axial>& strain, Node node, int column,
             Influence<Inputs>& result, Point... point) const {
    Disturbance<Base, Kind> response(base, law_, strain, shift_ * strain);
    response.advance(node.kinematics, point...);
    response.advance(node.loads);
    const auto misfit = response.misfit(kappa_gain_ * response.activation());
    unrolled<count(Kind::axial)>([&](auto i) { result.misfit.columns[column].packs[i] = -misfit.slots[i]; });
    response.store_moves(FromBase(), result.kinematics.columns[column]);
    response.store_moves(FromTip(), result.loads.columns[column]);
  }

  /// Which components of a unit disturbance are zero is known at compile time. To know its point too would
  /// make more code than the processor can hold.
  MORPHOROD_KERNEL void find_influences(const Cell<Base>& base, Influence<u_size>& of_u,
                                        Influence<kinematic_size>& of_x, Influence<load_size>& of_y) const {
    unrolled<count(Kind::axial)>([&](auto component) {
#pragma GCC unroll 1
      for (int point = 0; point < stages; ++point) {
        Field<Kind::axial> strain{};
        strain.slots[component] = unit_packs[point];
        enter(base, strain, {}, stages * component + point, of_u, point);
      }
    });
    unrolled<kinematic_size>([&](auto j) {
      enter(base, {}, {Kinematics<Kind>::read(Column<kinematic_size>::unit(j)), {}}, j, of_x);
      of_x.kinematics.columns[j].add(1, Column<kinematic_size>::unit(j));
    });
    unrolled<load_size>([&](auto j) {
      enter(base, {}, {{}, Loads<Kind>::read(Column<load_size>::unit(j))}, j, of_y);
      of_y.loads.columns[j].add(1, Column<load_size>::unit(j));
    });
  }

  /// Takes the impedance at the cell's end from the cell, and finds that at its start.
  void factor_cell(Factors& cell, Impedance& impedance) const {
    Influence<u_size> of_u;
    Influence<kinematic_size> of_x;
    Influence<load_size> of_y;
    find_influences(cell.base, of_u, of_x, of_y);
    invert(of_u.misfit, -1, cell.u_from_misfit);
    of_u.loads.set(of_u.loads, -1, cell.next_impedance, of_u.kinematics);
    cell.loads_from_misfit.set({}, -1, of_u.loads, cell.u_from_misfit);
    of_y.loads.set(of_y.loads, -1, cell.loads_from_misfit, of_y.misfit);
    invert(of_y.loads, 1, cell.load_gain);
    of_x.loads.set(of_x.loads, -1, cell.next_impedance, of_x.kinematics);
    of_x.loads.set(of_x.loads, -1, cell.loads_from_misfit, of_x.misfit);
    impedance.set({}, -1, cell.load_gain, of_x.loads);
    cell.misfit_from_loads = of_y.misfit;
    cell.misfit_from_kinematics.set(of_x.misfit, 1, of_y.misfit, impedance);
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
  template <class Number>
  auto solve_base(const Sides<Number>& sides, const ColumnOf<Number, load_size>& load_offset) const {
    using Change = BaseUnknowns<Kind, Number>;
    constexpr int spare_size = cell_size - base_size;
    const std::size_t spare = cells_.size() * cell_size, first = spare + spare_size;
    const BaseFields<Kind, Number> offset(
        {}, Change::read(sides.template read<base_size>(sides.rate_offset, first)),
        Loads<Kind, Number>::read(load_offset));
    const auto unknowns = base_gain_ * (sides.template read<base_size>(sides.source, first) -
                                        base_.residual_change(offset, law_).column());
    if constexpr (spare_size > 0)
      sides.template write<spare_size>(sides.template read<spare_size>(sides.source, spare), spare);
    sides.template write<base_size>(unknowns, first);
    return with_base<Kind, Number>({}, Change::read(unknowns));
  }

  std::shared_ptr<Fields<Base>> fields_;
  std::vector<Factors> cells_;
  const Factors* ahead_;  // those of the next solve
  BaseFields<Base> base_;
  Matrix<base_size, base_size> base_gain_{};
  Law law_;
  std::array<double, 2> kappa_gain_{};
  double shift_ = 0;
};

}  // namespace morphorod::rod
