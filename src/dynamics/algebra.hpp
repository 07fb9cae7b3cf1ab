#pragma once

#include <vector>

#include "dynamics/eigen.hpp"
#include "morphorod/model.hpp"

namespace morphorod::dynamics {

using Vector = Eigen::VectorXd;
/// States side by side, one to a column.
using Matrix = Eigen::MatrixXd;
/// The same, stored row by row as `Linearisation::solve_block` takes them.
using Panel = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<const Vector> mapped(ConstView values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

inline Eigen::Map<Vector> writable(View values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// The entries of a vector, a matrix or a run of its columns.
template <class Dense>
auto entries(Dense&& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

/// panel = diag(factors) panel
void scale_rows(const Vector& factors, Eigen::Ref<Panel> panel);
/// weights^T panel
Eigen::RowVectorXd weighted_rows(ConstView weights, const Eigen::Ref<const Panel>& panel);
/// panel += column row
void add_outer_product(const Vector& column, const Eigen::RowVectorXd& row, Eigen::Ref<Panel> panel);

template <class Dense>
std::vector<double> to_std(const Dense& dense) {
  return {dense.data(), dense.data() + dense.size()};
}

}  // namespace morphorod::dynamics
