#include "simulation/settle.hpp"

#include "simulation/simulation.hpp"

namespace morphorod::simulation {
namespace {

constexpr double loose_tolerance = 1e-3;
constexpr long max_steps_per_oscillation = 200;
/// A creeping rod takes ever longer steps. This is in units of the gel's response time.
constexpr double max_time = 1e6;

}  // namespace

std::optional<Orbit> settled_orbit(const RodParameters& parameters, Motion disturbance, int max_oscillations,
                                   const std::function<void()>& stop_if_asked) {
  const Problem problem{parameters, {0, 0, 1}, {}, loose_tolerance};
  Simulation simulation(problem, disturbed_start(problem, {.motion = disturbance}));
  long next_look = 400;
  for (long steps = 0; steps < max_steps_per_oscillation * max_oscillations && simulation.time() < max_time;
       ++steps) {
    simulation.step(max_time);
    if (steps < next_look) continue;
    next_look += 100 + steps / 10;
    if (stop_if_asked) stop_if_asked();
    const Outcome outcome = simulation.outcome();
    if (outcome.periodic()) return simulation.orbit(outcome);
    const Track& track = simulation.track();
    const double oscillation =
        oscillation_time(track, track.end_time() - track.duration() / 2, track.end_time());
    if (outcome.reached == Reached::rest || simulation.time() > max_oscillations * oscillation) break;
  }
  return std::nullopt;
}

}  // namespace morphorod::simulation
