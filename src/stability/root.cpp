#include "stability/root.hpp"

#include <algorithm>
#include <cmath>

#include "stability/characteristic.hpp"

namespace morphorod::stability {
namespace {

constexpr int newton_steps = 24;
// In units of the problem's local scale:
constexpr double accuracy = 1e-11;
constexpr double rounding = 1e-12;
constexpr double indistinct = 1e-7;

/// Puts a converged root on the real axis or above it.
void settle(Root& root, const Characteristic& function, double scale) {
  const Complex factor = -inverse(function.slope);
  for (int i = 0; i < 3; ++i) root.gradient[i] = factor * function.gradient[i];
  if (std::abs(root.value.imag()) <= indistinct * scale) {
    root.value.imag(0);
    for (Complex& component : root.gradient) component.imag(0);
  } else if (root.value.imag() < 0) {
    root.value = std::conj(root.value);
    for (Complex& component : root.gradient) component = std::conj(component);
    for (Complex& wavenumber : root.wavenumbers) wavenumber = std::conj(wavenumber);
  }
}

}  // namespace

Complex Root::shift(const PlaneProblem& from, const PlaneProblem& to) const {
  const auto change = difference(from, to);
  return gradient[0] * change[0] + gradient[1] * change[1] + gradient[2] * change[2];
}

Complex deflation_slope(std::span<const Root> roots, Complex omega) {
  Complex sum;
  for (const Root& root : roots) {
    sum += inverse(omega - root.value);
    if (!root.is_real()) sum += inverse(omega - std::conj(root.value));
  }
  return sum;
}

bool is_among(const PlaneProblem& problem, std::span<const Root> roots, Complex omega) {
  const double radius = indistinct * problem.scale_at(omega);
  return std::any_of(roots.begin(), roots.end(), [&](const Root& root) {
    return modulus(root.value - omega) <= radius + 2 * root.error;
  });
}

std::optional<Root> polish(const PlaneProblem& problem, Root guess, std::span<const Root> known) {
  Root& root = guess;
  double last_size = 0;
  for (int iteration = 0; iteration < newton_steps; ++iteration) {
    const Characteristic function = characteristic(problem, root.value, root.wavenumbers);
    Complex step =
        function.value * inverse(function.slope - function.value * deflation_slope(known, root.value));
    if (root.is_real()) step.imag(0);
    const double size = modulus(step);
    if (!std::isfinite(size)) return std::nullopt;
    root.value -= step;

    const double scale = problem.scale_at(root.value);
    const double contraction = iteration == 0 ? 1 : std::min(1.0, 10 * size / last_size);
    const bool stagnant = iteration > 0 && contraction == 1 && size <= indistinct * scale;
    if (stagnant || (size * contraction <= accuracy * scale && size <= indistinct * scale)) {
      // A step is also short beside the essential singularity, where nothing vanishes.
      if (size * std::abs(problem.chi) > 1e-3 * std::norm(1.0 + root.value)) return std::nullopt;
      root.error = size * contraction + rounding * std::max(scale, modulus(root.value));
      settle(root, function, scale);
      if (is_among(problem, known, root.value)) return std::nullopt;
      return root;
    }
    last_size = size;
  }
  return std::nullopt;
}

std::optional<Root> carry(Root root, const PlaneProblem& from, const PlaneProblem& to,
                          std::span<const Root> known) {
  root.value += root.shift(from, to);
  return polish(to, root, known);
}

Roots carry_all(const Roots& roots, const PlaneProblem& from, const PlaneProblem& to) {
  Roots carried;
  carried.reserve(roots.size());
  for (const Root& root : roots) {
    if (const auto next = carry(root, from, to, carried)) carried.push_back(*next);
  }
  return carried;
}

bool is_smooth_step(const Root& start, const PlaneProblem& from, const Root& end, const PlaneProblem& to) {
  const Complex moved = end.value - start.value;
  const Complex first = start.shift(from, to);
  const Complex last = end.shift(from, to);
  const double slack = 1e-5 * to.scale_at(start.value);
  return modulus(last - first) <= 0.3 * modulus(moved) + 10 * slack &&
         modulus(moved - 0.5 * (first + last)) <= 0.01 * modulus(moved) + slack;
}

}  // namespace morphorod::stability
