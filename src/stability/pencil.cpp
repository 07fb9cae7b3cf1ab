#include "stability/pencil.hpp"

#include <petscdmda.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "petsc/error.hpp"
#include "rod/gauss.hpp"

namespace morphorod::stability {
namespace {

using petsc::check;
using rod::stages;

// A cell's unknowns: m and m' at its left end, r'' and kappa at its Gauss points, r and r' at its right end.
constexpr int moment = 0;
constexpr int shear = 1;
constexpr int curvature = 2;
constexpr int kappa = curvature + stages;
constexpr int position = kappa + stages;
constexpr int angle = position + 1;
constexpr int fields = angle + 1;
/// Its equations also hold the two unknowns before these, and the two after.
constexpr int overlap = 2;
constexpr int stencil = fields + 2 * overlap;

/// A linear expression in a cell's stencil: `plain` plus omega times `timed`.
struct Form {
  std::array<double, stencil> plain{};
  std::array<double, stencil> timed{};

  Form plus(double weight, const Form& other) const {
    Form sum = *this;
    for (int i = 0; i < stencil; ++i) {
      sum.plain[i] += weight * other.plain[i];
      sum.timed[i] += weight * other.timed[i];
    }
    return sum;
  }
  Form times_omega() const { return {{}, plain}; }
};

using StageForms = std::array<Form, stages>;

Form unknown(int index) {
  Form form;
  form.plain[overlap + index] = 1;
  return form;
}

Form advanced(Form start, double width, const std::array<double, stages>& weights, const StageForms& slopes) {
  for (int j = 0; j < stages; ++j) start = start.plus(width * weights[j], slopes[j]);
  return start;
}

/// One equation for each unknown, in an order that needs no pivoting.
std::array<Form, fields> cell_equations(const PlaneProblem& problem, double width) {
  const auto& scheme = rod::gauss();
  std::array<Form, fields> equations;
  // Integrates a field from the end of the cell where a neighbour knows it; returns it at the Gauss points.
  const auto integrate = [&](int field, bool from_clamp, const StageForms& slopes) {
    const Form start = unknown(from_clamp ? field - fields : field + fields);
    const Form end = advanced(start, from_clamp ? width : -width, scheme.weights, slopes);
    equations[field] = unknown(field).plus(-1, end);
    StageForms values;
    for (int i = 0; i < stages; ++i) {
      values[i] = advanced(from_clamp ? start : end, width, scheme.integral[i], slopes);
    }
    return values;
  };

  StageForms curvatures, loads;
  for (int i = 0; i < stages; ++i) curvatures[i] = unknown(curvature + i);
  const StageForms angles = integrate(angle, true, curvatures);
  const StageForms positions = integrate(position, true, angles);
  for (int i = 0; i < stages; ++i) {
    loads[i] = Form{}.plus(-problem.sigma, positions[i].times_omega()).plus(-problem.follower, curvatures[i]);
  }
  const StageForms moments = integrate(moment, false, integrate(shear, false, loads));
  for (int i = 0; i < stages; ++i) {
    const Form spontaneous = unknown(kappa + i);
    equations[curvature + i] = curvatures[i].plus(-1, spontaneous).plus(-1, moments[i]);
    equations[kappa + i] = spontaneous.plus(1, spontaneous.times_omega()).plus(problem.chi, angles[i]);
  }
  return equations;
}

/// Cells at the ends, where a strong field makes boundary layers, are a quarter as wide as in the middle.
std::vector<double> graded_nodes(int cells) {
  constexpr double turn = 2 * std::numbers::pi;
  std::vector<double> nodes;
  for (int i = 0; i <= cells; ++i) {
    const double even = static_cast<double>(i) / cells;
    nodes.push_back(even - 0.6 * std::sin(turn * even) / turn);
  }
  return nodes;
}

/// Tells the grid that a cell sees only its neighbours' end values, which keeps the matrices sparse.
void couple_through_ends(DM grid, int parts) {
  const int size = fields * parts;
  const std::vector<PetscInt> own(static_cast<std::size_t>(size) * size, 1);
  std::vector<PetscInt> neighbours(own.size());
  for (int entry = 0; entry < size * size; ++entry) {
    const int field = entry % size / parts;
    neighbours[entry] = field < curvature || field >= position;
  }
  check(DMDASetBlockFills(grid, own.data(), neighbours.data()));
}

}  // namespace

Pencil::Pencil(const PlaneProblem& problem, int cells, double frequency, double envelope)
    : parts_(frequency == 0 ? 1 : 2), envelope_(envelope), nodes_(graded_nodes(cells)) {
  check(DMDACreate1d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, cells, fields * parts_, 1, nullptr, grid_.out()));
  check(DMSetUp(grid_));
  couple_through_ends(grid_, parts_);
  check(DMCreateMatrix(grid_, a_.out()));
  check(MatDuplicate(a_, MAT_DO_NOT_COPY_VALUES, b_.out()));
  for (int cell = 0; cell < cells; ++cell) assemble_cell(problem, cell, frequency);
  for (Mat matrix : {a(), b()}) {
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }
}

