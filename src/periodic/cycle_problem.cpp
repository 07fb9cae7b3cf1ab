#include "periodic/cycle_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "continuation/monitor.hpp"
#include "continuation/subspace.hpp"
#include "dynamics/forcing.hpp"
#include "periodic/departures.hpp"
#include "periodic/ends.hpp"
#include "periodic/newton_system.hpp"
#include "periodic/symmetry_defects.hpp"
#include "periodic/time_steps.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;

/// Segments are made short enough that none magnifies an error more than this.
constexpr double growth_per_segment = 8;
constexpr int segments_for_rough_guess = 16;
/// Even a stable orbit may turn a small error into a large shift in time, as it does beside a saddle.
constexpr int steps_per_segment = 20;
constexpr int most_iterations = 8, most_damped_iterations = 25;
constexpr double largest_update = 0.3;
/// An update this small that has stopped falling is rounding, in a badly conditioned system.
constexpr double rounding_update = 1e-7;
/// The first shot is seldom the last, so its Jacobians need only serve Newton's method. Later ones are taken
/// at residuals of this many times the accuracy.
constexpr double steering_residual = 3e-2;
constexpr double residual_for_accuracy = 30;
constexpr double converged_residual = 1e-6;
/// An update is foreseen from the last one, and taken to be this many times as large.
constexpr double foresight_safety = 10;
/// Where a mismatch has brought a larger update than this many times itself, the next may be worse still.
constexpr double largest_foreseen_amplification = 30;
/// An orbit that shrinks to this share of its guess is on its way to a steady state.
constexpr double least_amplitude_share = 0.25;

/// One shot along an orbit, with what its linear solves and its eigensolves have learnt.
class Shot final : public Linearised {
 public:
  Shot(const CycleProblem& problem, const Solution& orbit, const Guide& guide)
      : shooting(orbit.model, problem.varied()), problem_(problem), subspaces_(guide.subspaces) {
    shooting.work = problem.work();
  }

  std::vector<Constraint> with_phase(const Solution& orbit,
                                     const std::vector<Constraint>& constraints) const {
    auto all = phase_conditions(orbit, problem_.varied());
    all.insert(all.end(), constraints.begin(), constraints.end());
    return all;
  }

  Monodromy monodromy(Block block) {
    return {shooting, block, problem_.rotates(shooting.orbit()), subspace(block)};
  }

  /// `conditions` must outlive it.
  NewtonSystem system(const std::vector<Constraint>& conditions) {
    return {shooting, problem_.varied(), conditions, solver_};
  }
  std::optional<Vector> update(NewtonSystem& system, const Effort& effort) {
    // Deflation pays only where the modes are carried side by side.
    const auto deflate = [&] {
      if (std::exchange(is_deflated_, true) || shooting.lanes() == 1) return;
      if (const Subspace* leading = subspace(Block::own)) system.deflate(leading->vectors);
    };
    return system.update(effort.accuracy, effort.guide.amplification(INFINITY), deflate);
  }

  std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double accuracy) override {
    const auto conditions = with_phase(shooting.orbit(), constraints);
    return system(conditions).tangent(accuracy);
  }

  Spectrum spectrum(const Demand& demand, std::optional<Block> only) override {
    Spectrum result;
    for (const Block block : blocks) {
      if (only ? block != *only : block == Block::transverse && !shooting.symmetry().confined()) continue;
      Monodromy map = monodromy(block);
      result.of(block) = map.multipliers(demand);
      subspaces_[dynamics::index_of(block)] = map.subspace();
      result.converged_above = std::max(result.converged_above, map.converged_above());
      if (block == Block::own && !only) result.trivial_error = map.trivial_error();
    }
    return result;
  }

  Subspaces subspaces() const override { return subspaces_; }

  Shooting shooting;

 private:
  /// The dominant subspace, which is moved to this grid once.
  const Subspace* subspace(Block block) {
    auto& held = subspaces_[dynamics::index_of(block)];
    if (held && !std::exchange(is_on_grid_[dynamics::index_of(block)], true))
      held = subspace_of(shooting.orbit(),
                         inherited_vectors(subspaces_, block, shooting.orbit(), shooting.history_length()),
                         held->amplification, held->multipliers);
    return held.get();
  }

  const CycleProblem& problem_;
  krylov::RecyclingSolver solver_;
  Subspaces subspaces_;
  std::array<bool, 2> is_on_grid_{};
  bool is_deflated_ = false;
};

std::unique_ptr<Shot> shot_for(const CycleProblem& problem, const Solution& orbit, const Guide& guide,
                               std::unique_ptr<Linearised> nearby) {
  auto* shot = dynamic_cast<Shot*>(nearby.get());
  if (shot != nullptr && shot->shooting.model() == orbit.model && on_same_grid(shot->shooting.orbit(), orbit))
    return std::unique_ptr<Shot>(static_cast<Shot*>(nearby.release()));
  nearby.reset();  // before the new factors take their room
  return std::make_unique<Shot>(problem, orbit, guide);
}

}  // namespace

CycleProblem::CycleProblem(std::vector<Bounds> free, int segments, Poll poll, double* work)
    : BranchProblem(std::move(free), std::move(poll)), segments_(segments), work_(work) {
  for (const Bounds& bounds : this->free()) varied_.push_back(bounds.parameter);
}

bool CycleProblem::rotates(const Solution& orbit) const {
  const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
  return symmetry.rotates() && std::none_of(varied_.begin(), varied_.end(),
                                            [&](int index) { return symmetry.rotation_broken_by(index); });
}

