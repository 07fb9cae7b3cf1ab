// What a user's model may be like: in any units, stiff, forced, and with or without a Jacobian.

#include <gmock/gmock.h>

#include <random>

#include "morphorod/errors.hpp"
#include "support/books.hpp"
#include "support/textbook_systems.hpp"

namespace morphorod {
namespace {

using enum BifurcationType;
using std::numbers::pi;
using test::of_type;

void expect_subcritical_with_fold(const test::Units& units) {
  SCOPED_TRACE(testing::Message() << units.state[0] << " " << units.state[1] << " " << units.offset << " "
                                  << units.time << " " << units.parameter);
  const Interval interval{"p", -units.parameter, units.parameter / 2};
  const auto onsets =
      find_hopf_points(test::bautin(units), {0, 1},
                       {units.state[0] * (units.offset + 0.1), units.state[1] * units.offset}, interval);
  ASSERT_EQ(onsets.size(), 1U);
  const Diagram diagram = trace(onsets[0], interval);
  ASSERT_EQ(diagram.bifurcations.size(), 2U);
  EXPECT_EQ(diagram.bifurcations[0].criticality, Criticality::subcritical);
  const Bifurcation& turn = diagram.bifurcations[1];
  EXPECT_EQ(turn.type, fold);
  EXPECT_NEAR(turn.parameters[0], -units.parameter / 4, turn.error);
  EXPECT_LT(turn.error / units.parameter, 1e-5);
  EXPECT_NEAR(turn.period / units.time, 2 * pi, 1e-4);
  EXPECT_EQ(diagram.branches.at(0).ending, Ending::bound);
  EXPECT_LT(diagram.branches[0].cycles.size(), 80U);
  test::expect_balanced_books(diagram);
}

TEST(Units, DoNotChangeTheDiagram) {
  for (const double scale : {1.0, 100.0, 1e4, 0.01}) expect_subcritical_with_fold({{scale, scale}, 1});
  std::mt19937 generator(7);
  const auto unit = [&] { return std::pow(10, std::uniform_real_distribution(-6.0, 6.0)(generator)); };
  for (int trial = 0; trial < 12; ++trial)
    expect_subcritical_with_fold({{unit(), unit()}, 30.0 * (trial % 2), unit(), unit()});
}

/// The rate of an Ode, for unknowns in these units.
Ode::Function in_units(Ode::Function rate, std::vector<double> units) {
  return [rate = std::move(rate), units = std::move(units)](ConstView x, ConstView p, View f) {
    std::vector<double> plain(x.size());
    std::ranges::transform(x, units, plain.begin(), std::divides());
    rate(plain, p, f);
    std::ranges::transform(f, units, f.begin(), std::multiplies());
  };
}

/// Ones first, and then seeded units over 18 orders of magnitude.
std::vector<std::vector<double>> sets_of_units(int size) {
  std::vector sets(5, std::vector(size, 1.0));
  std::mt19937 generator(3);
  for (auto& units : std::span(sets).subspan(1)) {
    for (double& unit : units) unit = std::pow(10, std::uniform_real_distribution(-9.0, 9.0)(generator));
  }
  return sets;
}

TEST(BoundedTerms, RepressilatorOscillatesInAnyUnits) {
  const auto rate = [](ConstView x, ConstView p, View f) {
    for (int gene = 0; gene < 3; ++gene) {
      f[gene] = p[0] / (1 + std::pow(x[3 + (gene + 2) % 3], 2)) - x[gene];
      f[3 + gene] = x[gene] - x[3 + gene];
    }
  };
  // The loop's gain 2 u^2 / (1 + u^2) reaches 4 / 3 at u^2 = 2, where the promoter's strength is u + u^3.
  for (const auto& units : sets_of_units(6)) {
    const auto points =
        find_hopf_points(make_ode({6, {"strength"}, in_units(rate, units)}), {1}, units, {"strength", 1, 30});
    ASSERT_EQ(points.size(), 1U) << units[0];
    EXPECT_NEAR(points[0].parameters[0], 3 * std::numbers::sqrt2, 1e-6);
  }
}

TEST(BoundedTerms, SigmoidThatIsFlatAtTheStartIsSeen) {
  const auto rate = [](ConstView x, ConstView p, View f) {
    f[0] = 1 / (1 + std::exp(-(p[0] + 10 * x[0] - 12 * x[1]))) - x[0];
    f[1] = x[0] - x[1];
  };
  // The trace vanishes where 10 u (1 - u) = 2.
  const double low = (1 - std::sqrt(0.2)) / 2, onset = std::log(low / (1 - low)) + 2 * low;
  for (const auto& units : sets_of_units(2)) {
    const Interval input{"input", -40, 20};
    const auto points = find_hopf_points(make_ode({2, {"input"}, in_units(rate, units)}), {0}, {0, 0}, input);
    ASSERT_EQ(points.size(), 2U) << units[0];
    EXPECT_NEAR(points[0].parameters[0], onset, 1e-6);
    EXPECT_NEAR(points[1].parameters[0], 2 - onset, 1e-6);
    const Diagram diagram = trace(points[0], input);
    EXPECT_EQ(diagram.branches.at(0).ending, Ending::hopf);
    EXPECT_NEAR(diagram.bifurcations.back().parameters[0], 2 - onset, 1e-4);
  }
}

TEST(RelaxationOscillations, ConvergeOnUnequalSteps) {
  for (const auto& [mu, period, turning_point] :
       {std::array{15.0, 26.82575, 2.0100}, {100.0, 162.83707, 2.001319}}) {
    const Orbit transient = orbit_through(test::van_der_pol(), {mu}, {turning_point, 0}, 2.2 * period);
    const Cycle cycle =
        converge_cycle(orbit_through(test::van_der_pol(), {mu}, transient.state_at(2.1 * period), period));
    EXPECT_NEAR(cycle.orbit.period() / period, 1, 1e-5);
    EXPECT_TRUE(cycle.stable());
    EXPECT_LT(cycle.orbit.uneven.pace.size(), 3000U);
    // The states that every program sees are at equal steps all the same.
    const int step = cycle.orbit.steps() / 3;
    EXPECT_NEAR(cycle.orbit.state(step)[0],
                cycle.orbit.state_at(step * cycle.orbit.span / cycle.orbit.steps())[0], 1e-9);
    for (const double time : {0.1 * period, 0.7 * period})
      EXPECT_NEAR(cycle.orbit.rate_at(time)[0], cycle.orbit.state_at(time)[1], 1e-4);
  }
}

TEST(RelaxationOscillations, AreContinuedFromASinusoid) {
  const Branch branch =
      trace(orbit_through(test::van_der_pol(), {1}, {2.0086, 0}, 6.66), {"mu", 1, 100}).branches.at(0);
  EXPECT_EQ(branch.end, "reached mu = 100");
  EXPECT_NEAR(branch.cycles.back().orbit.period(), 162.83707, 0.02);
  for (const Cycle& cycle : branch.cycles) EXPECT_TRUE(cycle.stable());
}

/// x'' + 0.1 x' + x + x^3 = 0.3 cos(w t), with nothing but its residual.
class Duffing final : public Model {
 public:
  Layout layout() const override { return {1, 2}; }
  std::vector<std::string> parameter_names() const override { return {"w"}; }
  void residual(const Instant& at, View result) const override {
    result[0] = at.rate[0] - at.state[1];
    result[1] = at.rate[1] + 0.1 * at.state[1] + at.state[0] + std::pow(at.state[0], 3) -
                0.3 * std::cos(at.parameters[0] * at.time);
  }
};

TEST(Forcing, DuffingsResonanceFoldsTwice) {
  const Orbit guess = orbit_through(std::make_shared<Duffing>(), {2.5}, {-0.06, 0}, 2 * pi / 2.5);
  const Diagram diagram = trace(guess, {"w", 1, 2.5});
  ASSERT_EQ(of_type(diagram, fold).size(), 2U);
  EXPECT_NEAR(diagram.bifurcations[0].parameters[0], 1.324236, 2e-5);
  EXPECT_NEAR(diagram.bifurcations[1].parameters[0], 1.779720, 2e-5);
  for (const Cycle& cycle : diagram.branches.at(0).cycles) {
    EXPECT_NEAR(cycle.orbit.period() * cycle.orbit.parameters[0], 2 * pi, 1e-6);
    // No multiplier is trivial, and their product is set by the damping.
    ASSERT_EQ(cycle.multipliers.size(), 2U);
    EXPECT_NEAR((cycle.multipliers[0] * cycle.multipliers[1]).real(), std::exp(-0.1 * cycle.orbit.period()),
                1e-3);
  }
  test::expect_balanced_books(diagram);
}

TEST(Forcing, FixesThePhaseAndRefusesAnotherPeriod) {
  Ode ode{1, {"w"}, [](ConstView x, ConstView, View f) { f[0] = -x[0]; }};
  ode.forcing = [](double time, ConstView p, View g) { g[0] = std::cos(p[0] * time); };
  const Cycle cycle = converge_cycle(orbit_through(make_ode(ode), {2}, {0}, 3.1));
  EXPECT_NEAR(cycle.orbit.period(), pi, 1e-7);
  EXPECT_NEAR(cycle.orbit.state_at(1)[0], (std::cos(2) + 2 * std::sin(2)) / 5, 1e-5);
  EXPECT_THROW(converge_cycle(orbit_through(make_ode(ode), {2}, {0}, 1)), InputError);
  EXPECT_THROW(converge_steady_state(make_ode(ode), {2}, {0}), InputError);
}

TEST(Forcing, MayGrowFromNothingAtRest) {
  // A pendulum that hangs at an angle of pi, under a growing torque.
  Ode ode{2, {"torque"}, [](ConstView x, ConstView, View f) {
            f[0] = x[1];
            f[1] = std::sin(x[0]) - 0.5 * x[1];
          }};
  ode.forcing = [](double time, ConstView p, View g) { g[1] = p[0] * std::cos(2 * time); };
  const Diagram diagram = trace(orbit_through(make_ode(ode), {0}, {pi, 0}, pi), {"torque", 0, 0.1});
  test::expect_balanced_books(diagram);
  const Orbit& last = diagram.branches.at(0).cycles.back().orbit;
  EXPECT_EQ(last.parameters[0], 0.1);
  EXPECT_NEAR(last.state_at(0)[0] - pi, -0.03, 1e-4);
}

Ode rossler() {
  return {
      3,
      {"c"},
      [](ConstView x, ConstView p, View f) {
        std::ranges::copy(std::array{-x[1] - x[2], x[0] + 0.2 * x[1], 0.2 + x[2] * (x[0] - p[0])}, f.begin());
      },
      [](ConstView x, ConstView p, View j) {
        std::ranges::copy(std::array{0.0, -1.0, -1.0, 1.0, 0.2, 0.0, x[2], 0.0, x[0] - p[0]}, j.begin());
      }};
}

Diagram rossler_diagram(const Ode& ode) {
  const Orbit transient = orbit_through(make_ode(ode), {2}, {1, 1, 0}, 200);
  return trace(orbit_through(make_ode(ode), {2}, transient.state_at(190), 5.7), {"c", 2, 3}, Direction::up,
               {.depth = 0});
}

TEST(Jacobians, AreOptional) {
  Ode ode = rossler();
  const Bifurcation exact = of_type(rossler_diagram(ode), period_doubling).at(0);
  ode.jacobian = {};
  EXPECT_NEAR(of_type(rossler_diagram(ode), period_doubling).at(0).parameters[0], exact.parameters[0],
              exact.error);
  EXPECT_NEAR(exact.parameters[0], 2.83, 0.01);
}

TEST(Jacobians, AForgottenEntryIsNamed) {
  for (const int entry : {1, 2, 3, 4, 6, 8}) {
    Ode ode = rossler();
    ode.jacobian = [entry](ConstView x, ConstView p, View j) {
      rossler().jacobian(x, p, j);
      j[entry] = 0;
    };
    const auto names_entry = testing::ThrowsMessage<InputError>(
        testing::HasSubstr("row " + std::to_string(entry / 3) + ", column " + std::to_string(entry % 3)));
    EXPECT_THAT([&] { rossler_diagram(ode); }, names_entry);
    EXPECT_THAT([&] { find_hopf_points(make_ode(ode), {0}, {0, 0, 0}, {"c", 2, 3}); }, names_entry);
  }
}

}  // namespace
}  // namespace morphorod
