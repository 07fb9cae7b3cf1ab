#pragma once

// The rod on its DMDA, with nothing eliminated. A point is a cell. It holds the carried fields at the cell's
// start, then u and kappa at its Gauss points, so the first one also holds the base's attitude and velocity.
// Its kinematics are those that the cell before arrives at, and its loads those that the next cell's lead to.

#include <string>

#include "grid/sparse_solver.hpp"
#include "rod/fields.hpp"

namespace morphorod::rod {

template <class Kind>
class LocalForm final : public grid::LocalEquations {
 public:
  static constexpr int kinematic_size = Kinematics<Kind>::size, load_size = Loads<Kind>::size;
  static constexpr int carried_size = kinematic_size + load_size;
  static constexpr int base_size = BaseUnknowns<Kind>::size;
  static_assert(base_size == 0 || base_size == kinematic_size,
                "the base's unknowns are the first kinematics");
  static constexpr int size = carried_size + CellUnknowns<Kind>::size;

  explicit LocalForm(Drive drive) : drive_(std::move(drive)) {}

  /// `state_grid`, with the carried fields.
  static Grid whole_grid(Grid state_grid) {
    if constexpr (base_size > 0) state_grid.coordinates.pop_back();
    std::vector<std::string> names;
    Carried::for_each([&]<class Name>(Name) {
      for_components<Name::template mask<Kind>>(
          [&](int i) { names.push_back(std::string(Name::name) + static_cast<char>('1' + i)); });
    });
    state_grid.fields.insert(state_grid.fields.begin(), names.begin(), names.end());
    return state_grid;
  }

  /// The DMDA's vectors for a state and its rate, once `fields` has been updated for them.
  static std::array<std::vector<double>, 2> expanded(const Fields<Kind>& fields, const Instant& at) {
    const int cells = fields.mesh().cells();
    std::vector<double> values(cells * size), rates(cells * size);
    auto kinematics =
        with_base<Kind>(end_values<Kind, FromBase>(fields.law()), base_unknowns<Kind>(at.state));
    base_unknowns<Kind>(at.rate).write(rates.data());
    auto loads = end_values<Kind, FromTip>(fields.law());
    for (int i = 0, back = cells - 1; i < cells; ++i, --back) {
      kinematics.write(&values[i * size]);
      Cell<Kind> cell = fields.cells()[i], mirrored = fields.cells()[back];
      cell.advance(Unknowns::load(at.state, i).u, Unknowns::load(at.rate, i).u, fields.mesh().width(i),
                   fields.law(), kinematics);
      mirrored.retreat(fields.law(), loads);
      loads.write(&values[back * size + kinematic_size]);
      Unknowns::load(at.state, i).store(own_part(View(values), i), 0);
      Unknowns::load(at.rate, i).store(own_part(View(rates), i), 0);
    }
    return {std::move(values), std::move(rates)};
  }

  /// The u and kappa of one point.
  template <class Number>
  static std::span<Number> own_part(std::span<Number> vector, int point) {
    return vector.subspan(point * size + carried_size, Unknowns::size);
  }

  bool reaches_neighbour(int row, int column) const override {
    const auto is_load = [](int field) { return field >= kinematic_size && field < carried_size; };
    if (row < base_size && is_load(column)) return true;
    return row < kinematic_size ? !is_load(column) && column < carried_size + u_size : is_load(column);
  }

  void residual(const grid::LocalInstant& at, View result) const override {
    const Law law = law_of(at);
    auto arriving = end_values<Kind, FromBase>(law).column();
    for (int i = 0; i < at.points(); ++i) {
      const Solved solved = solve_cell(at, i, law);
      const ConstView here = at.state.subspan(i * size);
      const View rows = result.subspan(i * size);
      Kinematics<Kind>::read(Kinematics<Kind>::read(here).column() - arriving).write(rows.data());
      Loads<Kind>::read(Loads<Kind>::read(here.subspan(kinematic_size)).column() - solved.loads.column())
          .write(&rows[kinematic_size]);
      solved.cell
          .residual(Unknowns::load(own_part(at.state, i), 0).kappa,
                    Unknowns::load(own_part(at.rate, i), 0).kappa, law)
          .store(own_part(result, i), 0);
      arriving = solved.kinematics.column();
    }
    if constexpr (base_size > 0) base_at(at, solve_cell(at, 0, law)).residual(law).write(result.data());
  }

  void jacobian(const grid::LocalInstant& at, double shift, grid::Assembly& matrix) const override {
    const Law law = law_of(at);
    if constexpr (base_size > 0) add_base_conditions(at, law, shift, matrix);
    for (int i = 0; i < at.points(); ++i) {
      const Solved solved = solve_cell(at, i, law);
      for (int field = i == 0 ? base_size : 0; field < carried_size; ++field)
        matrix.add(i, field, i, field, 1);
      for (int input = 0; input < size; ++input) {
        // A cell reads the next point's loads, and sets that point's kinematics.
        const int point = input >= kinematic_size && input < carried_size ? i + 1 : i;
        if (point == at.points()) continue;
        const auto outputs = response(solved.cell, law, input, shift);
        for (int row = i + 1 < at.points() ? 0 : kinematic_size; row < size; ++row)
          matrix.add(row < kinematic_size ? i + 1 : i, row, point, input,
                     row < carried_size ? -outputs[row] : outputs[row]);
      }
    }
  }

 private:
  using Unknowns = CellUnknowns<Kind>;
  static constexpr int u_size = lanes * count(Kind::axial);