int CycleProblem::segments_for(const Solution& orbit, const Effort& effort) const {
  if (segments_ > 0) return segments_;
  const double growth = std::clamp(effort.guide.largest_multiplier, 1.0, std::numeric_limits<double>::max());
  return std::max({static_cast<int>(std::ceil(std::log(growth) / std::log(growth_per_segment))),
                   effort.rough_guess ? segments_for_rough_guess : 1, orbit.steps() / steps_per_segment});
}

std::optional<Corrected> CycleProblem::correct(const Solution& guess,
                                               const std::vector<Constraint>& constraints,
                                               const Effort& effort,
                                               std::unique_ptr<Linearised> nearby) const {
  auto shot = shot_for(*this, guess, effort.guide, std::move(nearby));
  auto conditions = shot->with_phase(guess, constraints);
  const Vector weights = metric(guess);
  const double final_residual = std::min(steering_residual, residual_for_accuracy * effort.accuracy);
  const double least_amplitude = guess.forced ? -1 : least_amplitude_share * amplitude(guess);
  Solution orbit = guess;
  const auto result = [&](double error) -> std::optional<Corrected> {
    if (!effort.may_gain_symmetry && gained_symmetry(guess, orbit)) return std::nullopt;
    if (orbit.forced) orbit.span = forcing_period(orbit, orbit.parameters).value_or(orbit.span);
    return Corrected{std::move(orbit), std::move(shot), error};
  };
  double previous_size = std::numeric_limits<double>::infinity();
  double amplification = previous_size;
  for (int iteration = 0; iteration < (effort.rough_guess ? most_damped_iterations : most_iterations);
       ++iteration) {
    poll(orbit);
    const double residual_limit = iteration == 0 ? steering_residual : final_residual;
    if (!shot->shooting.shoot(orbit, segments_for(orbit, effort), residual_limit)) {
      monitor("    a time step fails");
      break;
    }
    if (orbit.forced && iteration > 0) conditions = shot->with_phase(orbit, constraints);
    NewtonSystem system = shot->system(conditions);
    const double lag = shot->shooting.largest_residual() / residual_for_accuracy;
    const double foreseen =
        std::max(foresight_safety * amplification, effort.guide.amplification(0)) * system.mismatch();
    if (amplification < largest_foreseen_amplification && foreseen <= effort.accuracy)
      return result(std::max(foreseen, lag));
    const auto update = shot->update(system, effort);
    const double size = update ? std::sqrt(weights.dot(update->cwiseAbs2())) : NAN;
    monitor("    Newton on {} cells, {} steps: update {:.1e}", orbit.model->layout().cells, orbit.steps(),
            size);
    if (size < rounding_update && 2 * size > previous_size) return result(size);
    const bool diverges =
        size > largest_update || (iteration > 1 && size > previous_size && size > effort.accuracy);
    if (!std::isfinite(size) || (diverges && !effort.rough_guess)) break;
    orbit = displaced(orbit, std::min(1.0, largest_update / size) * *update);
    if (!(amplitude(orbit) > least_amplitude)) break;
    const bool is_linearised =
        residual_limit == final_residual || shot->shooting.largest_residual() <= final_residual;
    if (size <= effort.accuracy && is_linearised) return result(std::max(size, lag));
    previous_size = size;
    amplification = std::max(
        {iteration > 0 ? amplification : 1, size / system.mismatch(), effort.guide.largest_multiplier});
  }
  return std::nullopt;
}

std::unique_ptr<Linearised> CycleProblem::linearise(const Solution& orbit, const Guide& guide) const {
  poll(orbit);
  auto shot = std::make_unique<Shot>(*this, orbit, guide);
  if (!shot->shooting.shoot(orbit, segments_for(orbit, {.guide = guide, .rough_guess = true}),
                            converged_residual))
    return nullptr;
  return shot;
}

Solution CycleProblem::adapted(const Solution& orbit, Accuracy accuracy) const {
  // A forced orbit may be at rest.
  constexpr double least_size = 1e-6;
  const double size = std::max(amplitude(orbit), least_size);
  auto [steps, pace] = adapted_steps(orbit, size, accuracy.time);
  return regrid(orbit, adapted_model(orbit, size, accuracy.space), steps, std::move(pace));
}

Outlook CycleProblem::outlook(const Trace& trace, bool stuck) const {
  if (Outlook end = infinite_period(*this, trace, stuck); end.ending != Ending::none) return end;
  return stuck ? Outlook{} : junction_ahead(*this, trace);
}

double trivial_multiplier_error(Linearised& linearised) {
  return dynamic_cast<Shot&>(linearised).monodromy(Block::own).trivial_error();
}

BifurcationType type_of(const Solution& orbit, Block block, Multiplier multiplier, bool turns) {
  if (!is_real(multiplier)) return BifurcationType::torus;
  if (multiplier.real() < 0)
    return orbit.spans_per_period() == 2 ? BifurcationType::pitchfork : BifurcationType::period_doubling;
  if (block == Block::transverse) return BifurcationType::pitchfork;
  return turns ? BifurcationType::fold : BifurcationType::branch_point;
}

BifurcationType CycleProblem::classify(const Located& located) const {
  if (located.event.kind == Event::Kind::turn) return BifurcationType::branch_point;
  return type_of(located.point.solution, located.event.crossing.block, located.multiplier,
                 located.event.turns);
}

std::optional<Departure> CycleProblem::departure(const Located& located, BifurcationType type) const {
  // Only from a rigid rotation does the motion with two frequencies close, up to a turn.
  const Solution& orbit = located.point.solution;
  if (type == BifurcationType::fold ||
      (type == BifurcationType::torus && !(rotates(orbit) && is_rigid(orbit))))
    return std::nullopt;
  auto& shot = dynamic_cast<Shot&>(*located.point.linearised);
  return switching_departure(*this, shot.monodromy(located.event.crossing.block), located, type);
}

}  // namespace morphorod::periodic
