#include "continuation/corrector.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::continuation {
namespace {

/// The share of the mismatch that a linear solve may leave.
constexpr double linear_reduction = 3e-4;

Constraint orthogonal_to(const Orbit& reference, const Matrix& direction) {
  const auto weights = reference.model->weights();
  const double size = std::max(1.0, amplitude(reference));
  const double length = reference.steps() * mean_size(*reference.model, direction) * size;
  Constraint constraint{along_states(reference, mapped(weights).asDiagonal() * direction / length)};
  constraint.value = constraint.normal.dot(coordinates(reference));
  return constraint;
}

}  // namespace

Vector history_scale(const Shooting& shooting, Block block) {
  const Model& model = *shooting.model();
  const auto weights = block == Block::own
                           ? model.weights()
                           : shooting.symmetry().extract(block, model.unconfined()->weights());
  const int length = shooting.history_length();
  const double size = std::max(1.0, amplitude(shooting.orbit()));
  return (mapped(weights) / length).cwiseSqrt().replicate(length, 1) / size;
}

std::vector<Constraint> phase_conditions(const Orbit& reference) {
  const dynamics::OrbitSampler sampler(reference);
  Matrix slopes = sampler.slopes(0, reference.steps());
  if (!reference.closure.drifts) return {orthogonal_to(reference, slopes)};
  // A weakly modulated rotation moves almost as the rotation does; only the difference fixes its phase.
  const Matrix turning = rotation_rates(sampler.symmetry(), states_of(reference));
  const Constraint angle = orthogonal_to(reference, turning);
  slopes -= turning * angle.normal.dot(along_states(reference, slopes)) /
            angle.normal.dot(along_states(reference, turning));
  return {orthogonal_to(reference, slopes), angle};
}

NewtonSystem::NewtonSystem(Shooting& shooting, const std::vector<int>& varied,
                           const std::vector<Constraint>& constraints, RecyclingSolver& solver)
    : shooting_(shooting),
      varied_(varied),
      constraints_(constraints),
      solver_(solver),
      history_size_(shooting.history().size()),
      shortfalls_(constraints.size()),
      history_scale_(history_scale(shooting, Block::own)),
      parameter_scale_(varied.size()),
      change_(Vector::Zero(coordinate_count(shooting.orbit()))),
      next_history_(history_size_) {
  const Orbit& orbit = shooting.orbit();
  for (std::size_t i = 0; i < varied.size(); ++i) {
    parameter_scale_[i] = orbit.model->parameter_scale(orbit.parameters, varied[i]);
  }
  const Vector position = coordinates(orbit);
  for (std::size_t i = 0; i < constraints.size(); ++i)
    shortfalls_[i] = constraints[i].value - constraints[i].normal.dot(position);
  mismatch_ = mean_size(*orbit.model, shooting.miss()) / std::max(1.0, amplitude(orbit)) + shortfalls_.norm();
  if (orbit.closure.drifts)
    history_rotation_ = rotation_rates(shooting.symmetry(), shooting.history()).reshaped();
}

const Vector& NewtonSystem::respond(ConstView unknowns, bool with_miss, View defect) {
  const Orbit& orbit = shooting_.orbit();
  const auto values = mapped(unknowns);
  history_ = values.head(history_size_).cwiseQuotient(history_scale_);
  const Shooting::Forcing forcing{
      values[history_size_], values.tail(parameter_scale_.size()).cwiseProduct(parameter_scale_), with_miss};
  const auto states = shooting_.propagate(Block::own, entries(history_), forcing);
  shooting_.next_history(Block::own, entries(next_history_));

  change_.head(states.size()) = mapped(entries(states));
  change_[span_place(orbit)] = forcing.log_span;
  if (orbit.closure.drifts) {
    change_[angle_place(orbit)] = values[history_size_ + 1];
    next_history_ -= change_[angle_place(orbit)] * history_rotation_;
  }
  for (std::size_t i = 0; i < varied_.size(); ++i)
    change_[parameter_place(orbit, varied_[i])] = forcing.parameters[i];

  dynamics::writable(defect).head(history_size_) = (history_ - next_history_).cwiseProduct(history_scale_);
  for (std::size_t i = 0; i < constraints_.size(); ++i)
    defect[history_size_ + i] = constraints_[i].normal.dot(change_);
  return change_;
}

std::optional<Vector> NewtonSystem::solve(const Vector& right, double accuracy, bool with_miss) {
  const auto unknowns =
      solver_.solve([&](ConstView input, View output) { respond(input, false, output); }, right, accuracy);
  if (!unknowns) return std::nullopt;
  Vector defect(right.size());
  return respond(entries(*unknowns), with_miss, entries(defect));
}

std::optional<Vector> NewtonSystem::update(double floor) {
  const Vector zero = Vector::Zero(history_size_ + static_cast<Eigen::Index>(constraints_.size()));
  Vector right(zero.size());
  respond(entries(zero), true, entries(right));
  right = -right;
  right.tail(shortfalls_.size()) += shortfalls_;
  return solve(right, std::max(floor, linear_reduction * std::min(mismatch_, right.norm())), true);
}

std::optional<Vector> NewtonSystem::tangent(double accuracy) {
  const Eigen::Index size = history_size_ + static_cast<Eigen::Index>(constraints_.size());
  return solve(Vector::Unit(size, size - 1), accuracy, false);
}

}  // namespace morphorod::continuation
