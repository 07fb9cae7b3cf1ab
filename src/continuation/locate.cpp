#include "continuation/locate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "continuation/refinement.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int most_iterations = 16;
constexpr double longest_move = 0.1;

double height(Multiplier value) {
  return std::log(std::abs(value));
}

bool is_real(Multiplier value) {
  return std::abs(value.imag()) < 1e-5;
}

/// Enough multipliers to hold all that are outside the circle or on it, and one more.
EigenvalueDemand critical_demand(Multiplier multiplier, double accuracy) {
  return {is_real(multiplier) ? 2 : 3, accuracy, 0.05};
}

struct Trial {
  double fraction;
  Multiplier multiplier;
};

double secant(const Trial& a, const Trial& b) {
  return a.fraction +
         (b.fraction - a.fraction) * height(a.multiplier) / (height(a.multiplier) - height(b.multiplier));
}

}  // namespace

BifurcationType classify(const Orbit& orbit, Block block, Multiplier multiplier, bool turns) {
  if (!is_real(multiplier)) return BifurcationType::torus;
  if (multiplier.real() < 0) {
    return orbit.spans_per_period() == 2 ? BifurcationType::pitchfork : BifurcationType::period_doubling;
  }
  if (block == Block::transverse) return BifurcationType::pitchfork;
  return turns ? BifurcationType::fold : BifurcationType::branch_point;
}

std::pair<CriticalOrbit, double> locate(OrbitSolver& solver, const Scan& scan, const Sample& from,
                                        const Sample& to, const Crossing& crossing) {
  const Arc arc(from, to);
  const double growth = std::max(from.spectrum.largest_modulus(), to.spectrum.largest_modulus());
  Trial low{0, crossing.from}, high{1, crossing.to};
  Trial last = std::abs(height(low.multiplier)) < std::abs(height(high.multiplier)) ? low : high;
  Trial before_last = last.fraction == 0 ? high : low;
  double fraction = secant(low, high);
  Orbit orbit = arc.orbit(fraction);

  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (!(low.fraction <= fraction && fraction <= high.fraction))
      fraction = (low.fraction + high.fraction) / 2;
    orbit = arc.orbit(fraction);
    // The slope must be a local one too, since the finer grids rely on it.
    const bool close = std::abs(fraction - last.fraction) * arc.length() < 2e-3 &&
                       std::abs(last.fraction - before_last.fraction) * arc.length() < 3e-2;
    if (close && (iteration > 0 || !crossing.rank)) break;

    const double accuracy =
        scan.newton_accuracy() * std::min(1.0, 10 * std::abs(height(crossing.to / crossing.from)));
    if (!solver.correct(orbit, {solver.plane(orbit, arc.tangent(fraction))}, {accuracy / 10, growth})) {
      throw SolverError("Newton's method failed between two points of the branch");
    }
    EigenvalueDemand demand = critical_demand(last.multiplier, accuracy / 100);
    demand.count = std::max(demand.count, crossing.rank.value_or(0) + 2);
    const auto values = solver.monodromy(crossing.block).multipliers(demand);
    const Trial trial{fraction, crossing.rank
                                    ? values[std::min<std::size_t>(*crossing.rank, values.size() - 1)]
                                    : nearest(values, last.multiplier)};
    (is_outside(trial.multiplier) == crossing.outward() ? high : low) = trial;
    if (std::abs(trial.fraction - last.fraction) * arc.length() > 1e-3) before_last = last;
    last = trial;
    fraction = secant(before_last, last);
  }
  fraction = std::clamp(fraction, low.fraction, high.fraction);

  Vector direction = arc.tangent(fraction);
  const double speed = solver.length(orbit, direction);
  direction /= speed;
  const double slope = (height(last.multiplier) - height(before_last.multiplier)) /
                       ((last.fraction - before_last.fraction) * arc.length() * speed);
  const int parameter = solver.free().front().parameter;
  const Eigen::Index place = parameter_place(orbit, parameter);
  const bool turns = arc.tangent(0)[place] * arc.tangent(1)[place] <= 0 &&
                     std::abs(direction[place]) * std::sqrt(solver.metric(orbit)[place]) < 0.05;
  const Multiplier multiplier(last.multiplier.real(), std::abs(last.multiplier.imag()));
  return {{classify(orbit, crossing.block, multiplier, turns), orbit, crossing.block, multiplier, direction,
           slope, growth},
          from.arclength + fraction * arc.length()};
}

