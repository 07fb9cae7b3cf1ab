#pragma once

#include <functional>
#include <vector>

#include "continuation/resolution.hpp"

namespace morphorod::continuation {

/// A number computed on one resolution, and the error wanted of it.
struct Quantity {
  double value = 0;
  double tolerance = 0;
};

/// Solves at the resolution that it is given, and keeps the solution.
using Level = std::function<std::vector<Quantity>(Resolution)>;

/// The resolution from which refinement is cheapest: one more level in time, and two in space, usually
/// suffice.
inline Orbit first_level(const Orbit& orbit, double tolerance) {
  return adapted(orbit, 2 * tolerance, 10 * tolerance);
}

/// Refines time and space in turn, beginning at the resolution of `start`, until every quantity meets its
/// tolerance. Returns their errors at the last level, as the sum of an estimate for each discretisation.
std::vector<double> refine(const Orbit& start, const Level& level);

}  // namespace morphorod::continuation
