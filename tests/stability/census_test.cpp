#include "stability/census.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "stability/characteristic.hpp"
#include "stability/dense_spectrum.hpp"

namespace morphorod::stability {
namespace {

PlaneProblem random_problem(std::mt19937& generator) {
  std::uniform_real_distribution<double> uniform;
  const double follower = generator() % 2 == 0 ? 0 : 200 * uniform(generator) - 100;
  return {1e-2 * std::pow(1e6, uniform(generator)), 300 * uniform(generator) - 80, follower};
}

Complex value_at(const PlaneProblem& problem, Complex omega, double log_scale) {
  Wavenumbers wavenumbers{};
  const Characteristic function = characteristic(problem, omega, wavenumbers);
  return function.value * std::exp(function.log_scale - log_scale);
}

/// The argument principle in very many equal steps, on a boundary ten times as large as the census's.
long count_by_brute_force(const PlaneProblem& problem, double edge) {
  constexpr int steps = 60000;
  const double height = 10 * problem.spectral_bound();
  const Complex corner(edge, height);
  Wavenumbers wavenumbers{};
  Complex last = characteristic(problem, edge, wavenumbers).value;
  double turn = 0;
  for (int i = 1; i <= 2 * steps; ++i) {
    const double part = static_cast<double>(i) / steps;
    const Complex omega = i <= steps ? Complex(edge, std::sinh(part * std::asinh(100 * height)) / 100)
                                     : corner * std::polar(1.0, (1 - part) * std::arg(corner));
    const Complex value = characteristic(problem, omega, wavenumbers).value;
    turn += std::arg(value / last);
    last = value;
  }
  return std::lround(-turn / std::numbers::pi);
}

TEST(Characteristic, HasExactDerivatives) {
  std::mt19937 generator(5);
  for (int trial = 0; trial < 100; ++trial) {
    const PlaneProblem problem = random_problem(generator);
    const Complex omega(0.01 * trial - 0.3, 0.5 + 0.2 * trial);
    Wavenumbers wavenumbers{};
    const Characteristic function = characteristic(problem, omega, wavenumbers);
    constexpr double step = 1e-6;
    for (int variable = 0; variable < 4; ++variable) {
      const auto moved = [&](double by) {
        const auto part = [&](int which) { return variable == which ? by : 0; };
        return value_at(
            {problem.sigma * std::exp(part(0)), problem.chi + part(1), problem.follower + part(2)},
            omega + part(3), function.log_scale);
      };
      const Complex exact = variable == 3 ? function.slope : function.gradient[variable];
      EXPECT_LT(std::abs((moved(step) - moved(-step)) / (2 * step) - exact),
                1e-5 * (std::abs(exact) + std::abs(function.value)));
    }
  }
}

TEST(Census, CountsWhatTheDenseSpectrumHolds) {
  std::mt19937 generator(6);
  int total = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const PlaneProblem problem = random_problem(generator);
    const auto spectrum = test::dense_spectrum(problem);
    for (const Region region : {Region{0.7}, Region{-0.4}, Region{1e-3, true}}) {
      int expected = 0;
      for (const Complex omega : spectrum)
        expected += region.contains(omega) ? (omega.imag() > 0 ? 2 : 1) : 0;
      EXPECT_EQ(take_census(problem, region, {}).missing, expected)
          << problem.sigma << " " << problem.chi << " " << problem.follower << " " << region.edge;
      total += expected;
    }
  }
  EXPECT_GT(total, 500);
}

TEST(Census, IsNotFooledByFastRipplesNearThePileUp) {
  std::mt19937 generator(7);
  for (int trial = 0; trial < 12; ++trial) {
    const PlaneProblem problem =
        trial == 0 ? PlaneProblem{0.1958, -177.77, -41.34} : random_problem(generator);
    const double edge = -0.95625;
    EXPECT_EQ(take_census(problem, {edge}, {}).missing, count_by_brute_force(problem, edge)) << trial;
  }
}

}  // namespace
}  // namespace morphorod::stability
