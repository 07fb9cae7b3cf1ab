#include "periodic/newton_system.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/forcing.hpp"
#include "krylov/block_arnoldi.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;

/// The share of the mismatch that a linear solve may leave. Beside the Hopf point of a slender rod, what is
/// left can stand for an error some thousand times as large.
constexpr double linear_reduction = 1e-5;
/// Where that factor is known, the error that it leaves may reach the accuracy. It may also leave this share
/// of the mismatch's square, as Newton's method does anyway, if the error still falls to that share of the
/// mismatch.
constexpr double share_of_square = 0.3, least_reduction = 0.5;
constexpr double rounding_residual = 1e-14;

Constraint orthogonal_to(const Solution& reference, const Matrix& direction) {
  const double size = state_scale(reference);
  const double length = reference.steps() * mean_size(reference, direction) * size;
  Constraint constraint{along_states(reference, weights_of(reference).asDiagonal() * direction / length)};
  constraint.value = constraint.normal.dot(coordinates(reference));
  return constraint;
}

Constraint keeping_step_with_forcing(const Solution& orbit, const std::vector<int>& varied) {
  constexpr double difference_step = 1e-4;  // the period is known to about 1e-10
  const auto log_period = [&](const std::vector<double>& parameters) {
    const auto period = forcing_period(orbit, parameters);
    if (!period)
      throw SolverError("the model depends on the time, but does not repeat after about the orbit's period");
    return std::log(*period);
  };
  Constraint constraint{Vector::Unit(coordinate_count(orbit), span_place(orbit)),
                        log_period(orbit.parameters)};
  for (const int parameter : varied) {
    const double step = difference_step * parameter_scale(orbit, parameter);
    auto above = orbit.parameters, below = above;
    above[parameter] += step;
    below[parameter] -= step;
    const double slope = (log_period(above) - log_period(below)) / (2 * step);
    constraint.normal[parameter_place(orbit, parameter)] = -slope;
    constraint.value -= slope * orbit.parameters[parameter];
  }
  return constraint;
}

}  // namespace

Vector history_scale(const Shooting& shooting, Block block) {
  const int length = shooting.history_length();
  return (weights_of(shooting.orbit(), block) / length).cwiseSqrt().replicate(length, 1) /
         state_scale(shooting.orbit());
}

std::vector<Constraint> phase_conditions(const Solution& reference, const std::vector<int>& varied) {
  if (reference.forced) return {keeping_step_with_forcing(reference, varied)};
  const dynamics::OrbitSampler sampler(reference);
  Matrix slopes = sampler.slopes(0, reference.steps());
  if (!reference.closure.drifts) return {orthogonal_to(reference, slopes)};
  // A weakly modulated rotation moves almost as the rotation does; only the difference fixes its phase.
  const Matrix turning = rotation_rates(sampler.symmetry(), reference.states);
  const Constraint angle = orthogonal_to(reference, turning);
  slopes -= turning * angle.normal.dot(along_states(reference, slopes)) /
            angle.normal.dot(along_states(reference, turning));
  return {orthogonal_to(reference, slopes), angle};
}

NewtonSystem::NewtonSystem(Shooting& shooting, const std::vector<int>& varied,
                           const std::vector<Constraint>& constraints, krylov::RecyclingSolver& solver)
    : shooting_(shooting),
      varied_(varied),
      constraints_(constraints),
      solver_(solver),
      history_size_(shooting.history().size()),
      shortfalls_(constraints.size()),
      history_scale_(history_scale(shooting, Block::own)),
      parameter_scale_(varied.size()),
      next_history_(history_size_) {
  const Solution& orbit = shooting.orbit();
  for (std::size_t i = 0; i < varied.size(); ++i) {
    parameter_scale_[i] = parameter_scale(orbit, varied[i]);
  }
  const Vector position = coordinates(orbit);
  for (std::size_t i = 0; i < constraints.size(); ++i)
    shortfalls_[i] = constraints[i].value - constraints[i].normal.dot(position);
  mismatch_ = mean_size(orbit, shooting.miss()) / state_scale(orbit) + shortfalls_.norm();
  if (orbit.closure.drifts)
    history_rotation_ = rotation_rates(shooting.symmetry(), shooting.history()).reshaped();
}

Shooting::Forcing NewtonSystem::forcing_of(ConstView unknowns, bool with_miss) const {
  return {unknowns[history_size_],
          mapped(unknowns).tail(parameter_scale_.size()).cwiseProduct(parameter_scale_), with_miss};
}

