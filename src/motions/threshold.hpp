#pragma once

#include <optional>

#include "continuation/locate.hpp"
#include "morphorod/rod.hpp"

namespace morphorod::motions {

/// A threshold with what is needed to find its neighbours.
struct TrackedThreshold {
  Threshold threshold;
  std::optional<continuation::CriticalOrbit> critical;
  /// How far the other multipliers stayed inside the unit circle on the way, as a logarithm.
  double margin = 0;
};

/// The search for a threshold in one drive.
class ThresholdSearch {
 public:
  ThresholdSearch(const Interval& drive, std::optional<Motion> plane, const SearchOptions& options);

  /// A threshold with its onset alone.
  Threshold onset(const RodParameters& parameters) const;
  /// Scans the branch from its Hopf point, and refines the first loss of stability.
  TrackedThreshold from_nothing(const RodParameters& parameters);

  continuation::OrbitSolver& solver() { return solver_; }
  int parameter() const { return parameter_; }
  double tolerance() const { return tolerance_; }

 private:
  /// False, with no result, if the margin is smaller than that.
  bool scan(TrackedThreshold& result, double accuracy, double least_margin);

  int parameter_;
  double limit_;
  std::optional<Motion> plane_;
  double tolerance_;
  continuation::OrbitSolver solver_;
};

/// The first loss of stability at `critical`, which must be the solver's last work. Its cycle lists just the
/// multipliers on the unit circle.
Bifurcation loss_at(continuation::OrbitSolver& solver, const continuation::CriticalOrbit& critical,
                    double error);

}  // namespace morphorod::motions
