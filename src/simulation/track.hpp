#pragma once

#include <array>
#include <complex>
#include <vector>

#include "rod/shape.hpp"

namespace morphorod::simulation {

/// A few moments of u1 + i u2 and kappa1 + i kappa2 along the rod. They stand for the whole state, on any
/// mesh, and a large motion makes them of order 1.
using Signature = std::array<std::complex<double>, 4>;

/// The rod at one time, in brief.
struct Sample {
  double time = 0;
  double power = 0;
  rod::Vector3 tip{};
  Signature signature{};
};

Sample sample_of(const rod::RodModel& model, const Instant& at);

/// The distance from `a` to `b` turned by `angle`.
double distance(const Signature& a, const Signature& b, double angle = 0);
/// The angle that turns `from` closest to `to`.
double angle_between(const Signature& from, const Signature& to);

/// The latest part of a motion, as a smooth function of time. Its memory is bounded.
class Track {
 public:
  static constexpr std::size_t capacity = 1 << 16;

  void add(const Sample& sample);
  /// The part after `time`.
  Track since(double time) const;

  const std::vector<Sample>& samples() const { return samples_; }
  double begin_time() const { return samples_.front().time; }
  double end_time() const { return samples_.back().time; }
  double duration() const { return end_time() - begin_time(); }
  /// The index of the last sample at or before `time`, or 0.
  std::size_t index_at(double time) const;

  Sample at(double time) const;
  /// Samples at the middles of equal parts of an interval, `density` for each stored one.
  std::vector<Sample> evenly(double from, double to, int density = 1) const;
  double mean_power(double from, double to) const;

 private:
  std::span<const Sample> stencil(double time) const;

  std::vector<Sample> samples_;
};

}  // namespace morphorod::simulation
