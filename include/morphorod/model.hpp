#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace morphorod {

/// Numbers that a function reads.
using ConstView = std::span<const double>;
/// Numbers that it writes.
using View = std::span<double>;

/// The arguments of a model's equations F(time, state, rate; parameters) = 0.
struct Instant {
  double time = 0;
  ConstView state;
  ConstView rate;
  ConstView parameters;
};

/// The shape of a state: `cells` groups of `unknowns_per_cell` numbers along a line.
struct Layout {
  int cells = 1;
  int unknowns_per_cell = 0;

  int size() const { return cells * unknowns_per_cell; }
  bool operator==(const Layout&) const = default;
};

/// Where the cells of a state lie and what they hold. PETSc's DMDA is made from it.
struct Grid {
  std::vector<double> coordinates;  ///< one for each cell
  std::vector<std::string> fields;  ///< a name for each unknown of a cell
  int stencil_width = 0;            ///< how many cells on each side an equation reads
};

/// Which disturbances a linearisation acts on. Only a model confined to a mirror plane has `transverse` ones.
enum class Block { own, transverse };

/// The exact derivative of F at one instant, factorised.
class Linearisation {
 public:
  virtual ~Linearisation() = default;

  /// Takes the derivative at `at` and factorises F_state + shift F_rate.
  virtual void factor(const Instant& at, double shift) = 0;
  /// Solves F_state change + F_rate (shift change + rate_offset) = source. An empty view stands for zero.
  virtual void solve(ConstView source, ConstView rate_offset, View change) const = 0;
  /// result = F_state change + F_rate rate_change.
  virtual void apply(ConstView change, ConstView rate_change, View result) const = 0;

  /// `solve` for `count` right-hand sides. Each view holds entry i of side j at i * count + j. By default a
  /// loop over `solve`.
  virtual void solve_block(int count, ConstView sources, ConstView rate_offsets, View changes) const;
  /// How many right-hand sides `solve_block` takes in about the time of one.
  virtual int lanes() const { return 1; }
};

/// Symmetries of the equations. Indices refer to the state of the unconfined model.
struct Symmetries {
  /// Each one multiplies the unknowns by its entries, +1 or -1.
  std::vector<std::vector<double>> reflections;
  /// Set if the model holds just the unknowns that this reflection keeps, in their order.
  /// The others, in their order, make up the transverse block.
  std::optional<int> mirror;
  /// Pairs of unknowns that a continuous symmetry turns like the coordinates of a plane.
  std::vector<std::pair<int, int>> rotation_pairs;
  /// Parameters that cannot change without breaking the rotation.
  std::vector<int> rotation_breakers;
};

/// A system of implicit equations F = 0 on one grid. A model never changes, and serves one thread.
/// If F depends on the time, it must do so smoothly and periodically; cycles then keep step with it.
/// For plain ordinary differential equations, `make_ode` in ode.hpp writes this class for you.
class Model {
 public:
  virtual ~Model() = default;

  virtual Layout layout() const = 0;
  /// In the order of a parameter vector.
  virtual std::vector<std::string> parameter_names() const = 0;
  /// A parameter vector may end after so many; the model then takes its defaults for the rest.
  virtual std::size_t required_parameters() const { return parameter_names().size(); }
  /// F, with an entry for each unknown. A SolverError marks a state outside its domain.
  virtual void residual(const Instant& at, View result) const = 0;
  /// Dense, from differences of the residual, unless overridden. An override is checked against those.
  virtual std::unique_ptr<Linearisation> linearisation(Block block) const;

  /// dF/d(parameter). Central differences unless overridden; it steers Newton's method and enters no
  /// multiplier.
  virtual void parameter_derivative(const Instant& at, int parameter, View result) const;
  /// A change of this parameter that counts as large. By default its size, and at least 1; the solvers then
  /// measure the scale from the equations.
  virtual double parameter_scale(ConstView parameters, int parameter) const;
  /// Weights w for which a large motion has sum(w state^2) of about 1. By default all 1; the solvers then
  /// measure the scales from the equations.
  virtual std::vector<double> weights() const;

  /// The angular frequency of the fastest weakly damped disturbance, which the time steps must resolve.
  /// If it is 0, the solvers find it from the eigenvalues of the Jacobian, which takes longer.
  virtual double fastest_oscillation(ConstView /*parameters*/) const { return 0; }

  /// How many of a steady state's real eigenvalues, the nearest to zero, say nothing of its stability. They
  /// belong to a family of steady states, or are known to be negative but too small for a grid to show that.
  virtual int neutral_modes(ConstView /*parameters*/, Block /*block*/) const { return 0; }

  /// None by default.
  virtual Symmetries symmetries(ConstView /*parameters*/) const { return {}; }
  /// For a model confined to a mirror plane, the one with all unknowns on the same grid.
  virtual std::shared_ptr<const Model> unconfined() const { return nullptr; }
  /// For an unconfined model, the one confined to the plane of this reflection, if it exists.
  virtual std::shared_ptr<const Model> confined(int /*reflection*/) const { return nullptr; }

  /// For a model whose symmetries depend on its parameters: the one on the same grid that declares just those
  /// which hold at all these parameter vectors, and is unconfined if its mirror is lost. Null if it is this
  /// one.
  virtual std::shared_ptr<const Model> suited_to(std::span<const std::vector<double>> /*points*/) const {
    return nullptr;
  }

  /// Optional. With a stencil, the model's own solver also serves `-pc_type lu`.
  virtual Grid grid() const { return {}; }
  /// The same equations on another number of cells; null if there is no grid to refine.
  virtual std::shared_ptr<const Model> with_cells(int /*cells*/) const { return nullptr; }
  /// The same number of cells, placed to suit these states, one after the other; null if that gains little.
  virtual std::shared_ptr<const Model> fitted_to(ConstView /*states*/) const { return nullptr; }
  /// Moves a state here from `origin`, which differs from this model in its grid alone.
  virtual void interpolate(const Model& origin, ConstView state, View result) const;
  /// What a cell's highest mode holds of `state`, in the norm of `weights`. It only guides the first choice
  /// of a grid, on the assumption that it falls with the third power of the width, and errors with the
  /// eighth.
  virtual double unresolved(ConstView /*state*/) const { return 0; }
};

}  // namespace morphorod
