#pragma once

#include <string>

#include "continuation/tracer.hpp"

namespace morphorod::continuation {

/// Adds a sample to the trace, or ends it, or both.
void take_step(const Problem& problem, const Scan& scan, Trace& trace);

/// The first free parameter's share of the sample's unit tangent.
double speed_of(const Problem& problem, const Sample& sample);

/// True if a multiplier has passed +1 between two samples of a branch although the parameter has not turned,
/// or the reverse.
bool has_branch_point_between(const Problem& problem, const Sample& from, const Sample& to);

/// "chi = 95.77", with every free parameter.
std::string describe_place(const Problem& problem, const Solution& solution);

}  // namespace morphorod::continuation