Vector NewtonSystem::scalar_changes(ConstView unknowns) const {
  const Solution& orbit = shooting_.orbit();
  const Shooting::Forcing forcing = forcing_of(unknowns, false);
  const Eigen::Index first = span_place(orbit);
  Vector changes = Vector::Zero(coordinate_count(orbit) - first);
  changes[0] = forcing.log_span;
  if (orbit.closure.drifts) changes[angle_place(orbit) - first] = unknowns[history_size_ + 1];
  for (std::size_t i = 0; i < varied_.size(); ++i)
    changes[parameter_place(orbit, varied_[i]) - first] = forcing.parameters[i];
  return changes;
}

Eigen::Map<const Matrix> NewtonSystem::path(ConstView unknowns, bool with_miss) {
  history_ = mapped(unknowns).head(history_size_).cwiseQuotient(history_scale_);
  return shooting_.propagate(Block::own, entries(history_), forcing_of(unknowns, with_miss));
}

void NewtonSystem::complete(ConstView unknowns, const Vector& next_history, const Vector& sums,
                            View defect) const {
  auto closing = dynamics::writable(defect).head(history_size_);
  closing = mapped(unknowns).head(history_size_) - next_history.cwiseProduct(history_scale_);
  if (shooting_.orbit().closure.drifts)
    closing += unknowns[history_size_ + 1] * history_rotation_.cwiseProduct(history_scale_);
  const Vector scalars = scalar_changes(unknowns);
  for (Eigen::Index i = 0; i < sums.size(); ++i)
    defect[history_size_ + i] = sums[i] + constraints_[i].normal.tail(scalars.size()).dot(scalars);
}

void NewtonSystem::respond(ConstView unknowns, bool with_miss, View defect) {
  const auto states = mapped(entries(path(unknowns, with_miss)));
  shooting_.next_history(Block::own, entries(next_history_));
  Vector sums(constraints_.size());
  for (Eigen::Index i = 0; i < sums.size(); ++i)
    sums[i] = constraints_[i].normal.head(states.size()).dot(states);
  complete(unknowns, next_history_, sums, defect);
}

void NewtonSystem::deflate(const Matrix& subspace) {
  const Eigen::Index others = std::ssize(constraints_), size = history_size_ + others;
  const Eigen::Index modes = std::min(subspace.cols(), krylov::block_width - others);
  if (modes <= 0) return;
  Matrix inputs = Matrix::Zero(size, krylov::block_width);
  inputs.bottomLeftCorner(others, others).setIdentity();
  inputs.block(0, others, history_size_, modes) =
      (history_scale_.asDiagonal() * subspace.leftCols(modes)).colwise().normalized();
  std::vector<Shooting::Forcing> forcings;
  for (Eigen::Index i = 0; i < others; ++i) forcings.push_back(forcing_of(entries(inputs.col(i)), false));
  Panel histories = history_scale_.cwiseInverse().asDiagonal() * inputs.topRows(history_size_);
  Matrix sums = Matrix::Zero(others, inputs.cols());
  const Eigen::Index rows = shooting_.orbit().states.rows();
  shooting_.advance(Block::own, histories, forcings,
                    [&](int first, const Shooting::Histories& changes, const auto&) {
                      for (Eigen::Index i = 0; i < others; ++i)
                        sums.row(i) += dynamics::weighted_rows(
                            entries(constraints_[i].normal.segment(first * rows, changes.rows())), changes);
                    });
  Matrix images(size, others + modes);
  for (Eigen::Index i = 0; i < images.cols(); ++i)
    complete(entries(inputs.col(i)), histories.col(i), sums.col(i), entries(images.col(i)));
  solver_.learn(inputs.leftCols(images.cols()), images);
}

std::optional<Vector> NewtonSystem::solve(const Vector& right, double accuracy, bool with_miss) {
  const auto unknowns =
      solver_.solve([&](ConstView input, View output) { respond(input, false, output); }, right, accuracy);
  if (!unknowns) return std::nullopt;
  Vector change(coordinate_count(shooting_.orbit()));
  change << mapped(entries(path(entries(*unknowns), with_miss))), scalar_changes(entries(*unknowns));
  return change;
}

std::optional<Vector> NewtonSystem::update(double accuracy, double amplification,
                                           const std::function<void()>& prepare) {
  const Vector zero = Vector::Zero(history_size_ + static_cast<Eigen::Index>(constraints_.size()));
  Vector right(zero.size());
  respond(entries(zero), true, entries(right));
  right = -right;
  right.tail(shortfalls_.size()) += shortfalls_;
  const double size = std::min(mismatch_, right.norm());
  const double residual =
      std::max({rounding_residual, linear_reduction * size, accuracy / amplification,
                std::min(share_of_square * size, least_reduction / amplification) * size});
  if (right.norm() > residual) prepare();
  return solve(right, residual, true);
}

std::optional<Vector> NewtonSystem::tangent(double accuracy) {
  const Eigen::Index size = history_size_ + static_cast<Eigen::Index>(constraints_.size());
  return solve(Vector::Unit(size, size - 1), accuracy, false);
}

}  // namespace morphorod::periodic
