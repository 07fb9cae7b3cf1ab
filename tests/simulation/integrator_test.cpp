#include "dynamics/integrator.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "morphorod/errors.hpp"

namespace morphorod::dynamics {
namespace {

/// x' = growth x + curving z, with the algebraic unknown z = x^2. The parameters are growth and curving.
class Riccati final : public Model {
 public:
  Layout layout() const override { return {1, 2}; }
  std::vector<std::string> parameter_names() const override { return {"growth", "curving"}; }
  void residual(const Instant& at, View result) const override {
    result[0] = at.rate[0] - at.parameters[0] * at.state[0] - at.parameters[1] * at.state[1];
    result[1] = at.state[1] - at.state[0] * at.state[0];
  }
  std::unique_ptr<Linearisation> linearisation(Block) const override { return std::make_unique<Jacobian>(); }

 private:
  struct Jacobian final : Linearisation {
    void factor(const Instant& at, double shift) override {
      diagonal = shift - at.parameters[0];
      curving = at.parameters[1];
      slope = 2 * at.state[0];
    }
    void solve(ConstView source, ConstView, View change) const override {
      change[0] = (source[0] + curving * source[1]) / (diagonal - curving * slope);
      change[1] = source[1] + slope * change[0];
    }
    void apply(ConstView, ConstView, View) const override { FAIL() << "a direct solve needs no product"; }

    double diagonal = 0, curving = 0, slope = 0;
  };
};

double logistic(double start, double time) {
  return start / (start + (1 - start) * std::exp(-time));
}

/// Logistic growth at `speed`, from a start whose algebraic unknown is wrong.
Integrator logistic_growth(double start, double speed, double tolerance) {
  Integrator integrator(std::make_shared<Riccati>(), {speed, -speed}, {tolerance, 0.1 / speed});
  integrator.start(0, std::array{start, 3 * start});
  return integrator;
}

int steps_to(Integrator& integrator, double end) {
  int steps = 0;
  for (; integrator.time() < end; ++steps) integrator.step(end);
  return steps;
}

TEST(Integrator, ErrorFollowsTheToleranceAtHighOrder) {
  std::vector<int> steps;
  for (const double tolerance : {1e-6, 1e-10}) {
    Integrator integrator = logistic_growth(0.01, 1, tolerance);
    steps.push_back(steps_to(integrator, 8));
    EXPECT_EQ(integrator.time(), 8);
    EXPECT_NEAR(integrator.state()[0], logistic(0.01, 8), 100 * tolerance);
  }
  // Order 5 needs 4.6 times the steps for four more digits, and order 3 ten times.
  EXPECT_LT(steps[1], 6 * steps[0]);
}

TEST(Integrator, FollowsATinyDisturbanceOnAnyTimeScale) {
  for (const double speed : {1e-6, 1.0, 1e6}) {
    Integrator integrator = logistic_growth(1e-30, speed, 1e-8);
    steps_to(integrator, 10 / speed);
    EXPECT_NEAR(integrator.state()[0] / logistic(1e-30, 10), 1, 1e-5);
  }
}

TEST(Integrator, GivesRatesAndStatesWithinTheLastStep) {
  Integrator integrator = logistic_growth(0.1, 1, 1e-8);
  steps_to(integrator, 2);
  integrator.step(100);
  const double middle = (2 + integrator.time()) / 2;
  const double value = logistic(0.1, integrator.time());
  EXPECT_NEAR(integrator.state_at(middle)[0], logistic(0.1, middle), 1e-6);
  EXPECT_NEAR(integrator.instant().rate[0], value * (1 - value), 1e-6);
}

TEST(Integrator, StopsAtABlowUpAndKeepsTheLastState) {
  Integrator integrator(std::make_shared<Riccati>(), {0, 1}, {1e-7, 0.1});
  integrator.start(0, std::array{1.0, 1.0});
  EXPECT_THROW(steps_to(integrator, 2), SolverError);
  EXPECT_NEAR(integrator.time(), 1, 1e-4);
  EXPECT_TRUE(std::isfinite(integrator.state()[0]));
}

}  // namespace
}  // namespace morphorod::dynamics
