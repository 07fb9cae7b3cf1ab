#include <algorithm>
#include <cmath>

#include "continuation/locate.hpp"
#include "continuation/monitor.hpp"
#include "dynamics/lagrange.hpp"

namespace morphorod::continuation {
namespace {

constexpr int most_iterations = 12;
constexpr double longest_move = 0.1;

/// Orbits on the planes across the critical orbit's direction, with their critical multiplier.
class Probe {
 public:
  Probe(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held, double accuracy)
      : solver_(solver),
        critical_(critical),
        accuracy_(std::max(1e-11, accuracy * std::min(1.0, std::abs(critical.slope)))) {
    for (const Vector& direction : held) constraints_.push_back(solver.plane(critical.orbit, direction));
    constraints_.push_back(solver.plane(critical.orbit, critical.direction));
    position_ = coordinates(critical.orbit);
  }

  /// Goes on by this arclength, and returns the multiplier's height there.
  std::optional<double> move(double distance) {
    constraints_.back().value += distance;
    const auto orbit = solver_.correct(
        ahead(distance), constraints_,
        {.accuracy = accuracy_, .growth = critical_.growth, .continues = std::exchange(started_, true)});
    if (!orbit) return std::nullopt;
    position_ = coordinates(*orbit);
    Eigenpair pair = solver_.monodromy(critical_.block)
                         .nearest(critical_.multiplier * std::exp(critical_.slope * distance), 2 * accuracy_,
                                  critical_.mode);
    critical_.multiplier = pair.value;
    critical_.mode = std::move(pair.real);
    monitor("    moved {:.1e}: multiplier {:.8f}{:+.8f}i", distance, pair.value.real(), pair.value.imag());
    return height(pair.value);
  }

  /// Of a height.
  double accuracy() const { return accuracy_; }
  const Vector& position() const { return position_; }
  Orbit ahead(double distance) const {
    return orbit_at(critical_.orbit, position_ + distance * critical_.direction);
  }

 private:
  OrbitSolver& solver_;
  CriticalOrbit& critical_;
  double accuracy_;
  std::vector<Constraint> constraints_;
  Vector position_;
  bool started_ = false;
};

bool home_by_secant(Probe& probe, CriticalOrbit& critical, double accuracy) {
  double last_height = 0;
  double move = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const auto now = probe.move(move);
    if (!now) return false;
    // A smaller change of height would give a slope made of solver error.
    if (iteration > 0 && std::abs(*now - last_height) > 100 * probe.accuracy()) {
      const double slope = (*now - last_height) / move;
      if (!(slope * critical.slope > 0)) return false;  // beyond a crest, where only another crossing can be
      critical.slope = slope;
      critical.slope_is_local = true;
    }
    last_height = *now;
    move = std::clamp(-*now / critical.slope, -longest_move, longest_move);
    if (!std::isfinite(move)) return false;
    // The last move is made along the tangent alone. A local slope is good to a few per cent.
    if (std::abs(move) < (critical.slope_is_local ? 100 : 5) * accuracy) {
      critical.orbit = probe.ahead(move);
      return true;
    }
  }
  return false;
}

/// Newton's method is singular where two branches cross, so that orbit is interpolated from both sides.
bool home_by_interpolation(Probe& probe, CriticalOrbit& critical) {
  constexpr int count = 4;
  constexpr double spacing = 8e-3;
  constexpr double middle = (count - 1) / 2.0;
  double first_move = -middle * spacing;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    Matrix positions(probe.position().size(), count);
    Vector heights(count);
    for (int i = 0; i < count; ++i) {
      const auto now = probe.move(i == 0 ? first_move : spacing);
      if (!now) return false;
      heights[i] = *now;
      positions.col(i) = probe.position();
    }
    critical.slope = (heights[2] - heights[1]) / spacing;
    const auto weights = [](double place) { return Vector(mapped(dynamics::value_weights(count, place))); };
    double place = 1 - heights[1] / (spacing * critical.slope);
    if (!(std::abs(place - middle) < 0.4)) {
      first_move =
          std::clamp((place - middle) * spacing, -longest_move, longest_move) - (count - 1) * spacing;
      continue;
    }
    for (int pass = 0; pass < most_iterations; ++pass)
      place -= heights.dot(weights(place)) / (spacing * critical.slope);
    critical.orbit = orbit_at(critical.orbit, positions * weights(place));
    critical.multiplier = 1;
    return true;
  }
  return false;
}

}  // namespace

bool home_in(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held, double accuracy) {
  Probe probe(solver, critical, held, accuracy);
  if (critical.type == BifurcationType::branch_point) {
    return home_by_interpolation(probe, critical) && solver.linearise(critical.orbit);
  }
  return home_by_secant(probe, critical, accuracy) &&
         is_real(critical.multiplier) == (critical.type != BifurcationType::torus);
}

}  // namespace morphorod::continuation
