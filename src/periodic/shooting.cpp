#include "periodic/shooting.hpp"

#include <algorithm>

#include "dynamics/differences.hpp"
#include "dynamics/forcing.hpp"
#include "dynamics/lagrange.hpp"

namespace morphorod::periodic {
namespace {

/// The weighted sum of the columns from `first` on. For the usual formula it takes one pass.
void combine(const Matrix& columns, int first, const Vector& weights, Vector& sum) {
  const auto term = [&](int i) { return weights[i] * columns.col(first + i); };
  if (weights.size() == 6) {
    sum = term(0) + term(1) + term(2) + term(3) + term(4) + term(5);
  } else {
    sum.noalias() = columns.middleCols(first, weights.size()) * weights;
  }
}

}  // namespace

Shooting::Shooting(std::shared_ptr<const Model> model, std::vector<int> varied)
    : model_(std::move(model)),
      varied_(std::move(varied)),
      stepper_(model_),
      formula_(dynamics::slope_weights(stepper_.order() + 1, stepper_.order())),
      parameter_derivatives_(varied_.size()) {}

Shooting::Tape& Shooting::tape(Block block) {
  Tape& result = tapes_[dynamics::index_of(block)];
  while (static_cast<int>(result.size()) < orbit_.steps()) result.push_back(linearisation_of(orbit_, block));
  return result;
}

bool Shooting::shoot(const Solution& orbit, int segments, double residual_limit) {
  stepper_.residual_limit = residual_limit;
  orbit_ = orbit;
  constexpr double tangents_per_shot = 8;  // as measured for the rod
  if (work != nullptr) *work += tangents_per_shot * static_cast<double>(orbit.states.size());
  const dynamics::OrbitSampler sampler(orbit_);
  symmetry_ = sampler.symmetry();
  transverse_ready_ = false;
  const int steps = orbit.steps();
  const int length = history_length();
  const int size = model_->layout().size();
  time_step_ = orbit.span / steps;
  history_ = sampler.window(-length, length);
  for (Matrix* matrix : {&miss_, &states_, &rates_}) matrix->resize(size, steps);
  for (Matrix& derivative : parameter_derivatives_) derivative.resize(size, steps);
  span_derivatives_.resize(size, orbit.forced ? steps : 0);
  times_.resize(steps);
  for (int step = 0; step < steps; ++step) times_[step] = orbit.span * sampler.clock().phase(step);

  segments = std::clamp(segments, 1, std::max(1, steps / length));
  segment_starts_.clear();
  for (int segment = 0; segment <= segments; ++segment) segment_starts_.push_back(segment * steps / segments);

  Tape& own = tape(Block::own);
  for (int segment = 0; segment < segments; ++segment) {
    const int first = segment_starts_[segment];
    const int count = segment_starts_[segment + 1] - first;
    Matrix path = sampler.window(first - length, length + count);
    const dynamics::UniformStepper::Listener listener{
        [&](int step) { return own[first + step].get(); },
        [&](int step, const Instant& at) { record(first + step, at); },
        [&](int step) {
          return dynamics::BdfSolver::StepTime{times_[first + step], orbit.pace_at(first + step)};
        }};
    if (!stepper_.advance(orbit.parameters, time_step_, path, listener)) return false;
    miss_.middleCols(first, count) = path.rightCols(count) - orbit.states.middleCols(first, count);
  }
  return true;
}

void Shooting::record(int step, const Instant& at) {
  states_.col(step) = mapped(at.state);
  rates_.col(step) = mapped(at.rate);
  for (std::size_t i = 0; i < varied_.size(); ++i) {
    parameter_derivative(orbit_, at, varied_[i], entries(parameter_derivatives_[i].col(step)));
  }
  if (orbit_.forced)
    span_derivatives_.col(step) = at.time * dynamics::time_derivative(*model_, at, orbit_.span);
}

void Shooting::linearise_transverse() {
  Tape& transverse = tape(Block::transverse);
  for (int step = 0; step < orbit_.steps(); ++step) {
    transverse[step]->factor(
        {times_[step], entries(states_.col(step)), entries(rates_.col(step)), orbit_.parameters},
        formula_.back() / step_length(step));
  }
  transverse_ready_ = true;
}

Eigen::Map<const Matrix> Shooting::propagate(Block block, ConstView history, const Forcing& forcing,
                                             const Filter& filter) {
  if (block == Block::transverse && !transverse_ready_) linearise_transverse();
  const Tape& jacobians = tape(block);
  const int size = symmetry_->size(block);
  const int length = history_length();
  const int steps = orbit_.steps();
  if (work != nullptr) *work += 1.0 * size * steps;
  changes_.resize(size, length + steps);
  std::copy(history.begin(), history.end(), changes_.data());
  const Vector weights = mapped(formula_).head(length) / time_step_;

  for (std::size_t segment = 0; segment + 1 < segment_starts_.size(); ++segment) {
    const int first = segment_starts_[segment];
    const int end = segment_starts_[segment + 1];
    for (int step = first; step < end; ++step) {
      combine(changes_, step, weights, rate_offset_);
      if (orbit_.pace.size() > 0) rate_offset_ /= orbit_.pace[step];
      if (forcing.log_span != 0) rate_offset_ -= forcing.log_span * rates_.col(step);
      const bool shifts_forcing = orbit_.forced && forcing.log_span != 0;
      source_.setZero(forcing.parameters.size() > 0 || shifts_forcing ? size : 0);
      if (shifts_forcing) source_ -= forcing.log_span * span_derivatives_.col(step);
      for (Eigen::Index i = 0; i < forcing.parameters.size(); ++i) {
        source_ -= forcing.parameters[i] * parameter_derivatives_[i].col(step);
      }
      jacobians[step]->solve(entries(source_), entries(rate_offset_), entries(changes_.col(length + step)));
      if (filter) filter(step, entries(changes_.middleCols(step + 1, length)));
    }
    if (forcing.with_miss)
      changes_.middleCols(length + first, end - first) += miss_.middleCols(first, end - first);
  }
  return {changes_.col(length).data(), size, steps};
}

void Shooting::next_history(Block block, View history) const {
  const auto last = changes_.rightCols(history_length());
  std::copy_n(last.data(), last.size(), history.begin());
  for (int i = 0; i < history_length(); ++i) {
    symmetry_->close(orbit_.closure, -1, block, history.subspan(i * last.rows(), last.rows()));
  }
}

}  // namespace morphorod::periodic
