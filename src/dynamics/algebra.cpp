#include "dynamics/algebra.hpp"

#include <array>

#include "dynamics/lanes.hpp"

namespace morphorod::dynamics {
namespace {

/// Eigen is slow on rows this short, unless it knows their length.
bool fills_lanes(const auto& panel) {
  return panel.cols() == lane_count && panel.outerStride() == lane_count;
}

bool is_one_vector(const auto& panel) {
  return panel.cols() == 1 && panel.outerStride() == 1;
}

}  // namespace

void scale_rows(const Vector& factors, Eigen::Ref<Panel> panel) {
  if (is_one_vector(panel)) {
    Eigen::Map<Vector>(panel.data(), panel.rows()).array() *= factors.array();
    return;
  }
  if (!fills_lanes(panel)) {
    panel = factors.asDiagonal() * panel;
    return;
  }
  double* row = panel.data();
  for (const double factor : entries(factors)) {
    store_lanes(factor * load_lanes(row), row);
    row += lane_count;
  }
}

Eigen::RowVectorXd weighted_rows(ConstView weights, const Eigen::Ref<const Panel>& panel) {
  if (is_one_vector(panel))
    return Eigen::RowVectorXd::Constant(1, mapped(weights).dot(mapped({panel.data(), weights.size()})));
  if (!fills_lanes(panel)) return mapped(weights).transpose().lazyProduct(panel);
  // Several sums, since each addition waits for the last.
  constexpr std::size_t parts = 4;
  std::array<Lanes, parts> sums{};
  const auto term = [&](std::size_t i) { return weights[i] * load_lanes(panel.data() + i * lane_count); };
  std::size_t first = 0;
  for (; first + parts <= weights.size(); first += parts) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < parts; ++i) sums[i] += term(first + i);
  }
  for (; first < weights.size(); ++first) sums[0] += term(first);
  Eigen::RowVectorXd result(lane_count);
  store_lanes(sums[0] + sums[1] + sums[2] + sums[3], result.data());
  return result;
}

void add_outer_product(const Vector& column, const Eigen::RowVectorXd& row, Eigen::Ref<Panel> panel) {
  if (is_one_vector(panel)) {
    Eigen::Map<Vector>(panel.data(), panel.rows()) += row[0] * column;
    return;
  }
  if (!fills_lanes(panel)) {
    panel += column.lazyProduct(row);
    return;
  }
  const Lanes factors = load_lanes(row.data());
  double* sums = panel.data();
  for (const double entry : entries(column)) {
    store_lanes(load_lanes(sums) + entry * factors, sums);
    sums += lane_count;
  }
}

}  // namespace morphorod::dynamics
