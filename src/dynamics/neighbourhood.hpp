#pragma once

// Probes of the equations around a solution, whose answers no change of units alters.

#include <memory>

#include "dynamics/orbit_sampler.hpp"

namespace morphorod::dynamics {

/// The equations at one moment of a solution, which must outlive it, and how they change beside it. A place
/// that the model refuses, in whatever way, has an infinite change.
class Neighbourhood {
 public:
  explicit Neighbourhood(const Solution& solution);

  /// The spectral radius of the Jacobian's relative change.
  double jacobian_change(const Vector& displacement, ConstView parameters) const {
    return change_in(*there_, displacement, parameters);
  }
  /// The distance along `direction` at which that change is 1, or is half of all that a bounded term such as
  /// a sigmoid ever gives. It is searched from `start`, and is infinite if the equations are linear.
  double nonlinear_reach(const Vector& direction, double start) const;

  /// What a displacement of the state has become after a typical time.
  Vector response(const Vector& displacement) const { return solved({}, -shift_ * displacement); }

  /// How far other parameters move the state in a typical time, and how much that changes the Jacobian.
  double drift(ConstView parameters) const;
  double change_by_drift(ConstView parameters) const;

 private:
  double change_in(Linearisation& there, const Vector& displacement, ConstView parameters) const;
  Vector pushed_by(ConstView parameters) const;
  Vector solved(const Vector& source, const Vector& rate_offset) const;

  const Solution& solution_;
  Moment moment_;
  Vector scales_;
  double shift_;
  std::unique_ptr<Linearisation> here_, there_;
};

/// The slowest rate of the linearised equations.
double slowest_rate(const Solution& solution);

}  // namespace morphorod::dynamics