double Pencil::weight(int cell) const {
  return std::exp(envelope_ * nodes_[std::max(cell, 0)] - std::max(envelope_, 0.0));
}

void Pencil::assemble_cell(const PlaneProblem& problem, int cell, double frequency) {
  const auto equations = cell_equations(problem, nodes_[cell + 1] - nodes_[cell]);
  const int height = fields * parts_;
  const int width = stencil * parts_;
  const int size = static_cast<int>(nodes_.size() - 1) * height;
  std::vector<PetscInt> rows(height), columns(width);
  for (int i = 0; i < height; ++i) rows[i] = cell * height + i;
  for (int j = 0; j < width; ++j) {
    // The boundary conditions make the unknowns beyond the ends zero, and PETSc skips negative columns.
    const int column = cell * height - overlap * parts_ + j;
    columns[j] = column < size ? column : -1;
  }

  std::array<double, stencil> scales;
  scales.fill(1);
  std::fill_n(scales.begin(), overlap, weight(cell - 1) / weight(cell));
  std::fill_n(scales.rbegin(), overlap, weight(cell + 1) / weight(cell));
  std::vector<double> a_block(rows.size() * columns.size()), b_block(a_block.size());
  for (int i = 0; i < height; ++i) {
    for (int j = 0; j < width; ++j) {
      const Form& equation = equations[i / parts_];
      const double plain = equation.plain[j / parts_] * scales[j / parts_];
      const double timed = equation.timed[j / parts_] * scales[j / parts_];
      const int rotation = i % parts_ - j % parts_;
      a_block[i * width + j] = rotation == 0 ? plain : rotation * frequency * timed;
      b_block[i * width + j] = rotation == 0 ? -timed : 0;
    }
  }
  check(MatSetValues(a_, height, rows.data(), width, columns.data(), a_block.data(), INSERT_VALUES));
  check(MatSetValues(b_, height, rows.data(), width, columns.data(), b_block.data(), INSERT_VALUES));
}

ModeShape Pencil::shape(std::span<const Complex> unknowns, int points) const {
  const auto& scheme = rod::gauss();
  ModeShape mode;
  int cell = 0;
  for (int point = 0; point < points; ++point) {
    const double arclength = static_cast<double>(point) / (points - 1);
    while (cell + 2 < std::ssize(nodes_) && nodes_[cell + 1] < arclength) ++cell;
    const double width = nodes_[cell + 1] - nodes_[cell];
    const double place = (arclength - nodes_[cell]) / width;
    const auto values = scheme.value_weights(place);
    const auto integrals = scheme.integral_weights(place);
    const auto field = [&](int owner, int index) {
      return owner < 0 ? 0 : weight(owner) * unknowns[owner * fields + index];
    };
    Complex displacement = field(cell - 1, position);
    Complex spontaneous;
    for (int i = 0; i < stages; ++i) {
      Complex slope = field(cell - 1, angle);
      for (int j = 0; j < stages; ++j) slope += width * scheme.integral[i][j] * field(cell, curvature + j);
      displacement += width * integrals[i] * slope;
      spontaneous += values[i] * field(cell, kappa + i);
    }
    mode.displacement.push_back(displacement);
    mode.kappa.push_back(spontaneous);
  }
  const Complex largest = *std::max_element(mode.displacement.begin(), mode.displacement.end(),
                                            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  for (Complex& value : mode.displacement) value /= largest;
  for (Complex& value : mode.kappa) value /= largest;
  return mode;
}

}  // namespace morphorod::stability
