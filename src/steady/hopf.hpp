#pragma once

#include "steady/steady_problem.hpp"

namespace morphorod::steady {

/// The steady state of a Hopf point, in units that suit its oscillation.
Solution solution_of(const HopfPoint& point, const std::vector<Bounds>& free);

/// The Hopf point near a steady state that has an eigenvalue near i * frequency, refined to the tolerance.
HopfPoint refine_hopf_point(const Solution& guess, double frequency, const Bounds& bounds, double tolerance);

/// A steady state with an eigenvalue on the imaginary axis.
struct Crossing {
  HopfPoint point;  ///< with a frequency of 0 if the eigenvalue is real
  BifurcationType type = BifurcationType::hopf;
  bool alone = true;     ///< no other eigenvalue of its kind is unstable
  std::size_t kind = 0;  ///< its place in `CrossingSearch::kinds`
};

/// True if a mode is of this kind.
using ModeKind = std::function<bool(const Solution&, const krylov::Eigenpair&)>;

struct CrossingSearch {
  double tolerance = 1e-5;
  bool real_too = false;
  bool first_only = false;
  /// Crossings of transverse eigenvalues are never listed; with this, they are not watched either.
  bool own_only = false;
  continuation::Problem::Poll poll = {};
  /// Optional. In a model that is not confined, a crossing is listed once for each of these that its mode is
  /// of.
  std::vector<ModeKind> kinds = {};
};

/// Those between `from` and `to` on the branch through `start`, which lies at `from`, in that order.
std::vector<Crossing> scan_for_crossings(const Solution& start, int parameter, double to,
                                         const CrossingSearch& search);

}  // namespace morphorod::steady
