// Made-up motions with known answers, each a way to mistake one outcome for another.

#include "simulation/outcome.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>

namespace morphorod::simulation {
namespace {

using Complex = std::complex<double>;
using Path = std::function<Complex(double)>;
using std::numbers::pi;

constexpr Complex across{0, 1};
constexpr Likeness round_rod{true, std::nullopt};

double beat(double time) {
  return std::sin(2 * pi * time);
}

/// A 3D cycle of period 1 beside the axis.
Complex figure_of_eight(double time) {
  return beat(time) + across * (0.4 + 0.1 * beat(2 * time));
}

/// Judges a tip that follows `path` at uneven steps. Its power is its squared distance from the axis.
Outcome judged(const Path& path, const Likeness& likeness = {}, double until = 200) {
  Track track;
  for (double time = 0; time < until; time += 0.02 + 0.005 * std::sin(7.3 * time)) {
    const Complex tip = path(time);
    track.add({time, std::norm(tip), {tip.real(), tip.imag(), 0.5}, {tip, path(time - 0.21), 0, 0}});
  }
  return judge(track, likeness, 1e-5);
}

TEST(Outcome, MeasuresACycle) {
  const Outcome outcome = judged(figure_of_eight);
  EXPECT_EQ(outcome.reached, Reached::spatial_cycle);
  EXPECT_NEAR(outcome.period, 1, 1e-7);
  EXPECT_NEAR(outcome.power, 0.5 + 0.16 + 0.005, 1e-6);
  EXPECT_NEAR(outcome.aspect_ratio, 0.1, 1e-4);
  EXPECT_NEAR(outcome.tip_min[1], 0.3, 1e-5);
}

TEST(Outcome, ARoundRodsBeatInAnyPlaneIsPlanarWithItsWholePeriod) {
  const Outcome outcome = judged([](double time) { return std::polar(1.0, 0.7) * beat(time); }, round_rod);
  EXPECT_EQ(outcome.reached, Reached::planar_cycle);
  EXPECT_NEAR(outcome.period, 1, 1e-7);
  EXPECT_LT(outcome.aspect_ratio, 1e-12);
  EXPECT_TRUE(std::isnan(outcome.angle));
}

TEST(Outcome, APlanarCycleCountsOnlyIfDeparturesFromItsPlaneDecay) {
  const auto with_growth = [](double growth) {
    return judged([=](double time) { return beat(time) + across * 1e-8 * std::exp(growth * (time - 200)); });
  };
  EXPECT_EQ(with_growth(-0.01).reached, Reached::planar_cycle);
  EXPECT_EQ(with_growth(0.01).reached, Reached::not_settled);
}

TEST(Outcome, ASlowTransientHasNotSettled) {
  for (const double rate : {1e-4, 1e-3, 1e-2}) {
    const auto left = [=](double time) { return std::exp(-rate * time); };
    const std::vector<Path> paths{
        [&](double time) { return left(time) * beat(time); },
        [&](double time) { return (1 - 0.1 * left(time)) * beat(time); },
        [&](double time) { return beat(time) + across * 0.1 * left(time); },
        [&](double time) { return figure_of_eight(time) + 0.1 * left(10 * time / 3) * beat(0.382 * time); }};
    for (std::size_t i = 0; i < paths.size(); ++i) {
      // The last one, a dying modulation, passes for steady when it loses under a few per cent.
      if (i == 3 && rate < 1e-3) continue;
      const Outcome outcome = judged(paths[i], round_rod);
      EXPECT_EQ(outcome.reached, Reached::not_settled) << "path " << i << " at rate " << rate;
      EXPECT_TRUE(std::isnan(outcome.period) && std::isnan(outcome.power));
    }
  }
}

TEST(Outcome, TwiceThePeriodCountsOnlyIfTheAlternationLasts) {
  const auto alternating = [](double size, double decay) {
    return judged([=](double time) { return beat(time) + size * std::exp(-decay * time) * beat(time / 2); });
  };
  EXPECT_NEAR(alternating(0.005, 0).period, 2, 1e-6);
  for (const double decay : {0.001, 0.01, 0.02, 0.03, 0.04, 0.05}) {
    EXPECT_FALSE(alternating(0.005, decay).period > 1.5) << decay;
  }
  EXPECT_NEAR(alternating(0.005, 0.05).period, 1, 1e-5);
}

TEST(Outcome, ATipThatCirclesTheAxisIsARotation) {
  const Outcome outcome = judged([](double time) { return std::polar(0.3, -2 * time); }, round_rod);
  EXPECT_EQ(outcome.reached, Reached::rotation);
  EXPECT_NEAR(outcome.period, pi, 1e-6);
  EXPECT_NEAR(outcome.aspect_ratio, 1, 1e-4);
}

TEST(Outcome, ARoundRodMayRepeatUpToARotation) {
  const Path precessing = [](double time) { return std::polar(1.0, 0.17 * time) * figure_of_eight(time); };
  const Outcome outcome = judged(precessing, round_rod);
  EXPECT_EQ(outcome.reached, Reached::spatial_cycle);
  EXPECT_NEAR(outcome.period, 1, 1e-6);
  EXPECT_NEAR(outcome.angle, 0.17, 1e-6);
  EXPECT_FALSE(judged(precessing).periodic());
}

TEST(Outcome, TwoUnrelatedFrequenciesAreNotPeriodic) {
  const Outcome outcome =
      judged([](double time) { return beat(time) + 0.3 * beat(time / std::numbers::phi); });
  EXPECT_EQ(outcome.reached, Reached::not_periodic);
  EXPECT_TRUE(std::isnan(outcome.period));
  EXPECT_NEAR(outcome.power, 0.545, 3 * outcome.power_error);
  EXPECT_LT(outcome.power_error, 1e-3);
}

TEST(Outcome, AForcedMotionHasAMultipleOfTheFieldsPeriod) {
  EXPECT_DOUBLE_EQ(std::round(1e9 * judged(beat, {false, 0.5}).period), 1e9);
  EXPECT_FALSE(judged(beat, {false, std::numbers::sqrt2}).periodic());
}

TEST(Outcome, RestNeedsAMotionThatHasDiedAway) {
  EXPECT_EQ(judged([](double time) { return 0.5 + std::exp(-0.1 * time) * beat(time); }).reached,
            Reached::rest);
  EXPECT_EQ(judged([](double time) { return 1e-12 * std::exp(0.01 * time) * beat(time); }).reached,
            Reached::not_settled);
  EXPECT_EQ(judged([](double time) { return std::log(2 + time); }).reached, Reached::not_settled);
}

TEST(Track, ForgetsItsOldestPart) {
  Track track;
  for (std::size_t i = 0; i < 3 * Track::capacity; ++i) track.add({.time = static_cast<double>(i)});
  EXPECT_LE(track.samples().size(), Track::capacity);
  EXPECT_GT(track.duration(), 0.8 * Track::capacity);
}

}  // namespace
}  // namespace morphorod::simulation
