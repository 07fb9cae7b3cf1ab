#include "simulation/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "simulation/viscous_twist.hpp"
#include "stability/straight_rod.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::simulation {
namespace {

/// The errors of about a hundred steps add up before a cycle forgets them.
constexpr double step_share_of_tolerance = 1e-2;
/// Rounding lets no step be more exact than this.
constexpr double least_step_tolerance = 1e-11;
/// A rod whose tip has dropped by less than this is close to the straight one.
constexpr double straightness = 1e-3;
/// A shape that needs more is the end of a large motion, which has stirred every mode, and its eigenvalues
/// would take longer than the simulation.
constexpr int most_examined_unknowns = 600;
/// The track's polynomials are of higher order than the steps, so they need not see each one.
constexpr int steps_per_sample = 2;
/// A rod at rest would otherwise step over whole periods of the field.
constexpr int least_steps_per_forcing_period = 16;

/// The twist's retardation over the rod's time scale is this part of the tolerance. A snap's delay goes with
/// the power 2/3 of it, and is about 1e-5 periods at the default tolerance.
constexpr double retardation_share_of_tolerance = 0.1;
/// Relative to the time scale, the least retardation whose steps are not lost in the rounding of the rates.
constexpr double least_retardation = 1e-7;
/// The same relative to the time, whose own rounding limits the steps.
constexpr double least_retardation_of_time = 1e-11;
/// Times the time scale, the speed at which the twist races: far above that of a smooth motion, and below
/// that at which the viscosity begins to matter.
constexpr double racing_speed = 10;
/// The twist's lag, its speed times the retardation, is about 1 amid a strong snap. A snap counts from the
/// first of these lags, which no change of mesh causes, until the lag has fallen below the second.
constexpr double snapping_lag = 1e-2;
constexpr double lag_after_snap = 1e-4;
/// Snaps come in bursts, so the viscosity stays for some periods' worth of steps.
constexpr long steps_of_viscosity = 1000;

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
      time_scale_(time_scale(problem_)),
      snaps_(past.snaps),
      integrator_(started_integrator(past.time, state.values)),
      mesh_control_(model_, problem_.tolerance, past.largest_size),
      track_(std::move(past.track)),
      snapping_(snaps_.count > 0 && snaps_.last_time == past.time) {
  keep_spacing_of_samples();
}

/// The tiny steps after a restart would crowd the track and spoil its interpolation.
void Simulation::keep_spacing_of_samples() {
  const auto& samples = track_.samples();
  if (samples.size() >= 2) earliest_sample_ = 2 * track_.end_time() - samples[samples.size() - 2].time;
}

dynamics::Integrator Simulation::started_integrator(double time, ConstView state) const {
  const double tolerance = std::max(step_share_of_tolerance * problem_.tolerance, least_step_tolerance);
  dynamics::Integrator integrator(
      snaps_.retardation > 0 ? with_viscous_twist(model_, snaps_.retardation) : model_,
      rod::to_vector(problem_.parameters), {tolerance, time_scale_});
  integrator.start(time, state);
  return integrator;
}

RodState Simulation::state() const {
  return {model_, {integrator_.state().begin(), integrator_.state().end()}};
}

void Simulation::move_to(const rod::Mesh& mesh) {
  RodState moved = moved_to(model_->on(mesh), state());
  // A viscous twist lags, and to take that away would move the centreline.
  if (snaps_.retardation == 0) balance_twist(problem_.parameters, moved);
  model_ = moved.model;
  integrator_ = started_integrator(time(), moved.values);
  mesh_control_.move_to(model_);
  keep_spacing_of_samples();
}

double Simulation::suitable_retardation() const {
  return std::max(
      time_scale_ * std::max(retardation_share_of_tolerance * problem_.tolerance, least_retardation),
      least_retardation_of_time * time());
}

void Simulation::set_retardation(double retardation) {
  snaps_.retardation = retardation;
  steps_since_race_ = 0;
  integrator_ = started_integrator(time(), integrator_.state());
  keep_spacing_of_samples();
}

void Simulation::advance(double limit) {
  const auto step_to_limit = [&] {
    // The integrator does not check its first steps, so they must not span a snap.
    const bool starts =
        std::ranges::all_of(integrator_.instant().rate, [](double rate) { return rate == 0; });
    integrator_.step(starts && races() ? std::min(limit, time() + snaps_.retardation) : limit);
  };
  try {
    step_to_limit();
  } catch (const SolverError&) {
    // A faint snap can stop the integrator before the twist is seen to race.
    if (model_->motion() != Motion::spatial || snaps_.retardation > 0) throw;
    set_retardation(suitable_retardation());
    step_to_limit();
  }
}

/// Gives the twist its viscosity while it races, so that all other motion obeys the exact equations.
void Simulation::watch_twist() {
  const double retardation = suitable_retardation();
  const double speed = twist_speed(*model_, integrator_.instant().rate);
  const double lag = snaps_.retardation * speed;
  if (speed * time_scale_ > racing_speed) {
    steps_since_race_ = 0;
    if (snaps_.retardation < retardation / 2) next_retardation_ = retardation;
  } else if (snaps_.retardation > 0 && ++steps_since_race_ > steps_of_viscosity) {
    next_retardation_ = 0;
  }
  const bool was_snapping = std::exchange(snapping_, lag > (snapping_ ? lag_after_snap : snapping_lag));
  if (snapping_) snaps_.last_time = time();
  if (snapping_ && !was_snapping) ++snaps_.count;
}

void Simulation::step(double limit) {
  if (const auto retardation = std::exchange(next_retardation_, std::nullopt)) set_retardation(*retardation);
  // Amid a snap the steps are too short to take up the errors of a move.
  if (next_mesh_ && !races()) move_to(*std::exchange(next_mesh_, std::nullopt));
  if (at_kink_) {
    integrator_.start(time(), integrator_.state());
    earliest_sample_ = 0;
  }
  const double kink = problem_.schedule.next_kink(time());
  if (const auto period = problem_.schedule.period()) {
    const double farthest = time() + *period / least_steps_per_forcing_period;
    if (farthest + *period / least_steps_per_forcing_period < limit) limit = farthest;
  }
  advance(std::min(limit, kink));
  if (model_->motion() == Motion::spatial) watch_twist();
  at_kink_ = time() == kink;
  if (steps_++ % steps_per_sample == 0 && time() >= earliest_sample_) track_.add(sample());
  const auto mesh = mesh_control_.observe(integrator_.state());
  if (mesh && (!next_mesh_ || mesh->cells() > next_mesh_->cells())) next_mesh_ = mesh;
}

/// A growing mode can hide for a while below the disturbance's decaying parts.
bool Simulation::straight_rod_flutters() const {
  const auto parameters = problem_.axial_equivalent(time());
  if (!parameters || mesh_control_.largest_size() == 0) return false;
  const auto grows = [&](Motion plane) {
    if (model_->motion() != plane && model_->motion() != Motion::spatial) return false;
    const search::Point point = rod::to_vector(*parameters);
    const auto leading = stability::straight_rod()
                             .analysis({&point, 1})
                             .modes(point, rod::name_of(plane), 1, 1e-4)
                             .leading.front();
    return leading.growth > leading.error;
  };
  return grows(Motion::xz) || grows(Motion::yz);
}

/// The same for a rod that rests in another shape than the straight one, or at another lean.
bool Simulation::present_shape_is_unstable() const {
  const auto parameters = problem_.axial_equivalent(time());
  if (!parameters || mesh_control_.largest_size() == 0 || model_->layout().size() > most_examined_unknowns)
    return false;
  rod::RodModel::Design design = model_->design();
  design.drive = {};
  const dynamics::Solution state = steady::with_steady_units(
      {rod::RodModel::make(design), rod::to_vector(*parameters), dynamics::mapped(integrator_.state())}, {});
  return steady::SteadyProblem().linearise(state, {})->spectrum({}, Block::own).unstable_count() > 0;
}

/// A load can carry a jointed rod along, or round and round, in a shape that does not change.
Outcome Simulation::with_rigid_motion(Outcome rest) const {
  if (!model_->form().jointed || !rod::is_loaded(problem_.parameters)) return rest;
  const rod::Vector3 turning = model_->base_of(integrator_.state()).angular_velocity;
  const double rate = std::hypot(turning[0], turning[1], turning[2]);
  const bool turns = rate * track_.duration() > 2 * std::numbers::pi;
  if (turns || problem_.parameters.base == free_base) rest.power = sample().power;
  if (!turns) return rest;
  rest.reached = Reached::rotation;
  rest.period = 2 * std::numbers::pi / rate;
  rest.is_rigid = true;
  return rest;
}

Outcome Simulation::outcome() const {
  const auto steady_since = problem_.schedule.steady_since(time());
  if (!steady_since) return unsettled(track_);
  const bool round = !model_->symmetries(rod::to_vector(problem_.parameters)).rotation_pairs.empty();
  const Likeness likeness{round && model_->motion() == Motion::spatial, problem_.schedule.period()};
  const Outcome found = judge(track_.since(*steady_since), likeness, problem_.tolerance);
  if (found.reached != Reached::rest)
    return found.reached == Reached::not_settled ? unsettled(track_) : found;
  const bool deceptive = model_->form() == rod::Form()
                             ? found.tip_min[2] > 1 - straightness && straight_rod_flutters()
                             : present_shape_is_unstable();
  return deceptive ? unsettled(track_) : with_rigid_motion(found);
}

std::optional<Orbit> Simulation::orbit(const Outcome& outcome) const {
  if (outcome.is_rigid || (snaps_.count > 0 && snaps_.last_time > time() - 2 * outcome.period))
    return std::nullopt;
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
