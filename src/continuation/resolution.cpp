#include "continuation/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <typeinfo>

#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int space_order = 8;
/// A typical ratio of the errors in period and amplitude to what `Model::unresolved` implies.
constexpr double space_sensitivity = 20;
constexpr int least_cells = 4;
/// A larger orbit would take minutes for each solve.
constexpr double most_stored_unknowns = 5e6;
constexpr int most_steps = 40000;
/// A new count has this much to spare, so that it serves for several points.
constexpr double headroom = 1.1;
/// A count is lowered only if this share of it would do.
constexpr double wasteful_share = 0.7;
/// The estimates hold only near the present count, so it changes by no more than this factor.
constexpr double largest_change = 3;

Matrix states_on(const Solution& solution, const Model& model, int steps, const Vector& pace) {
  const bool same_steps =
      steps == solution.steps() && pace.size() == solution.pace.size() && pace == solution.pace;
  Matrix in_time =
      same_steps ? solution.states : dynamics::OrbitSampler(solution).on(dynamics::Clock(steps, pace));
  if (have_same_cells(model, *solution.model)) return in_time;
  Matrix result(model.layout().size(), steps);
  for (int step = 0; step < steps; ++step)
    model.interpolate(*solution.model, entries(in_time.col(step)), entries(result.col(step)));
  return result;
}

bool fits(int unknowns, int steps) {
  return 1.0 * unknowns * steps <= most_stored_unknowns && steps <= most_steps;
}

}  // namespace

Resolution resolution_of(const Solution& solution) {
  return {solution.model->layout().cells, solution.steps()};
}

bool has_grid(const Solution& solution) {
  return solution.model->with_cells(solution.model->layout().cells) != nullptr;
}

bool have_same_cells(const Model& a, const Model& b) {
  return &a == &b || (typeid(a) == typeid(b) && a.layout().cells == b.layout().cells &&
                      a.layout().size() == b.layout().size() && a.grid().coordinates == b.grid().coordinates);
}

bool on_same_grid(const Solution& a, const Solution& b) {
  return have_same_cells(*a.model, *b.model) && a.steps() == b.steps() && a.pace.size() == b.pace.size() &&
         a.pace == b.pace;
}

int more_cells(int cells) {
  return (3 * cells + 1) / 2;
}

int more_steps(int steps) {
  return 2 * ((3 * steps + 3) / 4);
}

Resolution finer_resolution(const Solution& solution) {
  const auto [cells, steps] = resolution_of(solution);
  return {has_grid(solution) ? more_cells(cells) : cells, solution.steady() ? 1 : more_steps(steps)};
}

bool has_room_to_refine(const Solution& solution) {
  const auto [cells, steps] = finer_resolution(solution);
  return fits(cells * solution.model->layout().unknowns_per_cell, steps);
}

Solution regrid(const Solution& solution, std::shared_ptr<const Model> model, int steps, Vector pace) {
  if (!fits(model->layout().size(), steps)) {
    throw SolverError(
        fmt::format("the orbit needs more than the largest resolution ({} cells and {} steps were next)",
                    model->layout().cells, steps));
  }
  Matrix states = states_on(solution, *model, steps, pace);
  Solution result = solution.with(std::move(model), std::move(states));
  result.pace = std::move(pace);
  return result;
}

Solution regrid(const Solution& solution, Resolution resolution) {
  const bool same_cells = resolution.cells == solution.model->layout().cells;
  return regrid(solution, same_cells ? solution.model : solution.model->with_cells(resolution.cells),
                resolution.steps, clock_of(solution).pace_on(resolution.steps));
}

Solution regrid(const Solution& solution, const Solution& like) {
  Solution result = regrid(solution, like.model, like.steps(), like.pace);
  result.units = like.units;
  return result;
}

Vector regrid(const Solution& solution, const Vector& direction, const Solution& target) {
  if (on_same_grid(solution, target)) return direction;
  const auto moved = [&](const Solution& each) {
    return states_on(each, *target.model, target.steps(), target.pace);
  };
  const Matrix change = Eigen::Map<const Matrix>(direction.data(), solution.states.rows(), solution.steps());
  Vector result;
  if (solution.closure.drifts) {
    // Two nearby orbits are moved, not their difference, because each closes with its own angle.
    constexpr double step = 1e-6;
    result = along_states(target, (moved(displaced(solution, step * direction)) - moved(solution)) / step);
  } else {
    // An interpolation may be affine, where the grid's ends have given values.
    result = along_states(target,
                          moved(solution.with(solution.model, solution.states + change)) - moved(solution));
  }
  const Eigen::Index scalars = direction.size() - span_place(solution);
  result.tail(scalars) = direction.tail(scalars);
  return result;
}

double rescaled(double count, double excess, int order) {
  const double factor = std::pow(excess, 1.0 / order);
  if (factor <= 1 && factor >= wasteful_share) return count;
  return count * std::clamp(headroom * factor, 1 / largest_change, largest_change);
}

std::shared_ptr<const Model> adapted_model(const Solution& solution, double size, double accuracy) {
  const Model& model = *solution.model;
  double total = 0;
  for (int step = 0; step < solution.steps(); ++step)
    total += std::pow(model.unresolved(entries(solution.states.col(step))), 2);
  int cells = model.layout().cells;
  if (total > 0) {
    // What a cell cannot hold falls with the third power of its width.
    const double error =
        space_sensitivity * std::pow(std::sqrt(total / solution.steps()) / size, space_order / 3.0);
    cells =
        std::max(least_cells, static_cast<int>(std::ceil(rescaled(cells, error / accuracy, space_order))));
  }
  if (const auto fitted = model.fitted_to(entries(solution.states))) return fitted->with_cells(cells);
  return cells == model.layout().cells ? solution.model : model.with_cells(cells);
}

}  // namespace morphorod::continuation
