#include "simulation/repetition.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "simulation/bending.hpp"

namespace morphorod::simulation {
namespace {

constexpr std::size_t max_candidates = 64;
constexpr int max_laps_per_block = 24;
/// A candidate that misses by more than this part of its reach is not examined.
constexpr double near_return = 0.05;
/// The transient that period and power may still hold, in tolerances.
constexpr double allowed_transient = 5;
/// A feature of the motion is real if it is this many times larger than what it may still change by.
constexpr double distinct = 20;
/// Relative to the motion, a departure from a plane that rounding explains.
constexpr double rounding = 1e-11;

/// One passage around the supposed cycle. Laps are listed from the end of the track backwards.
struct Lap {
  Signature end;
  double duration;
  double angle;
  double power;
  double thickness;  ///< the mean departure from the best vertical plane
};

double thickness(const Track& track, double from, double to) {
  std::vector<std::complex<double>> points;
  for (const Sample& sample : track.evenly(from, to, 2)) {
    points.insert(points.end(), sample.signature.begin(), sample.signature.end());
  }
  return distance_from_line(points);
}

/// The last laps, as two blocks that share one; empty if the track is too short.
std::vector<Lap> last_laps(const Track& track, const Likeness& likeness, double period) {
  const int block =
      static_cast<int>(std::clamp<double>(track.duration() / period / 8, 1, max_laps_per_block));
  std::vector<Lap> laps;
  double end = track.end_time();
  for (int lap = 0; lap <= 2 * block; ++lap) {
    const double slack = std::min(
        period / 8, 4 * period / static_cast<double>(1 + track.index_at(end) - track.index_at(end - period)));
    if (end - period - slack < track.begin_time()) return {};
    const Return back = closest_return(track, likeness, end, period - slack, period + slack);
    const double begin = end - back.lag;
    laps.push_back({track.at(end).signature, back.lag, back.angle, track.mean_power(begin, end),
                    thickness(track, begin, end)});
    end = begin;
  }
  return laps;
}

/// How far a quantity may still move, if it goes on slowing down as it did from the older block of laps to
/// the newer. Changes below `noise` are the integrator's; larger ones that do not shrink give a large result.
template <class Difference>
double still_to_come(const std::vector<Lap>& laps, double noise, Difference difference) {
  const std::size_t block = laps.size() / 2;
  double newer = 0;
  double older = 0;
  for (std::size_t k = 1; k <= block; ++k) {
    newer = std::max(newer, std::abs(difference(laps[0], laps[k])));
    older = std::max(older, std::abs(difference(laps[block], laps[block + k])));
  }
  if (newer <= noise) return newer;
  return noise + (newer - noise) / std::clamp(older / newer - 1, 0.005, 3.0);
}

double relative_change_to_come(const std::vector<Lap>& laps, double noise, double Lap::*quantity) {
  return still_to_come(laps, noise, [&](const Lap& a, const Lap& b) {
    return (a.*quantity - b.*quantity) / (laps.front().*quantity);
  });
}

/// True for a motion that is settling into a plane, false for one that stays out of it, and nothing while
/// it is leaving a plane, however slightly, or is still far from the one it approaches.
std::optional<bool> settles_in_plane(const std::vector<Lap>& laps, double reach, double state_limit) {
  const auto thinner = [](const Lap& a, const Lap& b) { return a.thickness < b.thickness; };
  const auto middle = laps.begin() + static_cast<std::ptrdiff_t>(laps.size() / 2);
  const double newer = std::max_element(laps.begin(), middle, thinner)->thickness;
  const double older = std::max_element(middle + 1, laps.end(), thinner)->thickness;
  if (newer <= rounding * reach) return true;
  const bool thin = laps.front().thickness <= state_limit * reach;
  if (thin) return newer < older ? std::optional(true) : std::nullopt;
  if (distinct * relative_change_to_come(laps, state_limit, &Lap::thickness) <= 1) return false;
  return std::nullopt;
}

/// False while the angle may yet become a multiple of pi, with which the motion would close by itself.
bool angle_is_settled(const std::vector<Lap>& laps, double noise) {
  const double to_come = still_to_come(laps, noise, [](const Lap& a, const Lap& b) {
    return std::remainder(a.angle - b.angle, 2 * std::numbers::pi);
  });
  return std::abs(std::remainder(laps.front().angle, std::numbers::pi)) > distinct * to_come;
}

/// `nearest_miss` is the smallest mismatch of the shorter candidates.
std::optional<Repetition> examine(const Track& track, const Likeness& likeness, double tolerance,
                                  const Return& candidate, double nearest_miss) {
  const auto laps = last_laps(track, likeness, candidate.lag);
  if (laps.empty()) return std::nullopt;
  const double limit = allowed_transient * tolerance;
  // Period and power are often quadratic in what is left, so the state itself may be further off.
  const double state_limit = std::clamp(1e-3, limit, 20 * limit);
  const double state_error = still_to_come(laps, tolerance, [&](const Lap& a, const Lap& b) {
    const double angle = likeness.up_to_rotation ? angle_between(b.end, a.end) : 0;
    return distance(a.end, b.end, angle) / candidate.reach;
  });
  // A shorter candidate whose mismatch is no more than a dying transient has the true period.
  if (state_error > state_limit || nearest_miss < distinct * state_error * candidate.reach)
    return std::nullopt;

  for (const auto quantity : {&Lap::duration, &Lap::power}) {
    if (!(relative_change_to_come(laps, tolerance, quantity) <= limit)) return std::nullopt;
  }
  const auto planar = settles_in_plane(laps, candidate.reach, state_limit);
  if (!planar) return std::nullopt;
  Repetition result{laps.front().duration, laps.front().power, std::nullopt, *planar};
  if (likeness.up_to_rotation) {
    if (result.planar || !angle_is_settled(laps, tolerance)) return std::nullopt;
    result.angle = laps.front().angle;
  }
  return result;
}

}  // namespace

std::optional<Repetition> find_repetition(const Track& track, const Likeness& likeness, double tolerance) {
  double nearest_miss = std::numeric_limits<double>::infinity();
  for (const Return& candidate :
       returns(track, likeness, track.end_time(), track.duration() / 3, max_candidates)) {
    // A multiple of a period that closes better than its fraction is the only kind worth examining.
    if (candidate.mismatch < near_return * candidate.reach && candidate.mismatch < nearest_miss / 2) {
      if (auto found = examine(track, likeness, tolerance, candidate, nearest_miss)) return found;
    }
    nearest_miss = std::min(nearest_miss, candidate.mismatch);
  }
  return std::nullopt;
}

}  // namespace morphorod::simulation