CriticalOrbit regrid(const CriticalOrbit& critical, int cells, int steps) {
  CriticalOrbit result = critical;
  result.orbit = regrid(critical.orbit, {cells, steps});
  result.direction = regrid(critical.orbit, critical.direction, result.orbit);
  return result;
}

bool home_in(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held, double accuracy) {
  std::vector<Constraint> constraints;
  for (const Vector& direction : held) constraints.push_back(solver.plane(critical.orbit, direction));
  constraints.push_back(solver.plane(critical.orbit, critical.direction));

  Orbit guess = critical.orbit;
  double last_height = 0;
  double last_move = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double height_accuracy = std::max(1e-11, accuracy * std::min(1.0, std::abs(critical.slope)));
    const auto orbit = solver.correct(guess, constraints, {height_accuracy, critical.growth});
    if (!orbit) return false;
    const auto values = solver.monodromy(critical.block)
                            .multipliers(critical_demand(critical.multiplier, height_accuracy / 10));
    critical.multiplier = nearest(values, critical.multiplier);
    const double now = height(critical.multiplier);
    if (iteration > 0) critical.slope = (now - last_height) / last_move;
    const double move = std::clamp(-now / critical.slope, -longest_move, longest_move);
    if (!std::isfinite(move)) return false;
    guess = orbit_at(*orbit, coordinates(*orbit) + move * critical.direction);
    // The last move is made along the tangent alone, with a slope good to a few per cent.
    if (std::abs(move) < 30 * accuracy) {
      critical.orbit = std::move(guess);
      return is_real(critical.multiplier) == (critical.type != BifurcationType::torus);
    }
    constraints.back().value += move;
    last_height = now;
    last_move = move;
  }
  return false;
}

double refine_location(OrbitSolver& solver, CriticalOrbit& critical, const std::vector<Vector>& held,
                       double tolerance) {
  const Orbit original = critical.orbit;
  const auto level = [&](Resolution resolution) {
    critical = regrid(critical, resolution.cells, resolution.steps);
    std::vector<Vector> held_here;
    for (const Vector& direction : held) held_here.push_back(regrid(original, direction, critical.orbit));
    if (!home_in(solver, critical, held_here, tolerance / 10)) {
      throw SolverError(fmt::format("the {} near {} = {:.4g} was lost on a finer grid",
                                    name_of(critical.type),
                                    original.model->parameter_names()[solver.free().front().parameter],
                                    original.parameters[solver.free().front().parameter]));
    }
    const Orbit& orbit = critical.orbit;
    std::vector<Quantity> quantities;
    for (const Bounds& bounds : solver.free()) {
      quantities.push_back({orbit.parameters[bounds.parameter],
                            tolerance * orbit.model->parameter_scale(orbit.parameters, bounds.parameter)});
    }
    quantities.push_back({orbit.period(), 2 * tolerance * orbit.period()});
    return quantities;
  };
  const auto errors = refine(regrid(original, adequate_resolution(original, 10 * tolerance)), level);
  const double scale =
      original.model->parameter_scale(critical.orbit.parameters, solver.free().front().parameter);
  return errors.front() + scale * tolerance / 10;
}

Bifurcation describe(OrbitSolver& solver, const CriticalOrbit& critical, double error) {
  Spectrum spectrum = solver.spectrum({4, 1e-6, 1e-4});
  // The last shot was a hair away from the critical orbit, on either side.
  int critical_outside = 0;
  if (const Multiplier value = nearest(spectrum.of(critical.block), critical.multiplier); is_outside(value)) {
    critical_outside = value.imag() == 0 ? 1 : 2;
  }
  Cycle cycle = make_cycle(critical.orbit, spectrum);
  cycle.unstable_count -= critical_outside;
  return {.type = critical.type,
          .parameters = critical.orbit.parameters,
          .period = critical.orbit.period(),
          .error = error,
          .cycle = std::move(cycle)};
}

}  // namespace morphorod::continuation
