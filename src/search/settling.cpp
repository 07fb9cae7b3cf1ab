#include "search/settling.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/monitor.hpp"
#include "dynamics/differences.hpp"
#include "dynamics/uneven_lagrange.hpp"
#include "morphorod/errors.hpp"
#include "periodic/guess.hpp"
#include "steady/modes.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::search {
namespace {

using dynamics::entries;
using dynamics::mapped;
using dynamics::Vector;

/// Enough for a disturbance to have no symmetry.
constexpr std::size_t disturbed_modes = 6;
constexpr std::size_t remembered_steps = 5000;
/// The errors of about a hundred steps add up before a cycle forgets them.
constexpr double step_share_of_tolerance = 1e-2;
/// Enough for a period that has doubled three times.
constexpr std::size_t most_recurrences = 8;
/// A return is found on the cubic through the steps around it, by so many secant steps.
constexpr std::size_t crossing_nodes = 4;
constexpr int crossing_iterations = 4;
/// A motion repeats if it returns within this share of its farthest distance.
constexpr double return_share = 2e-3;
/// A smaller motion, as a share of a large change, has come to rest.
constexpr double least_motion = 1e-6;
/// Newton's method needs no better guess.
constexpr double loose_tolerance = 1e-4;
constexpr int steps_per_period = 200, steps_between_looks = 300;

}  // namespace

Vector blend_of_modes(const Solution& state, unsigned seed) {
  auto modes = steady::modes_at(state, moments_of(state, 1).front(), Block::own);
  if (modes.empty()) throw SolverError("the state has no mode to disturb");
  modes.resize(std::min(modes.size(), disturbed_modes));
  const Vector shares = dynamics::irregular_vector(disturbed_modes, seed + 1);
  Vector change = Vector::Zero(state.states.rows());
  for (int i = 0; i < std::ssize(modes); ++i) {
    const Vector& part = modes[i].value.imag() < 0 ? modes[i].imaginary : modes[i].real;
    change += shares[i] / mean_size(state, part) * part;
  }
  return change;
}

Solution disturbed_rest(const Subject& subject, const Point& point, const std::string& plane,
                        double amplitude, double tolerance) {
  auto model = subject.family.make(point, plane);
  Solution start = with_units(Solution{model, point, mapped(subject.family.guess(*model, point))}, {});
  try {
    const SteadyState rest = steady::refine_steady_state(subject.steady_state(point, plane, {}), tolerance);
    start = steady::with_steady_units({rest.model, point, mapped(rest.state)}, {});
    if (start.model->unconfined() && plane.empty()) start = unconfined_form(start);
    const Vector change = blend_of_modes(start, 0);
    start.states += amplitude / mean_size(start, change) * change;
  } catch (const std::runtime_error& error) {
    continuation::monitor("the motion starts from the guess: {}", error.what());
  }
  return start;
}

Trajectory::Trajectory(Solution start, double time, double tolerance)
    : start_(std::move(start)),
      integrator_(start_.model, start_.parameters,
                  {step_share_of_tolerance * tolerance, 0.1 / start_.units.rate}) {
  integrator_.start(time, entries(start_.states));
}

void Trajectory::step(double limit) {
  integrator_.step(limit);
  if (recent_.size() == remembered_steps) recent_.pop_back();
  recent_.emplace_front(integrator_.time(), mapped(integrator_.state()));
}

Solution Trajectory::now() const {
  return start_.at_rest(mapped(integrator_.state()));
}

std::vector<Recurrence> Trajectory::recurrences() const {
  const Vector scale = weights_of(start_).cwiseSqrt();
  const Vector heading = scale.cwiseProduct(mapped(integrator_.instant().rate));
  const auto offset = [&](std::size_t back) -> Vector {
    return scale.cwiseProduct(recent_[back].second - recent_.front().second);
  };
  std::vector<Recurrence> found;
  double farthest = 0;
  // Backwards, to where the motion came through the plane across its present direction.
  for (std::size_t back = 2; back + 1 < recent_.size() && found.size() < most_recurrences; ++back) {
    const Vector earlier = offset(back), later = offset(back - 1);
    farthest = std::max(farthest, earlier.norm());
    if (!(earlier.dot(heading) < 0 && later.dot(heading) >= 0) || farthest < least_motion) continue;
    std::array<double, crossing_nodes> times{};
    for (std::size_t i = 0; i < crossing_nodes; ++i) times[i] = recent_[back - 2 + i].first;
    double time = times[1];
    Vector miss = later;
    for (int iteration = 0; iteration < crossing_iterations; ++iteration) {
      time -= miss.dot(heading) / (later - earlier).dot(heading) * (times[1] - times[2]);
      const auto weights = dynamics::lagrange_values(times, time);
      miss.setZero();
      for (std::size_t i = 0; i < crossing_nodes; ++i) miss += weights[i] * offset(back - 2 + i);
    }
    if (miss.norm() < farthest / 2) found.push_back({integrator_.time() - time, miss.norm() / farthest});
  }
  return found;
}

std::optional<Orbit> Trajectory::orbit() const {
  const auto back = close_recurrence(return_share);
  if (!back) return std::nullopt;
  return orbit_of(periodic::integrated_guess(
      start_.model, start_.parameters, dynamics::to_std(recent_.front().second), back->lag, back->closure));
}

std::optional<Orbit> settle(const Solution& start, int most_periods, const std::function<void()>& poll) {
  Trajectory trajectory(start, 0, loose_tolerance);
  // At rest the steps grow without end.
  const double limit = 1e3 * most_periods / start.units.rate;
  for (int steps = 1; steps <= steps_per_period * most_periods && trajectory.integrator().time() < limit;
       ++steps) {
    trajectory.step(limit);
    if (steps % steps_between_looks != 0) continue;
    poll();
    if (auto orbit = trajectory.orbit()) return orbit;
  }
  return std::nullopt;
}

}  // namespace morphorod::search