  struct Solved {
    Cell<Kind> cell;
    Kinematics<Kind> kinematics;  ///< at its end
    Loads<Kind> loads;            ///< at its start
  };

  Law law_of(const Instant& at) const {
    return law_at(Coefficients(from_vector(at.parameters)), drive_, at.time);
  }

  /// Its loads are those that the first cell arrives at. The drag on that cell then gives the base's
  /// conditions a diagonal, which PETSc's LU needs, as it does not pivot.
  static BaseFields<Kind> base_at(const grid::LocalInstant& at, const Solved& first) {
    return {BaseUnknowns<Kind>::read(at.state), BaseUnknowns<Kind>::read(at.rate), first.loads};
  }

  static void add_base_conditions(const grid::LocalInstant& at, const Law& law, double shift,
                                  grid::Assembly& matrix) {
    // The diagonal of the attitude's equations is the shift alone.
    constexpr double least_shift = 1e-9;
    const double attitude_shift = std::max(shift, least_shift);
    const Solved first = solve_cell(at, 0, law);
    for (int input = 0; input < carried_size + u_size; ++input) {
      const auto unit = input < base_size ? Column<base_size>::unit(input) : Column<base_size>{};
      const BaseFields<Kind> change(
          BaseUnknowns<Kind>::read(unit), BaseUnknowns<Kind>::read(attitude_shift * unit),
          Loads<Kind>::read(&response(first.cell, law, input, shift)[kinematic_size]));
      const auto rows = base_at(at, first).residual_change(change, law).column();
      const int point = input >= kinematic_size && input < carried_size ? 1 : 0;
      for (int row = 0; row < base_size; ++row) matrix.add(0, row, point, input, rows[row]);
    }
  }

  static Solved solve_cell(const grid::LocalInstant& at, int point, const Law& law) {
    const bool is_last = point + 1 == at.points();
    Solved solved{{},
                  Kinematics<Kind>::read(at.state.subspan(point * size)),
                  is_last ? end_values<Kind, FromTip>(law)
                          : Loads<Kind>::read(at.state.subspan((point + 1) * size + kinematic_size))};
    solved.cell.advance(
        Unknowns::load(own_part(at.state, point), 0).u, Unknowns::load(own_part(at.rate, point), 0).u,
        (is_last ? 1 : at.coordinates[point + 1]) - at.coordinates[point], law, solved.kinematics);
    solved.cell.retreat(law, solved.loads);
    return solved;
  }

  /// The change of a cell's kinematics, loads and residual for a unit change of one input.
  static std::array<double, size> response(const Cell<Kind>& cell, const Law& law, int input, double shift) {
    std::array<double, size> values{};
    values[input] = 1;
    auto kinematics = Kinematics<Kind>::read(values);
    auto loads = Loads<Kind>::read(&values[kinematic_size]);
    const auto own = Unknowns::load(own_part(ConstView(values), 0), 0);
    Disturbance<Kind, Kind> disturbance(cell, law, own.u, shift * own.u);
    disturbance.advance(kinematics);
    disturbance.retreat(loads);
    kinematics.write(values.data());
    loads.write(&values[kinematic_size]);
    disturbance.residual(own.kappa, shift * own.kappa).store(own_part(View(values), 0), 0);
    return values;
  }

  Drive drive_;
};

/// The Jacobian of a state, solved by way of the DMDA's sparse matrix.
template <class Kind>
class SparseJacobian final : public Linearisation {
 public:
  SparseJacobian(std::shared_ptr<Fields<Kind>> fields, std::shared_ptr<const grid::Dmda> grid)
      : fields_(std::move(fields)), solver_(std::move(grid)) {}

  void factor(const Instant& at, double shift) override {
    fields_->update(at);
    cells_ = fields_->cells();
    law_ = fields_->law();
    base_ = fields_->base();
    const auto [values, rates] = Form::expanded(*fields_, at);
    solver_.factor({at.time, values, rates, at.parameters}, shift);
  }

  void solve(ConstView source, ConstView rate_offset, View change) const override {
    std::vector<double> offset(change.size()), right(cells_.size() * Form::size), whole(right.size());
    if (!rate_offset.empty()) apply({}, rate_offset, offset);
    for (std::size_t i = 0; i < offset.size(); ++i) change[i] = (source.empty() ? 0 : source[i]) - offset[i];
    const std::size_t in_cells = cells_.size() * CellUnknowns<Kind>::size;
    const View of_base = change.last(Form::base_size);
    for (std::size_t i = 0; i < in_cells; ++i) right[place_of(i)] = change[i];
    std::ranges::copy(of_base, right.begin());
    solver_.solve(right, whole);
    for (std::size_t i = 0; i < in_cells; ++i) change[i] = whole[place_of(i)];
    std::copy_n(whole.begin(), of_base.size(), of_base.begin());
  }

  void apply(ConstView change, ConstView rate_change, View result) const override {
    const auto cell_at = [&](std::size_t i) -> const Cell<Kind>& { return cells_[i]; };
    apply_jacobian<Kind>(cells_.size(), cell_at, base_, law_, change, rate_change, result);
  }

 private:
  using Form = LocalForm<Kind>;

  static std::size_t place_of(std::size_t unknown) {
    return unknown + (unknown / CellUnknowns<Kind>::size + 1) * Form::carried_size;
  }

  std::shared_ptr<Fields<Kind>> fields_;
  grid::SparseSolver solver_;
  std::vector<Cell<Kind>> cells_;
  BaseFields<Kind> base_;
  Law law_;
};

}  // namespace morphorod::rod
