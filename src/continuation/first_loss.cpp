#include "continuation/first_loss.hpp"

#include "morphorod/errors.hpp"

namespace morphorod::continuation {

std::optional<Event> trace_to_first_loss(OrbitSolver& solver, const Scan& scan, Trace& trace) {
  Tracer tracer(solver, scan);
  while (!trace.ended()) {
    tracer.advance(trace);
    for (Event& event : tracer.search(trace)) {
      if (event.loses_stability()) return std::move(event);
    }
  }
  if (trace.ending == Ending::failure || trace.ending == Ending::point_limit) {
    throw SolverError("the branch " + trace.reason);
  }
  return std::nullopt;
}

}  // namespace morphorod::continuation
