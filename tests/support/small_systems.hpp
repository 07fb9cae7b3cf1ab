#pragma once

// Small systems with known bifurcations, built through the public interface alone.

#include <complex>
#include <functional>
#include <memory>
#include <vector>

#include "morphorod/continuation.hpp"
#include "morphorod/ode.hpp"

namespace morphorod::test {

/// An electronic circuit with parameters p and b, odd under x -> -x.
inline std::shared_ptr<const Model> circuit(bool declare_symmetry) {
  constexpr double g = -0.6, r = 0.6, a = 0.328578, c = 0.933578;
  Ode ode{3, {"p", "b"}};
  ode.rate = [](ConstView x, ConstView p, View f) {
    const double gap = x[1] - x[0];
    f[0] = (-(p[1] + p[0]) * x[0] + p[1] * x[1] - a * x[0] * x[0] * x[0] + c * gap * gap * gap) / r;
    f[1] = p[1] * x[0] - (p[1] + g) * x[1] - x[2] - c * gap * gap * gap;
    f[2] = x[1];
  };
  ode.jacobian = [](ConstView x, ConstView p, View j) {
    const double link = p[1] + 3 * c * (x[1] - x[0]) * (x[1] - x[0]);
    j[0] = (-p[0] - link - 3 * a * x[0] * x[0]) / r;
    j[1] = link / r;
    j[3] = link;
    j[4] = -link - g;
    j[5] = -1;
    j[7] = 1;
  };
  if (declare_symmetry) ode.symmetries.reflections = {{-1, -1, -1}};
  return make_ode(ode);
}

inline std::shared_ptr<const Model> lorenz() {
  constexpr double sigma = 10, beta = 8.0 / 3;
  Ode ode{3, {"rho"}};
  ode.rate = [](ConstView x, ConstView p, View f) {
    f[0] = sigma * (x[1] - x[0]);
    f[1] = x[0] * (p[0] - x[2]) - x[1];
    f[2] = x[0] * x[1] - beta * x[2];
  };
  ode.jacobian = [](ConstView x, ConstView p, View j) {
    const std::array entries{-sigma, sigma, 0.0, p[0] - x[2], -1.0, -x[0], x[1], x[0], -beta};
    std::copy(entries.begin(), entries.end(), j.begin());
  };
  return make_ode(ode);
}

/// An oscillator of frequency 1 whose squared radius q obeys q' = 2 q radial(q, parameters), and beside it
/// complex modes z' = (rate(parameters) - |z|^2) z. On a cycle, each mode has the multipliers exp(2 pi rate).
struct Oscillator {
  using Complex = std::complex<double>;
  /// The value and its derivative in q.
  std::function<std::pair<double, double>(double q, ConstView parameters)> radial = [](double q, ConstView) {
    return std::pair(1 - q, -1.0);
  };
  std::vector<std::function<Complex(ConstView parameters)>> modes;

  std::shared_ptr<const Model> model() const {
    const int size = 2 + 2 * static_cast<int>(modes.size());
    const auto law = [self = *this](int pair, double q, ConstView p) -> std::pair<Complex, double> {
      if (pair > 0) return {self.modes[pair - 1](p) - q, -1};
      const auto [value, slope] = self.radial(q, p);
      return {{value, 1}, slope};
    };
    Ode ode{size, {"p", "b"}};
    ode.rate = [=](ConstView x, ConstView p, View f) {
      for (int i = 0; i < size; i += 2) {
        const Complex z(x[i], x[i + 1]);
        const Complex rate = law(i / 2, std::norm(z), p).first * z;
        f[i] = rate.real();
        f[i + 1] = rate.imag();
      }
    };
    ode.jacobian = [=](ConstView x, ConstView p, View j) {
      for (int i = 0; i < size; i += 2) {
        const auto [rate, slope] = law(i / 2, x[i] * x[i] + x[i + 1] * x[i + 1], p);
        j[i * size + i] = rate.real() + 2 * slope * x[i] * x[i];
        j[i * size + i + 1] = -rate.imag() + 2 * slope * x[i] * x[i + 1];
        j[(i + 1) * size + i] = rate.imag() + 2 * slope * x[i] * x[i + 1];
        j[(i + 1) * size + i + 1] = rate.real() + 2 * slope * x[i + 1] * x[i + 1];
      }
    };
    return make_ode(ode);
  }

  /// The circle of this radius, gone round `turns` times.
  Orbit circle(std::vector<double> parameters, double radius = 1, int turns = 1) const {
    constexpr double turn = 6.283185307179586;
    Orbit orbit{model(), std::move(parameters), {}, turns * turn};
    for (int step = 0; step < 40 * turns; ++step) {
      orbit.states.insert(orbit.states.end(),
                          {radius * std::cos(step * turn / 40), radius * std::sin(step * turn / 40)});
      orbit.states.resize(orbit.states.size() + 2 * modes.size());
    }
    return orbit;
  }
};

inline std::vector<Bifurcation> of_type(const Diagram& diagram, BifurcationType type) {
  std::vector<Bifurcation> found;
  for (const Bifurcation& point : diagram.bifurcations) {
    if (point.type == type) found.push_back(point);
  }
  return found;
}

}  // namespace morphorod::test
