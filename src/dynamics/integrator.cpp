#include "dynamics/integrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "dynamics/algebra.hpp"
#include "dynamics/bdf_solver.hpp"
#include "dynamics/step_equations.hpp"
#include "dynamics/uneven_lagrange.hpp"
#include "morphorod/errors.hpp"
#include "petsc/options.hpp"

namespace morphorod::dynamics {
namespace {

using petsc::check;

/// Order 6 saves an eighth of the steps, but is stable for few stiff modes. It is taken while a step is
/// shorter than this many radians of the fastest oscillation, if the model names one. It is kept up to that
/// many times as long, since its own steps are longer, and each change of the order upsets the next ones.
constexpr int usual_order = 5, highest_order = 6;
constexpr double resolving_phase_step = 0.1, hysteresis_of_order = 2;
/// The first steps are tiny and skip the error test, which the jump to a consistent state would never pass.
constexpr int unchecked_steps = 2;
/// They are taken again if the error test then wants a step this many times shorter.
constexpr double excess_of_first_steps = 4;
/// Generous, because a start far from a consistent state gains nothing from a shorter step.
constexpr int max_iterations = 20;
/// Enough to take any step down to the resolution of time.
constexpr int max_cuts = 25;
/// Relative to the time, the shortest step that still has a few digits.
constexpr double time_resolution = 1e-14;
/// In resolutions of time, a step that leaves room for a cut or two, and one that leaves room for several.
constexpr double short_step = 10;
constexpr double comfortable_step = 1e3;

TSAdapt controller_of(TS ts) {
  TSAdapt controller = nullptr;
  check(TSGetAdapt(ts, &controller));
  return controller;
}

SNES newton_of(TS ts) {
  SNES newton = nullptr;
  check(TSGetSNES(ts, &newton));
  return newton;
}

double next_step_of(TS ts) {
  double step = 0;
  check(TSGetTimeStep(ts, &step));
  return step;
}

void choose_order(TS ts, double resolving_step) {
  PetscInt order = 0;
  check(TSBDFGetOrder(ts, &order));
  const double longest = (order == highest_order ? hysteresis_of_order : 1) * resolving_step;
  check(TSBDFSetOrder(ts, next_step_of(ts) < longest ? highest_order : usual_order));
}

void combine(const LagrangeWeights& weights, const std::vector<std::vector<double>>& states, View result) {
  writable(result) = weights[0] * mapped(states[0]);
  for (std::size_t k = 1; k < states.size(); ++k) writable(result) += weights[k] * mapped(states[k]);
}

}  // namespace

Integrator::Integrator(std::shared_ptr<const Model> model, std::vector<double> parameters,
                       const Settings& settings)
    : model_(std::move(model)),
      equations_(std::make_shared<StepEquations>(model_, settings.tolerance, settings.time_scale)),
      solver_(std::make_unique<BdfSolver>(equations_, usual_order)),
      first_step_(std::sqrt(settings.tolerance) * settings.time_scale),
      shortest_first_step_(settings.tolerance * settings.time_scale) {
  solver_->parameters = std::move(parameters);
  configure();
}

Integrator::Integrator(Integrator&&) noexcept = default;
Integrator& Integrator::operator=(Integrator&&) noexcept = default;
Integrator::~Integrator() = default;

void Integrator::configure() {
  TS ts = solver_->ts();
  petsc::Vector allowed_error;
  check(VecDuplicate(solver_->state(), allowed_error.out()));
  check(TSSetTolerances(ts, 0, allowed_error, 0, nullptr));
  check(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetMaxSteps(ts, PETSC_MAX_INT - 1));
  check(TSSetMaxSNESFailures(ts, petsc::unlimited));
  check(TSSetMaxStepRejections(ts, max_cuts));
  check(TSSetTimeStep(ts, first_step_));
  // High orders are stable only while the step changes gently.
  check(TSAdaptSetClip(controller_of(ts), 0.2, 1.4));
  check(TSAdaptSetSafety(controller_of(ts), 0.8, 0.5));
  check(TSAdaptSetStepLimits(controller_of(ts), 0, PETSC_MAX_REAL));

  // Newton's error is near the square of its last update, so one iteration usually suffices.
  const double sufficient_update = 0.1 * std::sqrt(equations_->norm().tolerance());
  check(SNESSetTolerances(newton_of(ts), 0, 0, sufficient_update, max_iterations, petsc::unchanged));
  solver_->read_options();
  if (const double fastest = model_->fastest_oscillation(solver_->parameters);
      fastest > 0 && !petsc::has_option_with("-ts_bdf_order") && !petsc::has_option_with("-ts_type"))
    resolving_step_ = resolving_phase_step / fastest;
  equations_->control(*solver_);

  PetscBool fixed_steps = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(controller_of(ts)), TSADAPTNONE, &fixed_steps));
  if (fixed_steps && next_step_of(ts) == first_step_) {
    throw InputError("these PETSc options turn off the choice of the time step; give one with -ts_dt");
  }
  first_step_ = next_step_of(ts);
}

