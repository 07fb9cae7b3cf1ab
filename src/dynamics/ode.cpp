#include "morphorod/ode.hpp"

#include <Eigen/LU>

#include "dynamics/algebra.hpp"
#include "morphorod/errors.hpp"

namespace morphorod {
namespace {

using dynamics::mapped;
using dynamics::writable;

/// F = rate - f(state).
class OdeLinearisation final : public Linearisation {
 public:
  explicit OdeLinearisation(std::shared_ptr<const Ode> ode) : ode_(std::move(ode)) {}

  void factor(const Instant& at, double shift) override {
    transposed_.setZero(ode_->size, ode_->size);
    ode_->jacobian(at.state, at.parameters, dynamics::entries(transposed_));
    factors_.compute(shift * dynamics::Matrix::Identity(ode_->size, ode_->size) - transposed_.transpose());
  }
  void solve(ConstView source, ConstView rate_offset, View change) const override {
    dynamics::Vector right = dynamics::Vector::Zero(ode_->size);
    if (!source.empty()) right += mapped(source);
    if (!rate_offset.empty()) right -= mapped(rate_offset);
    writable(change) = factors_.solve(right);
  }
  void apply(ConstView change, ConstView rate_change, View result) const override {
    writable(result) = mapped(rate_change) - transposed_.transpose().lazyProduct(mapped(change));
  }

 private:
  std::shared_ptr<const Ode> ode_;
  dynamics::Matrix transposed_;
  Eigen::PartialPivLU<dynamics::Matrix> factors_;
};

class OdeModel final : public Model {
 public:
  explicit OdeModel(Ode ode) : ode_(std::make_shared<const Ode>(std::move(ode))) {}

  Layout layout() const override { return {1, ode_->size}; }
  std::vector<std::string> parameter_names() const override { return ode_->parameter_names; }
  Symmetries symmetries(ConstView /*parameters*/) const override { return ode_->symmetries; }
  void residual(const Instant& at, View result) const override {
    ode_->rate(at.state, at.parameters, result);
    writable(result) = mapped(at.rate) - writable(result);
  }
  std::unique_ptr<Linearisation> linearisation(Block /*block*/) const override {
    return std::make_unique<OdeLinearisation>(ode_);
  }

 private:
  std::shared_ptr<const Ode> ode_;
};

}  // namespace

std::shared_ptr<const Model> make_ode(Ode ode) {
  if (ode.size < 1 || !ode.rate || !ode.jacobian)
    throw InputError("an Ode needs a size, a rate and a Jacobian");
  if (ode.symmetries.mirror) throw InputError("an Ode holds all its unknowns, so it can have no mirror");
  return std::make_shared<OdeModel>(std::move(ode));
}

}  // namespace morphorod
