#include "rod/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "rod/form.hpp"
#include "rod/gauss.hpp"
#include "rod/parameters.hpp"

namespace morphorod::rod {

Mesh::Mesh(int cells, double grading) : nodes_(cells + 1), grading_(grading) {
  for (int i = 0; i <= cells; ++i) {
    const double fraction = static_cast<double>(i) / cells;
    nodes_[i] = grading == 0 ? fraction : std::expm1(grading * fraction) / std::expm1(grading);
  }
}

double Mesh::point(int cell, int stage) const {
  return node(cell) + width(cell) * gauss().points[stage];
}

int Mesh::cell_at(double arclength) const {
  const auto after = std::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, arclength);
  return static_cast<int>(after - nodes_.begin()) - 1;
}

double Mesh::spacing(double arclength) const {
  return (grading_ == 0 ? 1 : grading_ * (arclength + 1 / std::expm1(grading_))) / cells();
}

double typical_wavenumber(const RodParameters& parameters) {
  const Coefficients coefficients(parameters);
  const double sigma = std::max(coefficients.drag[1], coefficients.drag[0] / coefficients.stiffness[1]);
  const double electric = std::pow(std::abs(parameters.chi) * sigma, 0.2);
  double load = 0;
  for (const auto& info : parameter_table)
    load += info.role == Role::load ? std::abs(parameters.*info.member) : 0;
  return std::max({electric, std::sqrt(load) / 2,
                   std::hypot(parameters.natural_x, parameters.natural_y, parameters.natural_twist), 2.0});
}

Mesh starting_mesh(const RodParameters& parameters) {
  const int cells = std::max(4, static_cast<int>(std::ceil(0.7 * typical_wavenumber(parameters))));
  if (Form(parameters).keeps(half_turn)) return {cells, 0};
  // A rod that is bent at rest turns into the field within about 1 / chi of its base.
  const double e_folds = std::log1p(std::abs(parameters.chi) / cells);
  return {cells + static_cast<int>(std::ceil(3 * e_folds)), 1.5 * e_folds};
}

}  // namespace morphorod::rod
