#include "simulation/recurrence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace morphorod::simulation {
namespace {

Return compare(const Likeness& likeness, const Sample& earlier, const Sample& later) {
  const double angle = likeness.up_to_rotation ? angle_between(earlier.signature, later.signature) : 0;
  return {later.time - earlier.time, angle, distance(later.signature, earlier.signature, angle), 0};
}

/// Finds a minimum of the mismatch between two lags by golden sections.
Return minimise(const Track& track, const Likeness& likeness, const Sample& later, double low, double high) {
  constexpr double golden = std::numbers::phi - 1;
  const auto look = [&](double lag) { return compare(likeness, track.at(later.time - lag), later); };
  Return left = look(high - golden * (high - low));
  Return right = look(low + golden * (high - low));
  for (int section = 0; section < 44; ++section) {
    if (left.mismatch < right.mismatch) {
      high = right.lag;
      right = std::exchange(left, look(high - golden * (high - low)));
    } else {
      low = left.lag;
      left = std::exchange(right, look(low + golden * (high - low)));
    }
  }
  return left;
}

/// The return near the stored sample `index`.
Return refine(const Track& track, const Likeness& likeness, const Sample& later, std::size_t index) {
  const auto& samples = track.samples();
  if (const auto period = likeness.forcing_period) {
    const double lag = *period * std::round((later.time - samples[index].time) / *period);
    return compare(likeness, track.at(later.time - lag), later);
  }
  return minimise(track, likeness, later, later.time - samples[std::min(index + 1, samples.size() - 1)].time,
                  later.time - samples[std::max<std::size_t>(index, 1) - 1].time);
}

}  // namespace

Return closest_return(const Track& track, const Likeness& likeness, double time, double shortest,
                      double longest) {
  const Sample later = track.at(time);
  if (likeness.forcing_period)
    return refine(track, likeness, later, track.index_at(time - (shortest + longest) / 2));
  return minimise(track, likeness, later, shortest, longest);
}

std::vector<Return> returns(const Track& track, const Likeness& likeness, double time, double longest_lag,
                            std::size_t count) {
  const Sample later = track.at(time);
  const std::size_t oldest = track.index_at(time - longest_lag);
  std::vector<Return> found;
  double reach = 0;
  double newer = 0;
  double present = 0;
  for (std::size_t index = track.index_at(time); index > oldest && found.size() < count; --index) {
    const double older = compare(likeness, track.samples()[index - 1], later).mismatch;
    reach = std::max(reach, present);
    if (present < newer && present <= older) {
      Return candidate = refine(track, likeness, later, index);
      candidate.reach = reach;
      const double previous_lag = found.empty() ? 0 : found.back().lag;
      if (candidate.mismatch < reach / 2 && candidate.lag > previous_lag) found.push_back(candidate);
    }
    newer = std::exchange(present, older);
  }
  return found;
}

double oscillation_time(const Track& track, double from, double to) {
  const auto even = track.evenly(from, to);
  const auto count = static_cast<double>(even.size());
  Signature mean{};
  for (const Sample& sample : even) {
    for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += sample.signature[i] / count;
  }
  double offsets = 0;
  double moves = 0;
  for (std::size_t k = 1; k < even.size(); ++k) {
    offsets += std::pow(distance(even[k].signature, mean), 2);
    moves += std::pow(distance(even[k].signature, even[k - 1].signature), 2);
  }
  if (moves == 0) return std::numeric_limits<double>::infinity();
  return 2 * std::numbers::pi * std::sqrt(offsets / moves) * (to - from) / count;
}

}  // namespace morphorod::simulation
