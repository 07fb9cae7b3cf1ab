#include "krylov/tracking.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;

/// One vector carries eigenvalues that are this far apart, and takes along those that are that close in
/// modulus to the last one wanted.
constexpr double distinct_distance = 0.05, overtaking_distance = 0.03;
/// Eigenvectors that are less independent could cancel in their sum. A modulus that moves farther may be
/// another's.
constexpr double least_independence = 0.3, farthest_tracked_move = 0.1;
/// The space gets so many more dimensions before the first look, and is given up at that size. No step is
/// expected to cut a residual more than this many times.
constexpr int spare_dimensions = 3, largest_space = 48;
constexpr double best_step_reduction = 2.5;

/// The least part of any of these vectors that those before it lack.
double independence(const Matrix& vectors) {
  Matrix basis = vectors;
  double least = 1;
  for (Eigen::Index i = 0; i < basis.cols(); ++i) {
    basis.col(i).normalize();
    for (Eigen::Index j = 0; j < i; ++j) basis.col(i) -= basis.col(j).dot(basis.col(i)) * basis.col(j);
    least = std::min(least, basis.col(i).norm());
    basis.col(i).normalize();
  }
  return least;
}

/// How many leading eigenpairs must be tracked, or 0 if they are too much alike for one vector.
int distinct_count(const DominantSubspace& start, const Demand& demand) {
  const auto& values = start.values;
  const auto known = static_cast<int>(values.size());
  const auto outside =
      static_cast<int>(std::ranges::count_if(values, [](auto value) { return std::abs(value) >= 1; }));
  int count = !demand.all_outside
                  ? demand.count
                  : std::max(outside + demand.least_inside, demand.patience > 0 ? demand.count : 0);
  if (count > known || count + spare_dimensions > largest_space / 2) return 0;
  const double least = std::min(1 - close_to_circle, std::abs(values[count - 1]) - overtaking_distance);
  while (count < known && std::abs(values[count]) > least) ++count;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < i; ++j) {
      if (std::abs(values[i] - values[j]) < distinct_distance * std::max(1.0, std::abs(values[j]))) return 0;
    }
  }
  return independence(start.vectors.leftCols(count)) > least_independence ? count : 0;
}

}  // namespace

bool track_with_one_vector(const BlockAction& action, const DominantSubspace& start, const Demand& demand,
                           const Shortfall& shortfall) {
  const int count = distinct_count(start, demand);
  if (count == 0) return false;
  const auto vectors = start.vectors.leftCols(count);
  const auto are_found = [&](const RitzPairs& ritz) {
    for (int i = 0; i < count; ++i) {
      const double before = std::abs(start.values[i]);
      if (std::abs(ritz.modulus(i) - before) > farthest_tracked_move * std::max(1.0, before)) return false;
    }
    return true;
  };
  Arnoldi space(action, vectors * vectors.colwise().norm().cwiseInverse().transpose(), largest_space);
  const Ranking ranking = by_modulus;
  std::vector<RitzPairs::Value> earlier;
  for (int dimension = count + spare_dimensions; dimension <= largest_space;) {
    while (space.dimension() < dimension) space.grow();
    const RitzPairs ritz(space, ranking, std::move(earlier));
    double left = shortfall(ritz, {dimension});
    // Any of them may still be on its way to the circle.
    for (int i = 0; i < count; ++i) left = std::max(left, shortfall_of_side(ritz, i, demand.accuracy));
    if (left <= 1) return are_found(ritz);
    earlier = ritz.seen();
    dimension += std::max(steps_to_make_up(left, best_step_reduction), 2);
  }
  return false;
}

}  // namespace morphorod::krylov
