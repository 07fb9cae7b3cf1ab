#pragma once

#include <string>

#include "dynamics/solution.hpp"
#include "morphorod/family.hpp"
#include "rod/voyage.hpp"

namespace morphorod::motions {

/// Of a cycle or a steady state of the rod. A jointed rod that may head any way has its mean d1 along x.
rod::Propulsion propulsion_of(const dynamics::Solution& solution);
/// As columns of a table.
std::vector<std::string> propulsion_names();
std::vector<double> values_of(const rod::Propulsion& propulsion);

/// `Subject::shapes`, with the base where the motion takes it.
std::vector<Shape> shapes_along_path(const Orbit& orbit, const std::vector<double>& times);

}  // namespace morphorod::motions
