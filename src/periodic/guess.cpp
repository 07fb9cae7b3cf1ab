#include "periodic/guess.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/integrator.hpp"
#include "dynamics/orbit_sampler.hpp"

namespace morphorod::periodic {
namespace {

using namespace dynamics;

/// A guess has at least so many steps, and follows the integrator's if equal ones would need that many times
/// more.
constexpr int guess_steps = 200;
constexpr double worthwhile_saving = 4;
/// Those are the steps of the first of these tolerances. The states take the second, since an orbit may be
/// unstable.
constexpr double pacing_tolerance = 1e-6, guess_tolerance = 1e-8;
/// The integrator's first steps are tiny, whatever the motion, so these count as long as the motion allows.
constexpr std::size_t starting_steps = 100;

/// A motion that has not quite settled may meet its mirror image early or late by this share.
constexpr double lateness = 0.05;
/// It may miss that by so many times its own mismatch, or by that share, within which even a
/// lopsided cycle has a symmetric one beside it.
constexpr double tolerated_mismatches = 5, least_mismatch = 1e-2;
constexpr int approach_iterations = 3;

/// The pace that follows an integrator's steps, which end at these times and move the state this far; all
/// ones if equal steps serve.
Vector pace_like(const std::vector<double>& times, const std::vector<double>& moves, double period) {
  std::vector<double> sorted = moves, phases, longest;
  std::sort(sorted.begin(), sorted.end());
  const double usual_move = sorted[(sorted.size() + std::min(starting_steps, sorted.size() - 1)) / 2];
  for (std::size_t i = 0; i < moves.size(); ++i) {
    const double stretch = i < starting_steps && moves[i] < usual_move ? usual_move / moves[i] : 1;
    phases.push_back(times[i] / period);
    longest.push_back(std::min(stretch * (times[i + 1] - times[i]) / period, 1.0 / guess_steps));
  }
  Vector pace = dynamics::pace_within(phases, longest);
  const double equal_steps = static_cast<double>(pace.size()) / pace.minCoeff();
  return equal_steps > worthwhile_saving * static_cast<double>(pace.size())
             ? pace
             : Vector::Ones(static_cast<Eigen::Index>(std::round(equal_steps / 2)) * 2);
}

}  // namespace

std::optional<HalfPeriod> mirrored_half(const Solution& start, double period, double mismatch) {
  const dynamics::Symmetry symmetry(*start.model, start.parameters);
  if (symmetry.reflection_products().size() < 2) return std::nullopt;
  const Vector scale = weights_of(start).cwiseSqrt();
  dynamics::Integrator integrator(start.model, start.parameters, {pacing_tolerance, period / guess_steps});
  std::optional<HalfPeriod> best;
  double least_gap = INFINITY, farthest = 0;
  for (integrator.start(0, entries(start.states)); integrator.time() < (1 + lateness) * period / 2;) {
    integrator.step(period);
    const double time = integrator.time(), length = time - integrator.previous_time();
    farthest = std::max(farthest, scale.cwiseProduct(mapped(integrator.state()) - start.states).norm());
    if (time < (1 - lateness) * period / 2) continue;
    const Vector heading = scale.cwiseProduct(mapped(integrator.instant().rate));
    for (const unsigned reflections : symmetry.reflection_products()) {
      Vector image = start.states;
      symmetry.reflect(reflections, Block::own, entries(image));
      const auto miss_at = [&](double when) -> Vector {
        return scale.cwiseProduct(mapped(integrator.state_at(when)) - image);
      };
      double nearest = time;
      for (int iteration = 0; iteration < approach_iterations; ++iteration)
        nearest =
            std::clamp(nearest - miss_at(nearest).dot(heading) / heading.squaredNorm(), time - length, time);
      const double gap = miss_at(nearest).norm();
      if (reflections == 0 || !(gap < least_gap)) continue;
      least_gap = gap;
      best = {nearest, {reflections}};
    }
  }
  return least_gap < std::max(least_mismatch, tolerated_mismatches * mismatch) * farthest ? best
                                                                                          : std::nullopt;
}

Solution integrated_guess(std::shared_ptr<const Model> model, std::vector<double> parameters,
                          const std::vector<double>& state, double period, std::optional<Closure> closure) {
  dynamics::Integrator integrator(model, parameters, {pacing_tolerance, period / guess_steps});
  const double beyond = period * (1 + 1.0 / guess_steps);
  std::vector<double> times{0}, moves;
  for (integrator.start(0, state); integrator.time() < period; times.push_back(integrator.time())) {
    const Vector before = mapped(integrator.state());
    integrator.step(beyond);
    moves.push_back((mapped(integrator.state()) - before).norm());
  }
  Vector pace = pace_like(times, moves, period);
  const int steps = static_cast<int>(pace.size());
  if (pace.isOnes(0)) pace = {};

  Solution orbit{std::move(model), std::move(parameters), Matrix(state.size(), steps), period, {},
                 std::move(pace)};
  const dynamics::Clock clock = clock_of(orbit);
  orbit.states.col(0) = mapped(state);
  integrator = dynamics::Integrator(orbit.model, orbit.parameters, {guess_tolerance, period / guess_steps});
  integrator.start(0, state);
  for (int step = 1; step < steps; ++step) {
    const double time = period * clock.phase(step);
    while (integrator.time() < time) integrator.step(beyond);
    orbit.states.col(step) = mapped(integrator.state_at(time));
  }
  if (!closure) return orbit;
  orbit.closure = *closure;
  while (integrator.time() < period) integrator.step(beyond);
  const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
  Vector closed = orbit.states.col(0);
  symmetry.close(*closure, 1, Block::own, entries(closed));
  const Vector miss = mapped(integrator.state_at(period)) - closed;
  for (int step = 1; step < steps; ++step) orbit.states.col(step) -= clock.phase(step) * miss;
  return orbit;
}

}  // namespace morphorod::periodic
