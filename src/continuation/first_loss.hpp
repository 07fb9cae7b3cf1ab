#pragma once

#include <optional>

#include "continuation/tracer.hpp"

namespace morphorod::continuation {

/// Traces until the branch first passes from stable to unstable, or ends. SolverError if it ends in failure.
std::optional<Event> trace_to_first_loss(OrbitSolver& solver, const Scan& scan, Trace& trace);

}  // namespace morphorod::continuation
