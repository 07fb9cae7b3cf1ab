#include "dynamics/uniform_stepper.hpp"

#include "dynamics/lagrange.hpp"
#include "morphorod/errors.hpp"
#include "petsc/options.hpp"

namespace morphorod::dynamics {

using petsc::check;
using petsc::guarded;

namespace {

constexpr int default_order = 6;

/// The guesses come from an outer Newton iteration. One update this small leaves an error near its
/// square, which keeps that iteration quadratic and vanishes as it converges.
constexpr double sufficient_update = 3e-3;
constexpr double rounding_update = 1e-11;
/// An update this small that has stopped falling is rounding too, in a badly conditioned system.
constexpr double stalled_update = 1e-8;

}  // namespace

int formula_order() {
  PetscInt order = default_order;
  check(PetscOptionsGetInt(nullptr, nullptr, "-ts_bdf_order", &order, nullptr));
  return static_cast<int>(order);
}

UniformStepper::UniformStepper(std::shared_ptr<const Model> model)
    : solver_(std::move(model), default_order) {
  TS ts = solver_.ts();
  SNES newton = nullptr;
  check(TSGetSNES(ts, &newton));
  check(SNESSetTolerances(newton, petsc::unchanged, petsc::unchanged, sufficient_update, petsc::unchanged,
                          petsc::unchanged));
  solver_.read_options();
  sufficient_update_ =
      solver_.end_iteration_by([this](const BdfSolver::Iterate& iterate) { return is_last_update(iterate); });

  PetscBool is_bdf = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(ts), TSBDF, &is_bdf));
  if (!is_bdf) throw InputError("shooting needs -ts_type bdf, because its tangents follow that formula");
  PetscInt order = 0;
  check(TSBDFGetOrder(ts, &order));
  order_ = static_cast<int>(order);

  TSAdapt adapt = nullptr;
  check(TSGetAdapt(ts, &adapt));
  check(TSAdaptSetType(adapt, TSADAPTNONE));
  check(TSSetMaxSNESFailures(ts, 1));
  check(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetMaxTime(ts, PETSC_MAX_REAL));
  check(TSSetApplicationContext(ts, this));
  check(SNESSetComputeInitialGuess(
      newton,
      [](SNES, Vec state, void* self) {
        return guarded([&] { static_cast<UniformStepper*>(self)->guess(state); });
      },
      this));
  check(TSSetPostStep(ts, [](TS stepped) {
    return guarded([&] {
      UniformStepper* self = nullptr;
      check(TSGetApplicationContext(stepped, &self));
      self->keep_step();
    });
  }));
  solver_.on_jacobian = [this](const Instant& at) {
    linearised_ = true;
    listener_->linearised(column_ - order_, at);
  };
}

bool UniformStepper::advance(ConstView parameters, double time_step, Matrix& states,
                             const Listener& listener) {
  if (!states.allFinite()) return false;  // a debug PETSc would raise an error
  solver_.parameters.assign(parameters.begin(), parameters.end());
  states_ = &states;
  listener_ = &listener;
  time_step_ = time_step;
  column_ = 1;
  diverged_ = false;
  correction_.setZero(states.rows());
  earlier_correction_.setZero(states.rows());

  TS ts = solver_.ts();
  writable(petsc::Writing(solver_.state()).view()) = states.col(0);
  check(TSSetStepNumber(ts, 0));
  check(TSSetTime(ts, 0));
  check(TSSetTimeStep(ts, time_step));
  check(TSSetMaxSteps(ts, states.cols() - 1));
  const petsc::QuietViewers quiet(solver_.is_quiet());
  check(TSSolve(ts, nullptr));
  return !diverged_ && column_ == states.cols() && states.allFinite();
}

bool UniformStepper::is_last_update(const BdfSolver::Iterate& iterate) {
  const double update = mapped(iterate.update).norm(), state = mapped(iterate.state).norm();
  const double residual = mapped(iterate.residual).norm();
  const bool stalled = 2 * update > std::exchange(last_update_, update) && iterate.number > 0;
  const bool at_rounding = update < (stalled ? stalled_update : rounding_update) * state;
  if (!(update < sufficient_update_ * state) || (residual > residual_limit * state && !at_rounding))
    return false;
  if (!at_rounding) largest_residual = std::max(largest_residual, residual / state);
  return true;
}

void UniformStepper::guess(Vec state) {
  // TSBDF takes no history, so it is led through one, its opening half step included.
  solver_.accept_any_state = column_ < order_;
  solver_.workspace = column_ < order_ ? nullptr : listener_->workspace(column_ - order_);
  if (column_ >= order_) solver_.step_time = listener_->step_time(column_ - order_);
  linearised_ = false;
  writable(petsc::Writing(state).view()) = states_->col(column_) + 2 * correction_ - earlier_correction_;
}

void UniformStepper::keep_step() {
  // PETSc calls this after a step that diverged, too.
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  check(TSGetConvergedReason(solver_.ts(), &reason));
  diverged_ = diverged_ || reason < 0;
  if (diverged_) return;
  const petsc::Reading solution(solver_.state());
  earlier_correction_.swap(correction_);
  correction_ = mapped(solution.view()) - states_->col(column_);
  states_->col(column_) = mapped(solution.view());
  if (column_ >= order_ && !linearised_) {
    // The guess was exact, so Newton's method formed no Jacobian.
    const auto formula = slope_weights(order_ + 1, order_);
    const double length = time_step_ * solver_.step_time->pace;
    const Vector rate = states_->middleCols(column_ - order_, order_ + 1) * mapped(formula) / length;
    const Instant at{solver_.step_time->time, solution.view(), entries(rate), solver_.parameters};
    solver_.workspace->factor(at, formula.back() / length);
    solver_.on_jacobian(at);
  }
  ++column_;
}

}  // namespace morphorod::dynamics
