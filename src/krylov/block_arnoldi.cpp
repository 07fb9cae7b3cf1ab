#include "krylov/block_arnoldi.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "morphorod/errors.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Lanes;
using dynamics::load_lanes;
using dynamics::Matrix;
using dynamics::store_lanes;
using Square = Eigen::Matrix<double, block_width, block_width, Eigen::RowMajor>;
using Lengths = Eigen::Matrix<double, block_width, 1>;

/// A pass of Gram-Schmidt that shrinks no vector below this share leaves them orthogonal to rounding.
constexpr double harmless_shrinking = 0.03;
/// A smaller share of its length cannot be read from the products of a block's vectors.
constexpr double least_visible_share = 1e-6;
/// What is left of a vector beyond this share is rounding.
constexpr double rounding_share = 1e-15;
constexpr int most_passes = 6;

/// left^T right
Square products(const Panel& left, const Panel& right) {
  std::array<Lanes, block_width> sums{};
  for (Eigen::Index row = 0; row < left.size(); row += block_width) {
    const Lanes values = load_lanes(right.data() + row);
#pragma GCC unroll 8
    for (int i = 0; i < block_width; ++i) sums[i] += left.data()[row + i] * values;
  }
  Square result;
  for (int i = 0; i < block_width; ++i) store_lanes(sums[i], &result(i, 0));
  return result;
}

/// sum = kept * sum + block * factors, where `sum` may be `block`.
void add_product(const Panel& block, const Square& factors, double kept, Panel& sum) {
  std::array<Lanes, block_width> rows;
  for (int i = 0; i < block_width; ++i) rows[i] = load_lanes(&factors(i, 0));
  const double* entries = block.data();
  double* sums = sum.data();
  for (Eigen::Index row = 0, end = block.size(); row < end; row += block_width) {
    Lanes values = kept * load_lanes(sums + row);
#pragma GCC unroll 8
    for (int i = 0; i < block_width; ++i) values += entries[row + i] * rows[i];
    store_lanes(values, sums + row);
  }
}

/// The Cholesky factor R of a block's products, kept invertible where they are singular to rounding.
Square cholesky_factor(const Square& gram) {
  Square factor = Square::Zero();
  for (int j = 0; j < block_width; ++j) {
    const double left = gram(j, j) - factor.col(j).squaredNorm();
    factor(j, j) =
        gram(j, j) > 0 ? std::sqrt(std::max(left, std::pow(least_visible_share, 2) * gram(j, j))) : 1;
    for (int i = j + 1; i < block_width; ++i)
      factor(j, i) = (gram(j, i) - factor.col(j).head(j).dot(factor.col(i).head(j))) / factor(j, j);
  }
  return factor;
}

}  // namespace

BlockArnoldi::BlockArnoldi(BlockAction action, Panel start) : action_(std::move(action)) {
  coefficients_.resize(block_width, 0);
  unseen_ = append(std::move(start)).colwise().normalized();
}

Matrix BlockArnoldi::append(Panel block) {
  const Eigen::Index known = std::ssize(basis_) * block_width;
  Matrix coordinates = Matrix::Zero(known + block_width, block_width);
  Square triangle = Square::Identity();  // the given block is V coordinates + block triangle
  Lengths given;
  for (int pass = 0; pass < most_passes; ++pass) {
    Lengths removed = Lengths::Zero();
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      const Square share = products(basis_[i], block);
      add_product(basis_[i], -share, 1, block);
      coordinates.middleRows<block_width>(static_cast<Eigen::Index>(i) * block_width) +=
          share.lazyProduct(triangle);
      removed += share.colwise().squaredNorm();
    }
    const Square gram = products(block, block);
    if (!gram.allFinite()) throw SolverError("the linearised equations are singular");
    const Lengths lengths = (removed + gram.diagonal()).cwiseSqrt();
    if (pass == 0) given = lengths;
    const Square factor = cholesky_factor(gram);
    Square inverse = factor.triangularView<Eigen::Upper>().solve(Square::Identity());
    triangle = factor.lazyProduct(triangle).eval();
    bool is_orthogonal = true;
    for (int j = 0; j < block_width; ++j) {
      const bool vanishes =
          gram(j, j) == 0 ||
          (triangle.row(j).cwiseAbs().array() <= rounding_share * given.transpose().array()).all();
      if (vanishes) inverse.col(j).setZero();
      if (vanishes) triangle.row(j).setZero();
      is_orthogonal = is_orthogonal && (vanishes || factor(j, j) > harmless_shrinking * lengths[j]);
    }
    add_product(block, inverse, 0, block);
    if (is_orthogonal) break;
  }
  coordinates.bottomRows<block_width>() = triangle;
  basis_.push_back(std::move(block));
  return coordinates;
}

void BlockArnoldi::grow() {
  Panel image = basis_.back();
  action_(image);
  const Matrix coordinates = append(std::move(image));
  coefficients_.conservativeResizeLike(Matrix::Zero(coordinates.rows(), dimension() + block_width));
  coefficients_.rightCols<block_width>() = coordinates;
  unseen_ = coordinates.bottomRows<block_width>() * unseen_;
}

Panel BlockArnoldi::combined(const Matrix& coordinates, Eigen::Index first_column) const {
  const Eigen::Index width = std::min<Eigen::Index>(block_width, coordinates.cols() - first_column);
  Panel sum = Panel::Zero(basis_.front().rows(), block_width);
  Square factors = Square::Zero();
  for (Eigen::Index row = 0; row < dimension(); row += block_width) {
    factors.leftCols(width) = coordinates.block(row, first_column, block_width, width);
    add_product(basis_[row / block_width], factors, 1, sum);
  }
  return sum;
}

Matrix BlockArnoldi::expanded(const Matrix& coordinates) const {
  Matrix vectors(basis_.front().rows(), coordinates.cols());
  for (Eigen::Index first = 0; first < coordinates.cols(); first += block_width) {
    const Eigen::Index width = std::min<Eigen::Index>(block_width, coordinates.cols() - first);
    vectors.middleCols(first, width) = combined(coordinates, first).leftCols(width);
  }
  return vectors;
}

void BlockArnoldi::restart(const Matrix& invariant) {
  std::vector<Panel> kept;
  for (Eigen::Index first = 0; first < invariant.cols(); first += block_width)
    kept.push_back(combined(invariant, first));
  const Eigen::Index size = std::ssize(kept) * block_width;
  kept.push_back(std::move(basis_.back()));
  const Matrix images = coefficients_ * invariant;
  Matrix next = Matrix::Zero(size + block_width, size);
  next.topLeftCorner(invariant.cols(), invariant.cols()) =
      invariant.transpose() * images.topRows(dimension());
  next.bottomLeftCorner(block_width, invariant.cols()) = images.bottomRows(block_width);
  basis_ = std::move(kept);
  coefficients_ = std::move(next);
}

}  // namespace morphorod::krylov
