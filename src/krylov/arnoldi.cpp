#include "krylov/arnoldi.hpp"

#include <algorithm>
#include <cmath>

#include "morphorod/errors.hpp"

namespace morphorod::krylov {

using dynamics::Matrix;
using dynamics::Vector;

Arnoldi::Arnoldi(BlockAction action, const Vector& start, int largest_dimension)
    : action_(std::move(action)), basis_(start.size(), largest_dimension + 1) {
  coefficients_.resize(1, 0);
  basis_.col(0) = start.normalized();
}

void Arnoldi::grow() {
  // What is left of a vector beyond this share is rounding.
  constexpr double rounding_share = 1e-15;
  const int last = dimension();
  Panel image(basis_.rows(), 1);
  std::copy_n(basis_.col(last).data(), image.size(), image.data());
  action_(image);
  auto next = basis_.col(last + 1);
  next = dynamics::mapped(dynamics::entries(image));
  const double given = next.norm();
  if (!std::isfinite(given)) throw SolverError("the linearised equations are singular");
  coefficients_.conservativeResizeLike(Matrix::Zero(last + 2, last + 1));
  for (int pass = 0; pass < 2; ++pass) {
    const Vector shares = basis_.leftCols(last + 1).transpose() * next;
    next.noalias() -= basis_.leftCols(last + 1) * shares;
    coefficients_.col(last).head(last + 1) += shares;
  }
  const double length = next.norm();
  const bool vanishes = length <= rounding_share * given;
  coefficients_(last + 1, last) = vanishes ? 0 : length;
  next *= vanishes ? 0 : 1 / length;
}

}  // namespace morphorod::krylov
