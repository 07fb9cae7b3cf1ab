#include "periodic/shooting.hpp"

#include <algorithm>
#include <numeric>

#include "dynamics/differences.hpp"
#include "dynamics/forcing.hpp"
#include "dynamics/lagrange.hpp"

namespace morphorod::periodic {
namespace {

/// The work of a shot and of a block of tangents, in single tangents, as measured for the rod.
constexpr double tangents_per_shot = 8, tangents_per_block = 3;

/// The weighted sum of the columns from `first` on. For the usual formula it takes one pass.
void combine(const Matrix& columns, int first, ConstView formula, double length, Vector& sum) {
  const auto weights = mapped(formula.first(formula.size() - 1));
  const auto term = [&](int i) { return weights[i] / length * columns.col(first + i); };
  if (weights.size() == 6) {
    sum = term(0) + term(1) + term(2) + term(3) + term(4) + term(5);
  } else {
    sum.noalias() = columns.middleCols(first, weights.size()) * weights / length;
  }
}

}  // namespace

Shooting::Shooting(std::shared_ptr<const Model> model, std::vector<int> varied)
    : model_(std::move(model)),
      varied_(std::move(varied)),
      stepper_(model_),
      formula_(dynamics::slope_weights(stepper_.order() + 1, stepper_.order())),
      parameter_derivatives_(varied_.size()) {}

double Shooting::gain_of_roughness() const {
  // The partial sums of the weights are the formula's left eigenvector for the root 1.
  Vector sums(history_length());
  std::partial_sum(formula_.begin(), formula_.end() - 1, sums.begin());
  return sums.norm();
}

const Tape& Shooting::tape(Block block) {
  auto& result = tapes_[dynamics::index_of(block)];
  if (!result) {
    result.emplace(orbit_, block, symmetry_->size(Block::own) + symmetry_->size(Block::transverse),
                   [this](int step, Linearisation& jacobian) {
                     jacobian.factor({times_[step], entries(states_.col(step)), entries(rates_.col(step)),
                                      orbit_.parameters},
                                     formula_.back() / step_length(step));
                   });
  }
  if (block == Block::transverse && !transverse_ready_) {
    result->fill();
    transverse_ready_ = true;
  }
  return *result;
}

bool Shooting::shoot(const Solution& orbit, int segments, double residual_limit) {
  stepper_.residual_limit = residual_limit;
  stepper_.largest_residual = 0;
  if (orbit.steps() != orbit_.steps()) tapes_ = {};
  orbit_ = orbit;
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

  const Tape& own = tape(Block::own);
  for (int segment = 0; segment < segments; ++segment) {
    const int first = segment_starts_[segment];
    const int count = segment_starts_[segment + 1] - first;
    Matrix path = sampler.window(first - length, length + count);
    const dynamics::UniformStepper::Listener listener{
        [&](int step) { return &own.place(first + step); },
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

bool Shooting::has_source(const Forcing& forcing) const {
  return forcing.parameters.size() > 0 || (orbit_.forced && forcing.log_span != 0);
}

void Shooting::force(const Forcing& forcing, int step, double* source, double* rate_offset,
                     Eigen::Index stride) const {
  const auto subtract = [&](double* from, double share, const Matrix& columns) {
    if (share == 0) return;
    if (stride == 1) {
      Eigen::Map<Vector>(from, columns.rows()) -= share * columns.col(step);
    } else {
      Eigen::Map<Vector, 0, Eigen::InnerStride<>>(from, columns.rows(), Eigen::InnerStride<>(stride)) -=
          share * columns.col(step);
    }
  };
  subtract(rate_offset, forcing.log_span, rates_);
  if (orbit_.forced) subtract(source, forcing.log_span, span_derivatives_);
  for (Eigen::Index i = 0; i < forcing.parameters.size(); ++i)
    subtract(source, forcing.parameters[i], parameter_derivatives_[i]);
}

Eigen::Map<const Matrix> Shooting::propagate(Block block, ConstView history, const Forcing& forcing) {
  const Tape& jacobians = tape(block);
  const int size = symmetry_->size(block);
  const int length = history_length();
  const int steps = orbit_.steps();
  if (work != nullptr) *work += 1.0 * size * steps;
  changes_.resize(size, length + steps);
  std::copy(history.begin(), history.end(), changes_.data());

  for (std::size_t segment = 0; segment + 1 < segment_starts_.size(); ++segment) {
    const int first = segment_starts_[segment];
    const int end = segment_starts_[segment + 1];
    for (int step = first; step < end; ++step) {
      combine(changes_, step, formula_, step_length(step), rate_offset_);
      source_.setZero(has_source(forcing) ? size : 0);
      force(forcing, step, source_.data(), rate_offset_.data(), 1);
      jacobians.at(step).solve(entries(source_), entries(rate_offset_), entries(changes_.col(length + step)));
    }
    if (forcing.with_miss)
      changes_.middleCols(length + first, end - first) += miss_.middleCols(first, end - first);
  }
  return {changes_.col(length).data(), size, steps};
}

void Shooting::advance(Block block, Panel& histories, const std::vector<Forcing>& forcings,
                       const Visitor& visit) {
  const Tape& jacobians = tape(block);
  const Eigen::Index size = symmetry_->size(block), width = histories.cols();
  const int length = history_length(), steps = orbit_.steps();
  if (work != nullptr)
    *work +=
        std::min<double>(tangents_per_block, static_cast<double>(width)) * static_cast<double>(size) * steps;
  const bool driven = std::ranges::any_of(forcings, [&](const Forcing& each) { return has_source(each); });
  // Each column holds one step's changes.
  window_.resize(size * width, length + steps_per_visit);
  std::copy_n(histories.data(), histories.size(), window_.data());
  for (int first = 0; first < steps; first += steps_per_visit) {
    const int count = std::min(steps_per_visit, steps - first);
    for (int i = 0; i < count; ++i) {
      combine(window_, i, formula_, step_length(first + i), rate_offset_);
      source_.setZero(driven ? size * width : 0);
      for (std::size_t column = 0; column < forcings.size(); ++column)
        force(forcings[column], first + i, driven ? source_.data() + column : nullptr,
              rate_offset_.data() + column, width);
      jacobians.at(first + i).solve_block(static_cast<int>(width), entries(source_), entries(rate_offset_),
                                          entries(window_.col(length + i)));
    }
    Histories latest(window_.col(count).data(), size * length, width);
    visit(first, Histories(window_.col(length).data(), size * count, width), latest);
    std::copy_n(latest.data(), latest.size(), first + count < steps ? window_.data() : histories.data());
  }
  for (int i = 0; i < length; ++i)
    symmetry_->close(orbit_.closure, -1, block, Histories(&histories(i * size, 0), size, width));
}

void Shooting::next_history(Block block, View history) const {
  const auto last = changes_.rightCols(history_length());
  std::copy_n(last.data(), last.size(), history.begin());
  for (int i = 0; i < history_length(); ++i) {
    symmetry_->close(orbit_.closure, -1, block, history.subspan(i * last.rows(), last.rows()));
  }
}

}  // namespace morphorod::periodic
