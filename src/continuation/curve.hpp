#pragma once

#include <array>
#include <string>
#include <vector>

#include "continuation/locate.hpp"

namespace morphorod::continuation {

/// One half of a curve of bifurcations, as far as it has been followed.
struct CurveHalf {
  std::vector<Bifurcation> points;  ///< outward from the start
  CriticalOrbit tip;                ///< on the resolution of the scan
  Vector heading;                   ///< along the curve, and perpendicular to the tip's direction
  double step = 0.04;
  std::string reason;  ///< empty until it ends
  bool failed = false;
};

/// All the state of following one curve. The first half holds the starting point.
struct CurveTrace {
  std::array<CurveHalf, 2> halves;

  bool finished() const { return !halves[0].reason.empty() && !halves[1].reason.empty(); }
  Curve curve() const;
};

/// With two free parameters the orbits form a surface. The curve is followed on it by pseudo-arclength steps,
/// each corrected across the curve until the multiplier is back on the unit circle.
class CurveFollower {
 public:
  CurveFollower(OrbitSolver& solver, const ContinuationOptions& options)
      : solver_(solver), options_(options) {}

  /// `orbit` lies at a bifurcation of that type.
  CurveTrace start(const Orbit& orbit, BifurcationType type);
  /// Adds a point to the first unfinished half, or ends it.
  void advance(CurveTrace& trace);

 private:
  bool settle(CriticalOrbit& critical, const Vector& held);
  bool try_step(CurveHalf& half, double step);
  Bifurcation refined(CriticalOrbit critical, const Vector& held);
  void end_if_closed(CurveTrace& trace, CurveHalf& half);

  OrbitSolver& solver_;
  ContinuationOptions options_;
};

}  // namespace morphorod::continuation
