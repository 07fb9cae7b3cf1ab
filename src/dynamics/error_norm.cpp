#include "dynamics/error_norm.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/algebra.hpp"
#include "dynamics/untested_unknowns.hpp"

namespace morphorod::dynamics {
namespace {

/// The share of the remembered motion that each step forgets: a fraction of a cycle's steps.
constexpr double forgetting = 1.0 / 32;
/// The motion counts as at least this part of the state, which keeps the error test above rounding.
constexpr double least_relative_travel = 1e-2;
/// An unknown of no stated unit may be mere rounding left by the largest one, so it is allowed this much of
/// it.
constexpr double rounding = 1e-15;
/// Stands for zero in a divisor, and its square is still a number.
constexpr double tiny = 1e-100;

double root_mean_square(ConstView values, ConstView units) {
  return std::sqrt(mapped(values).cwiseQuotient(mapped(units)).cwiseAbs2().mean());
}

}  // namespace

ErrorNorm::ErrorNorm(const Model& model, double tolerance) : tolerance_(tolerance), units_(model.weights()) {
  has_weights_ = std::ranges::any_of(units_, [](double weight) { return weight != 1; });
  for (double& unit : units_) unit = 1 / std::sqrt(unit * static_cast<double>(units_.size()));
  if (const auto* partly = dynamic_cast<const UntestedUnknowns*>(&model)) {
    for (const int place : partly->untested_unknowns()) units_.at(place) = 1 / tiny;
  }
  allowed_.resize(units_.size());
}

void ErrorNorm::grow_units(ConstView state) {
  for (std::size_t i = 0; i < state.size(); ++i) units_[i] = std::max(units_[i], std::abs(state[i]));
}

void ErrorNorm::reset(ConstView state) {
  centre_.assign(state.begin(), state.end());
  if (!has_weights_) {
    std::ranges::fill(units_, tiny);
    grow_units(state);
  }
  travel_ = root_mean_square(state, units_);
}

void ErrorNorm::observe(ConstView state) {
  if (!has_weights_) grow_units(state);
  const Vector offset = mapped(state) - mapped(centre_);
  writable(centre_) += forgetting * offset;
  const double noise =
      std::max(tolerance_ * tiny, has_weights_ ? 0 : rounding * mapped(state).cwiseAbs().maxCoeff());
  travel_ = std::max({(1 - forgetting) * travel_, root_mean_square(entries(offset), units_),
                      least_relative_travel * root_mean_square(state, units_)});
  writable(allowed_) = (tolerance_ * travel_ * mapped(units_)).cwiseMax(noise);
}

double ErrorNorm::operator()(ConstView change) const {
  return root_mean_square(change, allowed_);
}

}  // namespace morphorod::dynamics
