#include "simulation/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "simulation/twist.hpp"
#include "stability/spectrum.hpp"

namespace morphorod::simulation {
namespace {

/// The errors of about a hundred steps add up before a cycle forgets them.
constexpr double step_share_of_tolerance = 1e-2;
/// Rounding lets no step be more exact than this.
constexpr double least_step_tolerance = 1e-11;
/// A rod whose tip has dropped by less than this is close to the straight one.
constexpr double straightness = 1e-3;
constexpr int most_snaps_at_once = 3;
constexpr int steps_per_sample = 2;
constexpr int least_steps_per_forcing_period = 16;

/// The shortest of the times in which the field, the gel and the fluid change the rod's shape.
double time_scale(const Problem& problem) {
  const RodParameters parameters = problem.strongest();
  const rod::Coefficients coefficients(parameters);
  const double active = 1 / (1 + std::abs(parameters.chi)) / std::max(1.0, coefficients.sensitivity[1]);
  const double viscous = coefficients.drag[1] / std::pow(rod::typical_wavenumber(parameters), 4);
  return std::min({active, viscous, problem.schedule.period().value_or(1) / 10});
}

}  // namespace

Simulation::Simulation(const Problem& problem, const RodState& start) : Simulation(problem, start, Past{}) {}

Simulation::Simulation(Problem problem, const RodState& state, Past past)
    : problem_(std::move(problem)),
      model_(state.model),
      integrator_(started_integrator(past.time, state.values)),
      mesh_control_(model_, problem_.tolerance, past.largest_size),
      track_(std::move(past.track)),
      snaps_(past.snaps) {
  keep_spacing_of_samples();
}

/// The tiny steps after a restart would crowd the track and spoil its interpolation.
void Simulation::keep_spacing_of_samples() {
  const auto& samples = track_.samples();
  if (samples.size() >= 2) earliest_sample_ = 2 * track_.end_time() - samples[samples.size() - 2].time;
}

dynamics::Integrator Simulation::started_integrator(double time, ConstView state) const {
  const double tolerance = std::max(step_share_of_tolerance * problem_.tolerance, least_step_tolerance);
  dynamics::Integrator integrator(model_, rod::to_vector(problem_.parameters),
                                  {tolerance, time_scale(problem_)});
  integrator.start(time, state);
  return integrator;
}

RodState Simulation::state() const {
  return {model_, {integrator_.state().begin(), integrator_.state().end()}};
}

void Simulation::move_to(const rod::Mesh& mesh) {
  RodState moved = moved_to(
      rod::RodModel::make(model_->motion(), mesh, model_->curvature_scale(), problem_.drive()), state());
  balance_twist(problem_.parameters, moved);
  model_ = moved.model;
  integrator_ = started_integrator(time(), moved.values);
  mesh_control_ = MeshControl(model_, problem_.tolerance, mesh_control_.largest_size());
  keep_spacing_of_samples();
}

void Simulation::step_or_snap(double limit) {
  for (int attempt = 0;; ++attempt) {
    try {
      return integrator_.step(limit);
    } catch (const SolverError&) {
      if (attempt == most_snaps_at_once) throw;
      const auto snapped = snap_twist(problem_.parameters, state(), integrator_.instant().rate);
      if (!snapped) throw;
      integrator_.start(time(), snapped->values);
      snaps_ = {snaps_.count + 1, time()};
    }
  }
}

void Simulation::step(double limit) {
  if (const auto mesh = std::exchange(next_mesh_, std::nullopt)) move_to(*mesh);
  if (at_kink_) {
    integrator_.start(time(), integrator_.state());
    earliest_sample_ = 0;
  }
  const double kink = problem_.schedule.next_kink(time());
  if (const auto period = problem_.schedule.period()) {
    const double farthest = time() + *period / least_steps_per_forcing_period;
    if (farthest + *period / least_steps_per_forcing_period < limit) limit = farthest;
  }
  step_or_snap(std::min(limit, kink));
  at_kink_ = time() == kink;
  if (steps_++ % steps_per_sample == 0 && time() >= earliest_sample_) track_.add(sample());
  next_mesh_ = mesh_control_.observe(integrator_.state());
}

/// A growing mode can hide for a while below the disturbance's decaying parts.
bool Simulation::straight_rod_flutters() const {
  const auto parameters = problem_.axial_equivalent(time());
  if (!parameters || mesh_control_.largest_size() == 0) return false;
  const auto grows = [&](Motion plane) {
    if (model_->motion() != plane && model_->motion() != Motion::spatial) return false;
    const auto leading = stability::leading_eigenvalues(*parameters, plane, 1, 1e-4).front();
    return leading.growth > leading.error;
  };
  return grows(Motion::xz) || grows(Motion::yz);
}

Outcome Simulation::outcome() const {
  const auto steady_since = problem_.schedule.steady_since(time());
  if (!steady_since) return unsettled(track_);
  const bool round = !model_->symmetries(rod::to_vector(problem_.parameters)).rotation_pairs.empty();
  const Likeness likeness{round && model_->motion() == Motion::spatial, problem_.schedule.period()};
  const Outcome found = judge(track_.since(*steady_since), likeness, problem_.tolerance);
  const bool straight = found.tip_min[2] > 1 - straightness;
  const bool deceptive = found.reached == Reached::rest && straight && straight_rod_flutters();
  return deceptive || found.reached == Reached::not_settled ? unsettled(track_) : found;
}

std::optional<Orbit> Simulation::orbit(const Outcome& outcome) const {
  if (snaps_.count > 0 && snaps_.last_time > time() - 2 * outcome.period) return std::nullopt;
  const std::size_t samples = track_.samples().size() - track_.index_at(track_.end_time() - outcome.period);
  const int steps = 16 * static_cast<int>(std::clamp<std::size_t>(samples / 12, 4, 32));
  Orbit result{model_, rod::to_vector(problem_.parameters), {}, outcome.period, {}};
  if (!std::isnan(outcome.angle)) result.closure = {0, true, outcome.angle};

  dynamics::Integrator integrator = started_integrator(time(), integrator_.state());
  for (int step = 0; step < steps; ++step) {
    const double sample_time = time() + outcome.period * step / steps;
    while (integrator.time() < sample_time) integrator.step(time() + outcome.period);
    const auto values = integrator.state_at(sample_time);
    result.states.insert(result.states.end(), values.begin(), values.end());
  }
  return result;
}

}  // namespace morphorod::simulation
