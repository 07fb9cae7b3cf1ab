#include "continuation/starts.hpp"

#include <cmath>
#include <numbers>

#include "continuation/hopf.hpp"
#include "continuation/monitor.hpp"
#include "continuation/resolution.hpp"
#include "continuation/symmetry_defects.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

using dynamics::Symmetry;

constexpr double first_distance = 0.03;
constexpr int steps_of_sinusoid = 28;

/// An orbit on the parent branch in the child's form, and the direction in which the child leaves it.
struct Departure {
  Orbit origin;
  Vector direction;
};

/// The sample a short way along the direction; shorter if that fails or leaves the bounds.
std::optional<Sample> depart(OrbitSolver& solver, const Scan& scan, const Departure& departure,
                             double growth) {
  const Bounds& bounds = solver.free().front();
  const Vector direction = departure.direction / solver.length(departure.origin, departure.direction);
  std::optional<Sample> outside;
  double distance = first_distance;
  for (int attempt = 0; attempt < 6; ++attempt, distance /= 2.5) {
    Orbit guess = orbit_at(departure.origin, coordinates(departure.origin) + distance * direction);
    guess = adapted(guess, scan.accuracy);
    const Vector heading = regrid(departure.origin, direction, guess);
    auto sample = compute_sample(solver, scan, guess, solver.plane(guess, heading), heading, growth);
    if (!sample) continue;
    // Far from the heading, the sample is on the parent or past the neighbourhood in which the branch is
    // born.
    if (solver.length(guess, sample->tangent - heading) > (attempt < 3 ? 0.5 : 1.2)) continue;
    monitor("a branch starts at {:.7g}: period {:.7g}, heading {:+.3g}",
            sample->orbit.parameters[bounds.parameter], sample->orbit.period(),
            sample->tangent[parameter_place(sample->orbit, bounds.parameter)]);
    sample->arclength = distance;
    if (bounds.contains(sample->orbit.parameters[bounds.parameter])) return sample;
    if (!outside) outside = std::move(sample);
  }
  return outside;
}

double parameter_speed(const OrbitSolver& solver, const Orbit& orbit, const Vector& direction) {
  return direction[parameter_place(orbit, solver.free().front().parameter)];
}

Criticality criticality_of(double child_speed, bool parent_unstable_above) {
  return (child_speed > 0) == parent_unstable_above ? Criticality::supercritical : Criticality::subcritical;
}

/// The reflections that keep the steady state and reverse the oscillation, or none.
unsigned reversing_reflections(const Symmetry& symmetry, const Vector& steady, const Matrix& oscillation) {
  for (const unsigned product : symmetry.reflection_products()) {
    Vector kept = steady;
    Vector reversed = oscillation.col(0) + oscillation.col(oscillation.cols() / 4);
    const Vector original = reversed;
    symmetry.reflect(product, Block::own, entries(kept));
    symmetry.reflect(product, Block::own, entries(reversed));
    if ((kept - steady).norm() <= 1e-8 * steady.norm() &&
        (reversed + original).norm() < 1e-6 * original.norm()) {
      return product;
    }
  }
  return 0;
}

Matrix embedded(const Symmetry& symmetry, Block block, const Matrix& states) {
  Matrix result(symmetry.size(Block::own) + symmetry.size(Block::transverse), states.cols());
  for (Eigen::Index i = 0; i < states.cols(); ++i) {
    const auto whole = symmetry.embed(block, entries(states.col(i)));
    result.col(i) = mapped(whole);
  }
  return result;
}

Departure hopf_departure(HopfPoint point, Wave wave) {
  Eigenpair mode = oscillating_mode(point);
  const auto mode_error = [&] { return std::abs(mode.value / std::complex(0.0, point.frequency) - 1.0); };
  for (int refinements = 0; mode_error() > 3e-3 && point.model->with_cells(1) && refinements < 5;
       ++refinements) {
    point = with_cells(point, more_cells(point.model->layout().cells));
    mode = oscillating_mode(point);
  }
  const auto sinusoid = [&](double lag) {
    const Vector phases =
        Vector::LinSpaced(steps_of_sinusoid + 1, 0, 2 * std::numbers::pi).head(steps_of_sinusoid);
    return Matrix(mode.real * (phases.array() - lag).cos().matrix().transpose() -
                  mode.imaginary * (phases.array() - lag).sin().matrix().transpose());
  };
  Matrix oscillation = sinusoid(0);
  Vector steady = mapped(point.state);
  if (wave == Wave::rotating) {
    const Symmetry symmetry(*point.model, point.parameters);
    if (!symmetry.rotates() || !symmetry.confined())
      throw InputError("a rotating wave needs a model with a rotation");
    oscillation =
        embedded(symmetry, Block::own, oscillation) +
        embedded(symmetry, Block::transverse, rotation_rates(symmetry, sinusoid(std::numbers::pi / 2)));
    steady = embedded(symmetry, Block::own, steady);
    point.model = point.model->unconfined();
  }
  Orbit origin{point.model,
               point.parameters,
               {},
               0,
               {reversing_reflections(Symmetry(*point.model, point.parameters), steady, oscillation)}};
  const int steps = steps_of_sinusoid / origin.spans_per_period();
  origin.span = 2 * std::numbers::pi / point.frequency / origin.spans_per_period();
  origin.states = dynamics::to_std(Matrix(steady.replicate(1, steps)));
  return {origin, along_states(origin, oscillation.leftCols(steps))};
}

