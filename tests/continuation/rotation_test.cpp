// A system with a continuous rotation, whose rotating wave gives way to a motion that closes up to a turn.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/small_systems.hpp"

namespace morphorod {
namespace {

using std::numbers::pi;
constexpr double speed = 0.37, coupling = 0.5, modulation = 1.3;

/// z' = (1 - |z|^2 + i (speed + coupling |w|^2)) z turns, and w' = (p + i modulation - |w|^2) w does not.
std::shared_ptr<const Model> modulated_rotor() {
  Ode ode{4, {"p"}};
  ode.rate = [](ConstView x, ConstView p, View f) {
    const std::complex z(x[0], x[1]), w(x[2], x[3]);
    const auto z_rate = std::complex(1 - std::norm(z), speed + coupling * std::norm(w)) * z;
    const auto w_rate = std::complex(p[0] - std::norm(w), modulation) * w;
    std::copy_n(std::array{z_rate.real(), z_rate.imag(), w_rate.real(), w_rate.imag()}.begin(), 4, f.begin());
  };
  ode.jacobian = [](ConstView x, ConstView p, View j) {
    const double zz = x[0] * x[0] + x[1] * x[1], ww = x[2] * x[2] + x[3] * x[3];
    const double turn = speed + coupling * ww;
    const std::array<std::array<double, 4>, 4> rows{
        {{1 - zz - 2 * x[0] * x[0], -turn - 2 * x[0] * x[1], -2 * coupling * x[2] * x[1],
          -2 * coupling * x[3] * x[1]},
         {turn - 2 * x[0] * x[1], 1 - zz - 2 * x[1] * x[1], 2 * coupling * x[2] * x[0],
          2 * coupling * x[3] * x[0]},
         {0, 0, p[0] - ww - 2 * x[2] * x[2], -modulation - 2 * x[2] * x[3]},
         {0, 0, modulation - 2 * x[2] * x[3], p[0] - ww - 2 * x[3] * x[3]}}};
    for (int i = 0; i < 16; ++i) j[i] = rows[i / 4][i % 4];
  };
  ode.symmetries.rotation_pairs = {{0, 1}};
  return make_ode(ode);
}

void expect_modulated(const Cycle& cycle, double tolerance) {
  const double p = cycle.orbit.parameters[0];
  const double period = 2 * pi / modulation;
  ASSERT_TRUE(cycle.orbit.closure.drifts);
  EXPECT_NEAR(cycle.orbit.period(), period, tolerance * period);
  EXPECT_NEAR(cycle.orbit.closure.angle, (speed + coupling * p) * period, tolerance * period);
  EXPECT_NEAR(cycle.multipliers.at(0).real(), std::exp(-2 * p * period), 10 * tolerance)
      << "both neutral ones are left out";
}

TEST(Rotation, RotatingWaveBearsOrbitsThatCloseUpToATurn) {
  const Orbit wave = orbit_through(modulated_rotor(), {-0.2}, {1, 0, 0, 0}, 2 * pi / speed);
  const Diagram diagram = trace(wave, {"p", -0.2, 0.3});
  ASSERT_EQ(diagram.bifurcations.size(), 1U);
  EXPECT_EQ(diagram.bifurcations[0].type, BifurcationType::torus);
  EXPECT_NEAR(diagram.bifurcations[0].parameters[0], 0, 1e-5);
  EXPECT_EQ(diagram.bifurcations[0].criticality, Criticality::supercritical);
  EXPECT_FALSE(diagram.branches.at(0).cycles.back().orbit.closure.drifts);
  ASSERT_EQ(diagram.branches.at(1).end, "reached p = 0.3");
  expect_modulated(diagram.branches[1].cycles.back(), 1e-4);

  const Diagram back = trace(diagram.branches[1].cycles.back().orbit, {"p", -0.2, 0.3});
  EXPECT_EQ(back.branches.at(0).end, "joins a branch of higher symmetry");
}

TEST(Rotation, AngleIsFoundFromARoughGuess) {
  Orbit guess = orbit_through(modulated_rotor(), {0.2}, {1.02, 0, 0.44, 0}, 4.8);
  guess.closure = {0, true, 2.25};
  expect_modulated(converge_cycle(guess), 1e-5);
}

}  // namespace
}  // namespace morphorod
