#pragma once

#include <functional>

#include "dynamics/clock.hpp"
#include "dynamics/solution.hpp"
#include "dynamics/symmetry.hpp"

namespace morphorod::dynamics {

inline Clock clock_of(const Solution& orbit) {
  return Clock(orbit.steps(), orbit.pace);
}

/// `Symmetry::rotation_rate` of each column.
Matrix rotation_rates(const Symmetry& symmetry, const Matrix& states);

/// `Symmetry::embed` of each column.
Matrix embedded(const Symmetry& symmetry, Block block, const Matrix& states);

/// The values at so many places in each of `count` steps and at their end, one to a column, by interpolation
/// from those at whole steps. `at_step` is asked for a few on either side too.
Matrix between_steps(int count, int per_step, const std::function<Vector(int)>& at_step);

/// An orbit continued to all times by its closure. Positions count steps. The orbit must outlive it.
class OrbitSampler {
 public:
  explicit OrbitSampler(const Solution& orbit);

  const Symmetry& symmetry() const { return symmetry_; }
  const Clock& clock() const { return clock_; }
  /// The states at `count` whole steps from `first` on.
  Matrix window(int first, int count) const;
  Vector state(double position) const { return blend(position, false); }
  /// The change of the state for each step.
  Vector slope(double position) const { return blend(position, true); }
  /// The slopes at `count` whole steps from `first` on.
  Matrix slopes(int first, int count) const;
  /// The changes for each unit of time at those steps.
  Matrix rates(int first, int count) const;
  /// The states at the steps of another clock, whose span is `share` of this one's and begins at `phase`.
  Matrix on(const Clock& other, double phase = 0, double share = 1) const;

 private:
  Vector blend(double position, bool derivative) const;

  const Solution& orbit_;
  Symmetry symmetry_;
  Clock clock_;
};

/// A state with its time and rate, which an `Instant` can view.
struct Moment {
  double time = 0;
  Vector state, rate;

  Instant at(ConstView parameters) const { return {time, entries(state), entries(rate), parameters}; }
};

/// At so many steps, evenly spread, or at all if there are fewer. A steady state has one.
std::vector<Moment> moments_of(const Solution& solution, int count);

}  // namespace morphorod::dynamics