Departure switching_departure(OrbitSolver& solver, const CriticalOrbit& critical) {
  const double multiplier = critical.multiplier.real() > 0 ? 1 : -1;
  auto mode = solver.monodromy(critical.block).critical_mode(multiplier);
  Orbit origin = critical.orbit;
  const Symmetry symmetry(*origin.model, origin.parameters);
  if (critical.block == Block::transverse) {
    origin.states = dynamics::to_std(embedded(symmetry, Block::own, states_of(critical.orbit)));
    origin.model = origin.model->unconfined();
    if (multiplier < 0) origin.closure.reflections |= symmetry.mirror_bit();
    mode.states = embedded(symmetry, Block::transverse, mode.states);
  } else if (multiplier < 0) {
    const int steps = origin.steps();
    const Matrix doubled = dynamics::OrbitSampler(critical.orbit).window(0, 2 * steps);
    Matrix second = -mode.states;
    for (int step = 0; step < steps; ++step)
      symmetry.close(origin.closure, 1, Block::own, entries(second.col(step)));
    if (mode.angle != 0) second += mode.angle * rotation_rates(symmetry, doubled.rightCols(steps));
    mode.states = (Matrix(doubled.rows(), 2 * steps) << mode.states, second).finished();
    mode.angle *= 2;
    origin.states = dynamics::to_std(doubled);
    origin.span *= 2;
    origin.closure = {0, origin.closure.drifts, 2 * origin.closure.angle};
  }
  if (solver.rotates(origin)) origin = with_needed_drift(origin, 1e-3);

  Vector direction = mode.direction(origin);
  // A shift in time is no departure, and the plane of the first step must not cut the parent.
  const Vector metric = solver.metric(origin);
  const auto remove = [&](const Vector& other) {
    direction -= metric.cwiseProduct(other).dot(direction) / metric.dot(other.cwiseAbs2()) * other;
  };
  remove(along_states(origin, dynamics::OrbitSampler(origin).slopes(0, origin.steps())));
  if (critical.type == BifurcationType::branch_point) remove(critical.direction);
  return {origin, direction};
}

bool are_mirror_images(const Sample& a, const Sample& b, int parameter, double origin) {
  const double offset_a = a.orbit.parameters[parameter] - origin;
  const double offset_b = b.orbit.parameters[parameter] - origin;
  return std::abs(offset_a - offset_b) < 0.05 * std::abs(offset_a + offset_b) &&
         std::abs(a.orbit.span / b.orbit.span - 1) < 1e-3;
}

}  // namespace

Birth leave_hopf_point(OrbitSolver& solver, const Scan& scan, const HopfPoint& point, Wave wave) {
  auto sample = depart(solver, scan, hopf_departure(point, wave), 1);
  if (!sample) throw SolverError("no periodic orbit was found beside the Hopf point");
  const Criticality criticality =
      criticality_of(parameter_speed(solver, sample->orbit, sample->tangent), point.destabilising);
  return {std::move(*sample), criticality};
}

std::vector<Birth> switch_branch(OrbitSolver& solver, const Scan& scan, const CriticalOrbit& critical) {
  const Departure departure = switching_departure(solver, critical);
  const bool unstable_above =
      critical.slope * parameter_speed(solver, critical.orbit, critical.direction) > 0;
  std::vector<Birth> births;
  for (const double side : {1.0, -1.0}) {
    if (side < 0 && critical.type != BifurcationType::branch_point) break;
    auto sample = depart(solver, scan, {departure.origin, side * departure.direction}, critical.growth);
    if (!sample)
      throw SolverError("no orbit was found on the branch that leaves the " + name_of(critical.type));
    const Criticality criticality =
        criticality_of(parameter_speed(solver, sample->orbit, sample->tangent), unstable_above);
    births.push_back({std::move(*sample), criticality});
  }
  if (births.size() == 2) {
    const int parameter = solver.free().front().parameter;
    if (births[0].criticality != births[1].criticality) {
      births[0].criticality = births[1].criticality = Criticality::transcritical;
    } else if (are_mirror_images(births[0].sample, births[1].sample, parameter,
                                 critical.orbit.parameters[parameter])) {
      births.pop_back();
    }
  }
  return births;
}

Sample start_from_orbit(OrbitSolver& solver, const Scan& scan, const Orbit& orbit, bool upward) {
  const int parameter = solver.free().front().parameter;
  if (orbit.closure.drifts && !solver.rotates(orbit)) {
    throw InputError("this orbit closes only up to a rotation, which a change of " +
                     orbit.model->parameter_names()[parameter] + " destroys");
  }
  const double value = orbit.parameters[parameter];
  // Beside a fold or a Hopf point, a coarser grid may have no orbit at this value.
  for (const Orbit& guess : {adapted(orbit, scan.accuracy), orbit}) {
    const Constraint fixed = fixing_parameter(guess, parameter, value);
    auto sample = compute_sample(solver, scan, guess, fixed, upward ? fixed.normal : -fixed.normal, 100);
    if (!sample) continue;
    sample->orbit.parameters[parameter] = value;
    return std::move(*sample);
  }
  throw SolverError("no branch could be started from the orbit");
}

}  // namespace morphorod::continuation