void Integrator::start(double time, ConstView state) {
  load(time, state);
  check(TSSetStepNumber(solver_->ts(), 0));
}

void Integrator::load(double time, ConstView state) {
  states_.assign(1, std::vector<double>(state.begin(), state.end()));
  times_.assign(1, time);
  rate_.assign(states_.front().size(), 0.0);
  under_way_ = false;
  equations_->norm().reset(states_.front());
  std::ranges::copy(states_.front(), petsc::Writing(solver_->state()).view().begin());
  check(TSSetTime(solver_->ts(), time));
}

/// Shortens the next step so that no sliver is left before `limit`.
void Integrator::aim_at(double limit) {
  const double left = limit - time();
  const double step = next_step_of(solver_->ts());
  if (1.01 * step >= left) {
    check(TSSetTimeStep(solver_->ts(), left));
  } else if (2 * step > left) {
    check(TSSetTimeStep(solver_->ts(), left / 2));
  }
}

void Integrator::step(double limit) {
  if (limit - time() <= (unchecked_steps + 2) * short_step * time_resolution * std::abs(time())) {
    times_.front() = limit;
    return check(TSSetTime(solver_->ts(), limit));
  }
  if (under_way_) return advance(limit);
  const double begin = time();
  const std::vector<double> initial = states_.front();
  try {
    take_first_steps(limit);
  } catch (...) {
    load(begin, initial);
    throw;
  }
}

/// The unchecked steps and the first checked one, which tells whether they were short enough.
void Integrator::take_first_steps(double limit) {
  TS ts = solver_->ts();
  const double begin = time();
  const std::vector<double> initial = states_.front();
  const double resolution = time_resolution * std::abs(begin);
  const auto take = [&](double length) {
    load(begin, initial);
    for (int taken = 0; taken <= unchecked_steps; ++taken) {
      check(TSRestartStep(ts));
      check(TSSetTimeStep(ts, length));
      check(TSAdaptSetAlwaysAccept(controller_of(ts), taken < unchecked_steps ? PETSC_TRUE : PETSC_FALSE));
      advance(limit);
    }
    return times_[0] - times_[1];
  };
  const double length =
      std::min(std::max(first_step_, comfortable_step * resolution), (limit - begin) / (unchecked_steps + 2));
  const double passed = std::max({take(length), shortest_first_step_, short_step * resolution});
  if (excess_of_first_steps * passed < length) take(passed);
  // The initial state may be inconsistent, and so has no part in rates or interpolation.
  times_.pop_back();
  states_.pop_back();
  combine(lagrange_first_slope(times_), states_, rate_);
  under_way_ = true;
}

void Integrator::advance(double limit) {
  TS ts = solver_->ts();
  equations_->norm().observe(state());
  Vec allowed_error = nullptr;
  check(TSGetTolerances(ts, nullptr, &allowed_error, nullptr, nullptr));
  std::ranges::copy(equations_->norm().allowed(), petsc::Writing(allowed_error).view().begin());
  aim_at(limit);
  if (resolving_step_ > 0) choose_order(ts, resolving_step_);
  // Until this step succeeds, PETSc's history is not that of `states_`.
  const bool was_under_way = std::exchange(under_way_, false);
  const petsc::QuietViewers quiet(solver_->is_quiet());
  check(TSStep(ts));

  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  double reached = 0;
  check(TSGetConvergedReason(ts, &reason));
  check(TSGetTime(ts, &reached));
  const std::string fault = equations_->take_fault();
  if (reason < 0 || reached - time() <= time_resolution * std::abs(time())) {
    throw SolverError(fmt::format("no time step succeeds at time {:.9g}, down to a length of {:.1e}{}{}",
                                  time(), next_step_of(ts), fault.empty() ? "" : ": ", fault));
  }
  under_way_ = was_under_way;
  remember(std::abs(limit - reached) <= time_resolution * std::abs(reached) ? limit : reached);

  PetscInt count = 0;
  check(TSGetStepNumber(ts, &count));
  check(TSMonitor(ts, count, reached, solver_->state()));
}

void Integrator::remember(double time) {
  if (std::ssize(states_) <= (resolving_step_ > 0 ? highest_order : usual_order)) {
    states_.emplace_back();
    times_.emplace_back();
  }
  std::rotate(states_.begin(), states_.end() - 1, states_.end());
  std::rotate(times_.begin(), times_.end() - 1, times_.end());
  const petsc::Reading entries(solver_->state());
  states_.front().assign(entries.view().begin(), entries.view().end());
  times_.front() = time;
  combine(lagrange_first_slope(times_), states_, rate_);
}

Instant Integrator::instant() const {
  return {time(), state(), rate_, solver_->parameters};
}

std::vector<double> Integrator::state_at(double time) const {
  std::vector<double> result(rate_.size());
  combine(lagrange_values(times_, time), states_, result);
  return result;
}

}  // namespace morphorod::dynamics
