#include "simulation/irregular.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace morphorod::simulation {
namespace {

constexpr int block_count = 8;
constexpr double least_oscillations_per_block = 4;
constexpr int probes_per_block = 24;
/// How many oscillations back a probe looks for a return.
constexpr double probe_depth = 6;

using Blocks = std::array<double, block_count>;

double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double squared_deviations(const Blocks& values) {
  const double centre = mean(values);
  double total = 0;
  for (const double value : values) total += (value - centre) * (value - centre);
  return total;
}

/// True if a line fits with a slope of over four standard errors, or the halves differ by half.
bool has_trend(const Blocks& values) {
  double moment = 0;
  double spread = 0;
  for (int i = 0; i < block_count; ++i) {
    const double place = i - (block_count - 1) / 2.0;
    moment += place * values[i];
    spread += place * place;
  }
  const double explained = moment * moment / spread;
  const double scatter = (squared_deviations(values) - explained) / (block_count - 2);
  const double early = mean(std::span(values).first(block_count / 2));
  const double late = mean(std::span(values).last(block_count / 2));
  return explained > 16 * scatter || std::max(early, late) > 1.5 * std::min(early, late);
}

/// A mean under a window that fades at both ends, so that unfinished oscillations do not count.
double faded_mean_power(const Track& track, double from, double to) {
  double total = 0;
  double weights = 0;
  for (const Sample& sample : track.evenly(from, to)) {
    const double weight = std::pow(std::sin(std::numbers::pi * (sample.time - from) / (to - from)), 2);
    total += weight * sample.power;
    weights += weight;
  }
  return total / weights;
}

/// By how much the motion in an interval typically misses its own recent past, relative to its size.
double typical_miss(const Track& track, const Likeness& likeness, double from, double to, double depth) {
  double total = 0;
  for (int probe = 1; probe <= probes_per_block; ++probe) {
    const double time = from + (to - from) * probe / probes_per_block;
    double miss = 0.5;
    for (const Return& back : returns(track, likeness, time, depth, 32)) {
      miss = std::min(miss, back.mismatch / back.reach);
    }
    total += miss;
  }
  return total / probes_per_block;
}

}  // namespace

std::optional<Average> steady_irregular_motion(const Track& track, const Likeness& likeness,
                                               double tolerance) {
  const double from = track.end_time() - track.duration() / 2;
  const double length = track.duration() / 2 / block_count;
  const double oscillation =
      std::max(oscillation_time(track, from, track.end_time()), likeness.forcing_period.value_or(0));
  if (length < least_oscillations_per_block * oscillation) return std::nullopt;

  Blocks powers{};
  Blocks misses{};
  for (int block = 0; block < block_count; ++block) {
    const double begin = from + block * length;
    powers[block] = faded_mean_power(track, begin, begin + length);
    misses[block] = typical_miss(track, likeness, begin, begin + length, probe_depth * oscillation);
  }
  const double least_miss = *std::min_element(misses.begin(), misses.end());
  if (least_miss < std::max(1e-3, 10 * tolerance) || has_trend(misses) || has_trend(powers))
    return std::nullopt;
  return Average{from, mean(powers),
                 std::sqrt(squared_deviations(powers) / (block_count * (block_count - 1)))};
}

}  // namespace morphorod::simulation
