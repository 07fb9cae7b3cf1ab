#include "continuation/sample.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

double distance_from_circle(const Spectrum& spectrum) {
  double least = 1;
  for (const auto& block : spectrum.blocks) {
    for (const Multiplier value : block) least = std::min(least, std::abs(std::abs(value) - 1));
  }
  return least;
}

Eigen::Vector4d powers(double x) {
  return {1, x, x * x, x * x * x};
}

}  // namespace

std::optional<Sample> compute_sample(OrbitSolver& solver, const Scan& scan, const Orbit& guess,
                                     const Constraint& constraint, const Vector& heading, double growth) {
  auto orbit = solver.correct(guess, {constraint}, {scan.newton_accuracy(), growth});
  if (!orbit) return std::nullopt;
  Spectrum spectrum;
  try {
    spectrum = solver.spectrum(scan.demand());
    // The side of the circle that a multiplier is on must not be decided by solver error.
    if (const double margin = distance_from_circle(spectrum); margin < 10 * scan.accuracy) {
      const double accuracy = std::max(margin / 1000, 1e-10);
      orbit =
          solver.correct(*orbit, {constraint}, {.accuracy = accuracy, .growth = growth, .continues = true});
      if (!orbit) return std::nullopt;
      EigenvalueDemand demand = scan.demand();
      demand.accuracy = std::min(demand.accuracy, accuracy);
      spectrum = solver.spectrum(demand);
    }
  } catch (const SolverError&) {
    return std::nullopt;
  }
  auto tangent = solver.tangent({solver.plane(*orbit, heading)}, std::min(scan.accuracy, 1e-4) * 3);
  if (!tangent) return std::nullopt;
  return Sample{std::move(*orbit), std::move(*tangent), std::move(spectrum)};
}

Sample regrid(const Sample& sample, const Orbit& like) {
  Orbit orbit = regrid(sample.orbit, like);
  Vector tangent = regrid(sample.orbit, sample.tangent, orbit);
  return {std::move(orbit), std::move(tangent), sample.spectrum, sample.arclength, sample.searched};
}

Arc::Arc(const Sample& from, const Sample& to)
    : like_(to.orbit), length_(to.arclength - from.arclength), coefficients_(to.tangent.size(), 4) {
  const Sample first = regrid(from, to.orbit);
  const Vector start = coordinates(first.orbit);
  const Vector chord = coordinates(to.orbit) - start;
  coefficients_.col(0) = start;
  coefficients_.col(1) = length_ * first.tangent;
  coefficients_.col(2) = 3 * chord - length_ * (2 * first.tangent + to.tangent);
  coefficients_.col(3) = length_ * (first.tangent + to.tangent) - 2 * chord;
}

Orbit Arc::orbit(double fraction) const {
  return orbit_at(like_, coefficients_.lazyProduct(powers(fraction)));
}

Vector Arc::tangent(double fraction) const {
  return coefficients_.lazyProduct(Eigen::Vector4d(0, 1, 2 * fraction, 3 * fraction * fraction)) / length_;
}

double Arc::parameter(double fraction, int index) const {
  return coefficients_.row(parameter_place(like_, index)).dot(powers(fraction));
}

}  // namespace morphorod::continuation
