#include "dynamics/dense_linearisation.hpp"

#include "dynamics/differences.hpp"

namespace morphorod::dynamics {

DenseLinearisation::DenseLinearisation(const Model& model)
    : model_(model), scales_(Vector::Zero(model.layout().size())) {}

void DenseLinearisation::set_scales(const Vector& unknowns, double rate) {
  scales_ = unknowns;
  rate_ = rate;
  scales_given_ = true;
}

Vector DenseLinearisation::scales_at(const Instant& at) {
  if (scales_given_) return scales_;
  scales_ = scales_.cwiseMax(mapped(at.state).cwiseAbs());
  const double largest = scales_.maxCoeff();
  return (scales_.array() > 0).select(scales_, largest > 0 ? largest : 1);
}

void DenseLinearisation::differentiate_by_state(const Instant& at, Matrix& by_state) {
  const Vector scales = scales_at(at);
  const Eigen::Index size = scales.size();
  for (Eigen::Index j = 0; j < size; ++j)
    by_state.col(j) = settled_slope(model_, at, scales[j] * Vector::Unit(size, j)) / scales[j];
}

void DenseLinearisation::differentiate(const Instant& at, Matrix& by_state, Matrix& by_rate) {
  differentiate_by_state(at, by_state);
  const Vector scales = (rate_ * scales_at(at)).cwiseMax(mapped(at.rate).cwiseAbs());
  const Eigen::Index size = scales.size();
  for (Eigen::Index j = 0; j < size; ++j)
    by_rate.col(j) = residual_slope(model_, at, {}, scales[j] * Vector::Unit(size, j)) / scales[j];
}

void DenseLinearisation::factor(const Instant& at, double shift) {
  if (!scales_given_) rate_ = shift > 0 ? shift : 1;
  by_state_.resize(scales_.size(), scales_.size());
  by_rate_.resize(scales_.size(), scales_.size());
  differentiate(at, by_state_, by_rate_);
  factors_.compute(by_state_ + shift * by_rate_);
}

void DenseLinearisation::solve(ConstView source, ConstView rate_offset, View change) const {
  Vector right = Vector::Zero(scales_.size());
  if (!source.empty()) right += mapped(source);
  if (!rate_offset.empty()) right -= by_rate_.lazyProduct(mapped(rate_offset));
  writable(change) = factors_.solve(right);
}

void DenseLinearisation::apply(ConstView change, ConstView rate_change, View result) const {
  writable(result) = by_state_.lazyProduct(mapped(change)) + by_rate_.lazyProduct(mapped(rate_change));
}

}  // namespace morphorod::dynamics
