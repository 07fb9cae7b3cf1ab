#include "continuation/orbit_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "continuation/corrector.hpp"
#include "continuation/monitor.hpp"
#include "continuation/symmetry_defects.hpp"

namespace morphorod::continuation {
namespace {

/// Segments are made short enough that none magnifies an error more than this.
constexpr double growth_per_segment = 8;
constexpr int segments_for_rough_guess = 16;
constexpr double largest_update = 0.3;
constexpr double steering_residual = 3e-2;

std::vector<Constraint> with_phase(const Orbit& orbit, const std::vector<Constraint>& constraints) {
  auto all = phase_conditions(orbit);
  all.insert(all.end(), constraints.begin(), constraints.end());
  return all;
}

}  // namespace

int Spectrum::unstable_count() const {
  int count = 0;
  for (const auto& block : blocks)
    count += static_cast<int>(std::count_if(block.begin(), block.end(), is_outside));
  return count;
}

double Spectrum::largest_modulus() const {
  double largest = 0;
  for (const auto& block : blocks) {
    if (!block.empty()) largest = std::max(largest, std::abs(block.front()));
  }
  return largest;
}

Cycle make_cycle(Orbit orbit, const Spectrum& spectrum) {
  Cycle cycle{std::move(orbit), {}, spectrum.unstable_count(), spectrum.trivial_error};
  const int spans = cycle.orbit.spans_per_period();
  cycle.trivial_multiplier_error *= spans;
  for (const auto& block : spectrum.blocks) {
    for (const Multiplier value : block) {
      if (std::abs(value) >= spectrum.converged_above)
        cycle.multipliers.push_back(spans == 2 ? value * value : value);
    }
  }
  for (Multiplier& value : cycle.multipliers) value.imag(value.imag() + 0.0);  // no negative zero
  std::sort(cycle.multipliers.begin(), cycle.multipliers.end(), [](Multiplier a, Multiplier b) {
    return std::pair(std::abs(a), a.imag()) > std::pair(std::abs(b), b.imag());
  });
  return cycle;
}

OrbitSolver::OrbitSolver(std::vector<Bounds> free, int segments, std::function<void()> on_shot)
    : free_(std::move(free)), segments_(segments), on_shot_(std::move(on_shot)) {
  for (const Bounds& bounds : free_) varied_.push_back(bounds.parameter);
}

Vector OrbitSolver::metric(const Orbit& orbit) const {
  const auto weights = orbit.model->weights();
  const double size = std::max(1.0, amplitude(orbit));
  Vector result =
      along_states(orbit, mapped(weights).replicate(1, orbit.steps()) / (orbit.steps() * size * size));
  result[span_place(orbit)] = 0.25;
  result[angle_place(orbit)] = 0.1;
  for (const Bounds& bounds : free_) {
    const double natural = orbit.model->parameter_scale(orbit.parameters, bounds.parameter);
    const double scale = std::clamp(bounds.upper - bounds.lower, 0.1 * natural, natural);
    result[parameter_place(orbit, bounds.parameter)] = 1 / (scale * scale);
  }
  return result;
}

double OrbitSolver::length(const Orbit& orbit, const Vector& direction) const {
  return std::sqrt(metric(orbit).dot(direction.cwiseAbs2()));
}

Constraint OrbitSolver::plane(const Orbit& orbit, const Vector& direction) const {
  Constraint constraint{metric(orbit).cwiseProduct(direction)};
  constraint.normal /= std::sqrt(constraint.normal.dot(direction));
  constraint.value = constraint.normal.dot(coordinates(orbit));
  return constraint;
}

bool OrbitSolver::rotates(const Orbit& orbit) const {
  const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
  return symmetry.rotates() && std::none_of(varied_.begin(), varied_.end(),
                                            [&](int index) { return symmetry.rotation_broken_by(index); });
}

bool OrbitSolver::shoot(const Orbit& orbit, int segments, double residual_limit) {
  if (on_shot_) on_shot_();
  if (!shooting_ || shooting_->model() != orbit.model) {
    shooting_.reset();
    shooting_ = std::make_unique<Shooting>(orbit.model, varied_);
  }
  return shooting_->shoot(orbit, segments_ > 0 ? segments_ : segments, residual_limit);
}

bool OrbitSolver::linearise(const Orbit& orbit) {
  return shoot(orbit, segments_for_rough_guess, 1e-6);
}

std::optional<Orbit> OrbitSolver::correct(const Orbit& guess, const std::vector<Constraint>& constraints,
                                          const Effort& effort) {
  auto orbit = iterate(guess, constraints, effort);
  if (orbit && !effort.may_gain_symmetry && gained_symmetry(guess, *orbit)) return std::nullopt;
  return orbit;
}

std::optional<Orbit> OrbitSolver::iterate(Orbit guess, const std::vector<Constraint>& constraints,
                                          const Effort& effort) {
  int segments =
      static_cast<int>(std::ceil(std::log(std::max(effort.growth, 1.0)) / std::log(growth_per_segment)));
  if (effort.rough_guess) segments = std::max(segments, segments_for_rough_guess);

  const auto conditions = with_phase(guess, constraints);
  const Vector weights = metric(guess);
  const double final_residual = std::min(steering_residual, 30 * effort.accuracy);
  const double least_amplitude = amplitude(guess) / 4;
  double previous_size = std::numeric_limits<double>::infinity();
  double amplification = previous_size;
  if (!effort.continues) linear_solver_.forget();
  for (int iteration = 0; iteration < (effort.rough_guess ? 20 : 8); ++iteration) {
    // The first shot is seldom the last, so its Jacobians need only serve Newton's method.
    const double residual_limit = iteration == 0 ? steering_residual : final_residual;
    if (!shoot(guess, segments, residual_limit)) return std::nullopt;
    NewtonSystem system(*shooting_, varied_, conditions, linear_solver_);
    // The last solve tells how large an update this mismatch would bring.
    if (3 * amplification * system.mismatch() <= effort.accuracy) return guess;
    auto update = system.update(0.01 * effort.accuracy);
    if (!update) return std::nullopt;
    const double size = std::sqrt(weights.dot(update->cwiseAbs2()));
    monitor("    Newton on {} cells, {} steps: update {:.1e}", guess.model->layout().cells, guess.steps(),
            size);
    const bool diverges =
        size > largest_update || (iteration > 1 && size > previous_size && size > effort.accuracy);
    if (!std::isfinite(size) || (diverges && !effort.rough_guess)) return std::nullopt;
    guess = orbit_at(guess, coordinates(guess) + std::min(1.0, largest_update / size) * *update);
    if (!(amplitude(guess) > least_amplitude)) return std::nullopt;
    if (size <= effort.accuracy && residual_limit == final_residual) return guess;
    previous_size = size;
    amplification = std::max({1.0, size / system.mismatch(), effort.growth});
  }
  return std::nullopt;
}

std::optional<Vector> OrbitSolver::tangent(const std::vector<Constraint>& constraints, double accuracy) {
  const auto conditions = with_phase(shooting_->orbit(), constraints);
  auto direction = NewtonSystem(*shooting_, varied_, conditions, linear_solver_).tangent(accuracy);
  if (direction) *direction /= length(shooting_->orbit(), *direction);
  return direction;
}

Monodromy OrbitSolver::monodromy(Block block) {
  return {*shooting_, block, rotates(shooting_->orbit())};
}

Spectrum OrbitSolver::spectrum(const EigenvalueDemand& demand) {
  Spectrum result;
  Monodromy own = monodromy(Block::own);
  result.blocks[0] = own.multipliers(demand);
  result.trivial_error = own.trivial_error();
  result.converged_above = own.converged_above();
  if (shooting_->symmetry().confined()) {
    Monodromy transverse = monodromy(Block::transverse);
    result.blocks[1] = transverse.multipliers(demand);
    result.converged_above = std::max(result.converged_above, transverse.converged_above());
  }
  return result;
}

}  // namespace morphorod::continuation
