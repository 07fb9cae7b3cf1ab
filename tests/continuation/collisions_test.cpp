// Multipliers that collide beside the unit circle, where the answers are exact.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "support/books.hpp"
#include "support/small_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using Complex = std::complex<double>;

/// The unit circle's branch for p from 0 to 1, with `count` further unknowns that rest at zero.
Diagram circle_beside(int count, const std::function<void(ConstView x, double p, View f)>& rate) {
  const auto model = make_ode({2 + count, {"p"}, [=](ConstView x, ConstView p, View f) {
                                 const double growth = 1 - x[0] * x[0] - x[1] * x[1];
                                 f[0] = growth * x[0] - x[1];
                                 f[1] = growth * x[1] + x[0];
                                 rate(x.subspan(2), p[0], f.subspan(2));
                               }});
  constexpr int steps = 40;
  Orbit orbit{model, {0}, {}, 2 * std::numbers::pi};
  for (int step = 0; step < steps; ++step) {
    const double angle = orbit.span * step / steps;
    orbit.states.insert(orbit.states.end(), {std::cos(angle), std::sin(angle)});
    orbit.states.resize(orbit.states.size() + count);
  }
  return trace(orbit, {"p", 0, 1}, Direction::up, {.depth = 0});
}

double uniform(std::mt19937& generator, double low, double high) {
  return std::uniform_real_distribution(low, high)(generator);
}

// u'' - trace u' + determinant u = 0 has a multiplier at +1 where the determinant vanishes, and a critical
// pair where the trace does, if the determinant is positive.
TEST(Collisions, OnTheRealAxisKeepTheKindAndOrderOfTheirCrossings) {
  std::mt19937 generator(3);
  for (int trial = 0; trial < 12; ++trial) {
    const double real_at = uniform(generator, 0.3, 0.7);
    const double lag = (trial % 2 == 0 ? 1 : -1) * std::pow(10, uniform(generator, -4, -1));
    const double trace_slope = uniform(generator, 0.02, 0.1) * (trial % 4 < 2 ? 1 : -1);
    const double determinant_slope = uniform(generator, 0.01, 0.1) * (trial % 8 < 4 ? 1 : -1);
    const Diagram diagram = circle_beside(2, [=](ConstView u, double p, View f) {
      f[0] = u[1];
      f[1] = trace_slope * (p - real_at - lag) * u[1] - determinant_slope * (p - real_at) * u[0] -
             std::pow(u[0], 3);
    });
    SCOPED_TRACE(trial);
    EXPECT_EQ(diagram.branches.at(0).end, "reached p = 1");
    const auto tori = test::of_type(diagram, torus), real = test::of_type(diagram, branch_point);
    ASSERT_EQ(real.size(), 1U);
    EXPECT_NEAR(real[0].parameters[0], real_at, real[0].error);
    ASSERT_EQ(tori.size(), determinant_slope * lag > 0 ? 1U : 0U);
    for (const Bifurcation& point : tori) EXPECT_NEAR(point.parameters[0], real_at + lag, point.error);
    test::expect_balanced_books(diagram);
  }
}

// Two modes with the exponents -damping + i frequency +- sqrt(coupling^2 - detuning^2).
TEST(Collisions, OfTwoPairsOpenAWindowBetweenSamples) {
  std::mt19937 generator(4);
  for (int trial = 0; trial < 6; ++trial) {
    const double centre = uniform(generator, 0.2, 0.8), half_width = uniform(generator, 0.002, 0.01);
    constexpr double damping = 0.002, frequency = 0.27, detuning_slope = 0.15;
    const double coupling = std::hypot(damping, detuning_slope * half_width);
    const Diagram diagram = circle_beside(4, [=](ConstView x, double p, View f) {
      const Complex a(x[0], x[1]), b(x[2], x[3]);
      const double detuning = detuning_slope * (p - centre);
      const Complex a_rate = Complex(-damping, frequency + detuning) * a + coupling * b;
      const Complex b_rate = Complex(-damping, frequency - detuning) * b + coupling * a;
      std::ranges::copy(std::array{a_rate.real(), a_rate.imag(), b_rate.real(), b_rate.imag()}, f.begin());
    });
    SCOPED_TRACE(trial);
    const auto tori = test::of_type(diagram, torus);
    ASSERT_EQ(tori.size(), 2U);
    EXPECT_NEAR(tori[0].parameters[0], centre - half_width, tori[0].error);
    EXPECT_NEAR(tori[1].parameters[0], centre + half_width, tori[1].error);
  }
}

}  // namespace
}  // namespace morphorod
