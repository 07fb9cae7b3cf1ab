#include "krylov/ritz_pairs.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;

/// At this residual nearly equal eigenvalues have come apart, and show their condition.
constexpr double separating_residual = 1e-7;
/// The bound from the condition number is about this many times the error.
constexpr double pessimism_of_bound = 10;
/// A space this large shows a condition number well enough for that bound itself to hold.
constexpr int telling_dimension = 7 * block_width;
/// An error falls with the residual, or with its root until nearly equal eigenvalues have come apart. It is
/// taken to fall with this power, and to that share at least from one look to the next.
constexpr double order_of_error = 0.75, slowest_contraction = 0.7;

}  // namespace

double RitzPairs::residual(int place) const {
  for (int next = static_cast<int>(seen_.size()); next <= place; ++next)
    seen_.push_back({spectrum.value(next), space_.remainder().lazyProduct(spectrum.vector(next)).norm()});
  return seen_[place].residual;
}

double RitzPairs::error(int place) const {
  const double bound = residual(place) * spectrum.condition(place) / pessimism_of_bound;
  if (residual(place) <= separating_residual * std::max(1.0, modulus(place))) return bound;
  if (earlier_.empty())
    return space_.dimension() >= telling_dimension ? pessimism_of_bound * bound : INFINITY;
  const auto move = [&](const Value& from) { return std::abs(from.value - spectrum.value(place)); };
  const Value& before = *std::ranges::min_element(earlier_, {}, move);
  const double contraction =
      std::min(slowest_contraction, std::pow(residual(place) / before.residual, order_of_error));
  return std::max(move(before) * contraction / (1 - contraction), bound);
}

Matrix RitzPairs::basis(int count) const {
  count = std::min(count, spectrum.size());
  if (spectrum.value(count - 1).imag() > 0) ++count;
  Matrix coordinates(space_.dimension(), count);
  for (int i = 0; i < count; ++i)
    coordinates.col(i) = spectrum.vector(i).col(spectrum.value(i).imag() < 0 ? 1 : 0);
  return space_.expanded(coordinates);
}

Eigenpair RitzPairs::pair(int place, const Matrix& basis) const {
  const std::complex<double> value = spectrum.value(place);
  if (value.imag() < 0) return {value, basis.col(place - 1), basis.col(place), residual(place)};
  if (value.imag() > 0) return {value, basis.col(place), -basis.col(place + 1), residual(place)};
  return {value, basis.col(place), dynamics::Vector::Zero(basis.rows()), residual(place)};
}

}  // namespace morphorod::krylov
