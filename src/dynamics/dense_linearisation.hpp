#pragma once

#include "dynamics/algebra.hpp"

#include <Eigen/LU>

namespace morphorod::dynamics {

/// A model's derivative as two dense matrices, by default from differences of its residual.
class DenseLinearisation : public Linearisation {
 public:
  /// The model must outlive every call of `factor`.
  explicit DenseLinearisation(const Model& model);

  /// The sizes to which differences are relative. Without them, the largest sizes met so far serve.
  void set_scales(const Vector& unknowns, double rate);

  void factor(const Instant& at, double shift) final;
  void solve(ConstView source, ConstView rate_offset, View change) const final;
  void apply(ConstView change, ConstView rate_change, View result) const final;

 protected:
  virtual void differentiate(const Instant& at, Matrix& by_state, Matrix& by_rate);
  void differentiate_by_state(const Instant& at, Matrix& by_state);

 private:
  Vector scales_at(const Instant& at);

  const Model& model_;
  Vector scales_;
  double rate_ = 0;
  bool scales_given_ = false;
  Matrix by_state_, by_rate_;
  Eigen::PartialPivLU<Matrix> factors_;
};

}  // namespace morphorod::dynamics
