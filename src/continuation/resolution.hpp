#pragma once

// Solutions and directions moved between grids.

#include "continuation/coordinates.hpp"

namespace morphorod::continuation {

struct Resolution {
  int cells = 0;
  int steps = 0;  ///< in one span; 1 for a steady state

  bool operator==(const Resolution&) const = default;
};

Resolution resolution_of(const Solution& solution);
/// False if the model has no grid to refine.
bool has_grid(const Solution& solution);
/// By value, so that a resumed run, which has copies of its models, rounds as an unbroken one does.
bool have_same_cells(const Model& a, const Model& b);
bool on_same_grid(const Solution& a, const Solution& b);

/// Half as many again. Steps stay even, so that a half-period symmetry maps steps onto steps.
int more_cells(int cells);
int more_steps(int steps);
/// With more of whatever the solution has: cells, steps, or both.
Resolution finer_resolution(const Solution& solution);
/// False if that would exceed the largest resolution.
bool has_room_to_refine(const Solution& solution);

/// The solution by interpolation. SolverError if shooting at that resolution would not fit in memory.
Solution regrid(const Solution& solution, Resolution resolution);
/// On another model of the same equations, and on so many steps of that pace.
Solution regrid(const Solution& solution, std::shared_ptr<const Model> model, int steps, Vector pace);
/// On the grid, and in the units, of `like`.
Solution regrid(const Solution& solution, const Solution& like);
/// A direction at `solution`, moved to the grid of `target`.
Vector regrid(const Solution& solution, const Vector& direction, const Solution& target);

/// The model on the cells whose relative error should be near `accuracy`, judged by the solution's
/// smoothness. `size` is that of the solution.
std::shared_ptr<const Model> adapted_model(const Solution& solution, double size, double accuracy);

/// The count that brings an error of `excess` times the wanted one down to that, at this order of
/// convergence. It stays as it is unless it is too small or far too large.
double rescaled(double count, double excess, int order);

}  // namespace morphorod::continuation
