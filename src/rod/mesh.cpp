#include "rod/mesh.hpp"

#include <algorithm>
#include <cmath>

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

double typical_wavenumber(const RodParameters& parameters) {
  const Coefficients coefficients(parameters);
  const double sigma = std::max(coefficients.drag[1], coefficients.drag[0] / coefficients.stiffness[1]);
  const double electric = std::pow(std::abs(parameters.chi) * sigma, 0.2);
  return std::max({electric, std::sqrt(std::abs(parameters.follower)) / 2, 2.0});
}

Mesh starting_mesh(const RodParameters& parameters) {
  const double wavenumber = typical_wavenumber(parameters);
  // A reversed field folds the rod into a hook of radius 1 / chi beside the clamp.
  const double sharpest = std::max(wavenumber, -parameters.chi);
  const double grading = std::clamp(std::log(sharpest) - 0.5, 0.0, 3.0);
  return {std::max(4, static_cast<int>(std::ceil(wavenumber / 2))), grading};
}

}  // namespace morphorod::rod
