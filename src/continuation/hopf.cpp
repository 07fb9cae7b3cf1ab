#include "continuation/hopf.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int scan_points = 400;
constexpr int most_iterations = 40;
constexpr int most_dense_unknowns = 2000;

void settle(HopfPoint& point) {
  const auto jacobian = point.model->linearisation(Block::own);
  const std::vector<double> rest(point.state.size());
  Vector residual(point.state.size()), update(point.state.size());
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Instant at{0, point.state, rest, point.parameters};
    point.model->residual(at, entries(residual));
    if (residual.isZero(0)) return;
    jacobian->factor(at, 0);
    jacobian->solve(entries(residual), {}, entries(update));
    dynamics::writable(point.state) -= update;
    if (update.norm() <= 1e-10 * std::max(1.0, mapped(point.state).norm())) return;
  }
  throw SolverError("Newton's method found no steady state");
}

/// The eigenpairs with a positive frequency, by falling growth rate.
std::vector<Eigenpair> oscillating_modes(const HopfPoint& point) {
  const int size = point.model->layout().size();
  if (size > most_dense_unknowns)
    throw SolverError("the model has too many unknowns for a dense eigenvalue solve");
  // Any shift that is no eigenvalue serves; an irrational factor makes a coincidence unlikely.
  const double shift = std::sqrt(2.0) * (point.frequency > 0 ? point.frequency : 1);
  const std::vector<double> rest(size);
  const auto jacobian = point.model->linearisation(Block::own);
  jacobian->factor({0, point.state, rest, point.parameters}, shift);

  std::vector<Eigenpair> modes;
  for (Eigenpair& pair :
       all_eigenpairs(size, [&](ConstView in, View out) { jacobian->solve({}, in, out); })) {
    if (std::abs(pair.value) * shift < 1e-7) continue;  // an algebraic constraint
    pair.value = shift + 1.0 / pair.value;
    if (pair.value.imag() > 0) modes.push_back(std::move(pair));
  }
  std::sort(modes.begin(), modes.end(),
            [](const auto& a, const auto& b) { return a.value.real() > b.value.real(); });
  return modes;
}

/// Secant iteration on the growth rate, on the point's own grid.
void solve_on_grid(HopfPoint& point, int parameter, double accuracy) {
  double move = 100 * accuracy;
  double last_growth = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    settle(point);
    const std::complex<double> eigenvalue = oscillating_mode(point).value;
    point.frequency = eigenvalue.imag();
    if (iteration > 0) {
      const double slope = (eigenvalue.real() - last_growth) / move;
      if (iteration == 1) point.destabilising = slope > 0;
      move = -eigenvalue.real() / slope;
      if (!std::isfinite(move)) break;
      if (std::abs(move) < accuracy) return;
    }
    last_growth = eigenvalue.real();
    point.parameters[parameter] += move;
  }
  throw SolverError("a Hopf point could not be located");
}

}  // namespace

Eigenpair oscillating_mode(const HopfPoint& point) {
  const auto modes = oscillating_modes(point);
  if (modes.empty()) throw SolverError("the steady state has no oscillating mode");
  const std::complex<double> target(0, point.frequency);
  return *std::min_element(modes.begin(), modes.end(), [&](const auto& a, const auto& b) {
    return std::abs(a.value - target) < std::abs(b.value - target);
  });
}

HopfPoint with_cells(const HopfPoint& point, int cells) {
  HopfPoint result = point;
  result.model = point.model->with_cells(cells);
  result.state.resize(result.model->layout().size());
  result.model->interpolate(*point.model, point.state, result.state);
  settle(result);
  return result;
}

HopfPoint refine_hopf_point(HopfPoint guess, int parameter, double tolerance) {
  const double wanted = tolerance * guess.model->parameter_scale(guess.parameters, parameter);
  const double accuracy = wanted / 100;
  solve_on_grid(guess, parameter, accuracy);
  guess.error = accuracy;
  while (guess.model->with_cells(guess.model->layout().cells)) {
    const double coarse = guess.parameters[parameter];
    guess = with_cells(guess, more_cells(guess.model->layout().cells));
    solve_on_grid(guess, parameter, accuracy);
    guess.error = accuracy + std::abs(guess.parameters[parameter] - coarse);
    if (guess.error <= wanted) break;
  }
  return guess;
}

std::vector<HopfPoint> scan_for_hopf_points(HopfPoint start, int parameter, double end, double tolerance) {
  const double from = start.parameters[parameter];
  const double spacing = (end - from) / scan_points;
  std::vector<HopfPoint> points;
  std::vector<Eigenpair> earlier;
  // One step beyond each end, so that a point on a bound is not lost.
  for (int index = -1; index <= scan_points + 1; ++index) {
    start.parameters[parameter] = from + index * spacing;
    settle(start);
    auto modes = oscillating_modes(start);
    for (const Eigenpair& mode : modes) {
      const auto before = std::min_element(earlier.begin(), earlier.end(), [&](const auto& a, const auto& b) {
        return std::abs(a.value - mode.value) < std::abs(b.value - mode.value);
      });
      if (before == earlier.end() || (before->value.real() > 0) == (mode.value.real() > 0)) continue;
      if (std::abs(before->value - mode.value) > std::abs(mode.value) / 2)
        continue;  // born from two real ones
      HopfPoint guess = start;
      guess.frequency = mode.value.imag();
      guess.parameters[parameter] -= spacing * mode.value.real() / (mode.value - before->value).real();
      HopfPoint point = refine_hopf_point(guess, parameter, tolerance);
      const double fraction = (point.parameters[parameter] - from) / (end - from);
      if (std::abs(fraction - 0.5) <= 0.5 + point.error / std::abs(end - from))
        points.push_back(std::move(point));
    }
    earlier = std::move(modes);
  }
  return points;
}

}  // namespace morphorod::continuation
