#pragma once

#include <optional>

#include "continuation/orbit_solver.hpp"

namespace morphorod::continuation {

/// A computed point of a branch.
struct Sample {
  Orbit orbit;
  Vector tangent;
  Spectrum spectrum;
  double arclength = 0;
  /// True once the stretch that ends here has been searched for crossings.
  bool searched = false;
};

/// How closely a branch is followed. Located points are refined beyond this.
struct Scan {
  double accuracy = 1e-3;  ///< relative error of the discretisation
  double longest_step = 0.25;
  int max_points = 400;

  double newton_accuracy() const { return accuracy; }
  EigenvalueDemand demand() const { return {3, accuracy / 10, std::max(30 * accuracy, 3e-3)}; }
};

/// Corrects `guess` under `constraint`, and analyses the orbit.
/// The tangent points the way of `heading`. `growth` is the largest multiplier nearby.
std::optional<Sample> compute_sample(OrbitSolver& solver, const Scan& scan, const Orbit& guess,
                                     const Constraint& constraint, const Vector& heading, double growth);

/// The sample on the grid and steps of `like`.
Sample regrid(const Sample& sample, const Orbit& like);

/// The cubic through two samples and their tangents, on the resolution of the second.
class Arc {
 public:
  Arc(const Sample& from, const Sample& to);

  double length() const { return length_; }
  /// `fraction` is 0 and 1 at the samples.
  Orbit orbit(double fraction) const;
  Vector tangent(double fraction) const;
  double parameter(double fraction, int index) const;

 private:
  Orbit like_;
  double length_;
  Matrix coefficients_;
};

}  // namespace morphorod::continuation
