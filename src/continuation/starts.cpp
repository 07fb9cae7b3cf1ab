#include "continuation/starts.hpp"

#include <cmath>

#include "continuation/monitor.hpp"
#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr double first_distance = 0.03;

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
      criticality_of(parameter_speed(solver, sample->orbit, sample->tangent) > 0, point.destabilising);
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
        criticality_of(parameter_speed(solver, sample->orbit, sample->tangent) > 0, unstable_above);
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
