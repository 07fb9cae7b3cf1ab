#include "stability/wavenumbers.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::stability {
namespace {

/// Points on circles whose radii are the slopes of the polynomial's Newton polygon.
Wavenumbers first_guess(Complex p, double follower, Complex q) {
  const std::array<double, 5> sizes{1, modulus(p), std::abs(follower), 0, modulus(q)};
  Wavenumbers roots;
  for (int placed = 0; placed < 4;) {
    double radius = 0;
    int next = 4;
    for (int power = placed + 1; power <= 4; ++power) {
      const double candidate = std::pow(sizes[power] / sizes[placed], 1.0 / (power - placed));
      if (candidate >= radius) {
        radius = candidate;
        next = power;
      }
    }
    for (int i = placed; i < next; ++i) roots[i] = std::polar(radius, 0.4 + 1.7 * i);
    placed = next;
  }
  return roots;
}

/// Aberth's iteration converges cubically, so a small step leaves only rounding errors.
bool iterate(Complex p, double follower, Complex q, Wavenumbers& roots, int sweeps) {
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    bool converged = true;
    for (int i = 0; i < 4; ++i) {
      const Complex k = roots[i];
      const Complex a = k - roots[(i + 1) % 4];
      const Complex b = k - roots[(i + 2) % 4];
      const Complex c = k - roots[(i + 3) % 4];
      const Complex value = k * k * (k * (k + p) + follower) + q;
      const Complex slope = k * (k * (4.0 * k + 3.0 * p) + 2 * follower);
      const Complex product = a * b * c;
      const Complex step = value * product * inverse(slope * product - value * (a * b + (a + b) * c));
      roots[i] -= step;
      const double room = std::min({std::norm(k), std::norm(a), std::norm(b), std::norm(c)});
      converged = converged && std::norm(step) <= 1e-11 * room;
    }
    if (converged) return true;
  }
  return false;
}

}  // namespace

void solve_dispersion(Complex p, double follower, Complex q, Wavenumbers& roots) {
  if (roots[0] != 0.0 && iterate(p, follower, q, roots, 10)) return;
  roots = first_guess(p, follower, q);
  iterate(p, follower, q, roots, 60);  // at a double root, rounding keeps the steps from shrinking
}

}  // namespace morphorod::stability
