#pragma once

#include <array>
#include <vector>

#include "stability/root.hpp"

namespace morphorod::stability {

/// The part of the complex plane to the right of a curve that leaves the real axis at `edge` > -1.
struct Region {
  double edge = 0;
  /// Whether the curve is not upright but leans left, to take in a margin of the imaginary axis.
  bool leans = false;

  double edge_at(double frequency) const;
  double edge_slope_at(double frequency) const;
  /// The width of the strip along the curve that an eigenvalue must cross before it matters.
  double margin_at(double frequency) const;
  /// How far to the right of the curve `omega` is.
  double depth(Complex omega) const { return omega.real() - edge_at(std::abs(omega.imag())); }
  bool contains(Complex omega) const { return depth(omega) > 0; }
};

/// How fast eigenvalues near a region's edge can approach and cross its margin.
struct Pace {
  std::array<double, 3> rates{};

  /// To first order, none gets across while this stays below 1.
  double between(const PlaneProblem& from, const PlaneProblem& to) const;
};

struct Census {
  Pace pace;
  int missing = 0;             ///< a conjugate pair counts as two
  std::vector<Complex> hints;  ///< where the unknown eigenvalues nearest the boundary seem to be, best first
};

/// Counts the eigenvalues in `region` that are not `known`, by the argument principle.
Census take_census(const PlaneProblem& problem, const Region& region, const Roots& known);

/// Whether no eigenvalue but `root` and its conjugate grows.
bool others_are_stable(const PlaneProblem& problem, const Root& root);

}  // namespace morphorod::stability
