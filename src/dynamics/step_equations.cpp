#include "dynamics/step_equations.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "morphorod/errors.hpp"

namespace morphorod::dynamics {
namespace {

using petsc::check;

/// As a part of the allowed error, an update that the error test would not notice.
constexpr double negligible_update = 1e-2;
/// A step keeps its factors while each update is less than this share of the last.
constexpr double fast_contraction = 0.03;
/// Relative to the state, an update that rounding may explain.
constexpr double rounding_update = 1e-12;

}  // namespace

/// After a failure it gives harmless numbers, which take PETSc to the next residual.
class StepEquations::Jacobian final : public Linearisation {
 public:
  Jacobian(const StepEquations& equations, Block block)
      : equations_(equations), factors_(equations.model_->linearisation(block)) {}

  void factor(const Instant& at, double shift) override {
    equations_.shift_ = shift;
    equations_.attempt([&] { factors_->factor(at, shift); });
  }

  void solve(ConstView source, ConstView rate_offset, View change) const override {
    equations_.attempt([&] { factors_->solve(source, rate_offset, change); });
    if (equations_.failed_) std::ranges::fill(change, 0.0);
  }

  void apply(ConstView change, ConstView rate_change, View result) const override {
    equations_.attempt([&] { factors_->apply(change, rate_change, result); });
    if (equations_.failed_) std::ranges::copy(change, result.begin());
  }

 private:
  const StepEquations& equations_;
  std::unique_ptr<Linearisation> factors_;
};

StepEquations::StepEquations(std::shared_ptr<const Model> model, double tolerance, double time_scale)
    : model_(std::move(model)), norm_(*model_, tolerance), time_scale_(time_scale) {}

template <class Work>
void StepEquations::attempt(Work&& work) const {
  try {
    if (!failed_) work();
  } catch (const SolverError& error) {
    failed_ = true;
    fault_ = error.what();
  }
}

std::string StepEquations::take_fault() {
  return std::exchange(fault_, {});
}

void StepEquations::residual(const Instant& at, View result) const {
  attempt([&] { model_->residual(at, result); });
  // This is how PETSc itself marks a state outside the domain.
  if (failed_) std::ranges::fill(result, std::numeric_limits<double>::infinity());
}

std::unique_ptr<Linearisation> StepEquations::linearisation(Block block) const {
  return std::make_unique<Jacobian>(*this, block);
}

bool StepEquations::is_last_update(const BdfSolver::Iterate& iterate) {
  if (failed_) return false;
  // What is left in an algebraic unknown enters the next rate divided by the step.
  const double shortness = std::min(1.0, 1 / (shift_ * time_scale_));
  const double size = norm_(iterate.update), before = std::exchange(last_update_, size);
  const double sufficient = std::max(shortness * sufficient_update_, negligible_update);
  // With older factors the error falls only in proportion to the update.
  const double contraction = keeps_factors_ ? size / before : 0;
  keeps_factors_ =
      iterate.number == 0 ? size <= sufficient_update_ : keeps_factors_ && contraction < fast_contraction;
  return (size <= sufficient && contraction * size <= negligible_update * (1 - contraction) * shortness) ||
         size <= rounding_update * norm_(iterate.state);
}

void StepEquations::control(BdfSolver& solver) {
  SNES newton = nullptr;
  check(TSGetSNES(solver.ts(), &newton));
  check(SNESSetComputeInitialGuess(
      newton,
      [](SNES, Vec, void* self) {
        auto& equations = *static_cast<StepEquations*>(self);
        equations.failed_ = equations.keeps_factors_ = false;
        return petsc::success;
      },
      this));
  sufficient_update_ = solver.end_iteration_by([this](const BdfSolver::Iterate& iterate) {
    return is_last_update(iterate);
  }) / norm_.tolerance();
  solver.keeps_factors = [this] { return keeps_factors_; };
}

}  // namespace morphorod::dynamics
