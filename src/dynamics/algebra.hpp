#pragma once

#include <Eigen/Core>
#include <vector>

#include "morphorod/model.hpp"

namespace morphorod::dynamics {

using Vector = Eigen::VectorXd;
/// States side by side, one to a column.
using Matrix = Eigen::MatrixXd;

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

template <class Dense>
std::vector<double> to_std(const Dense& dense) {
  return {dense.data(), dense.data() + dense.size()};
}

}  // namespace morphorod::dynamics
