#pragma once

#include <string>
#include <vector>

#include "continuation/locate.hpp"

namespace morphorod::continuation {

enum class Ending { none, bound, hopf, junction, loop, point_limit, instability, failure };

/// A branch as far as it has been followed. This is all the state that the tracing has.
struct Trace {
  std::vector<Sample> samples;
  double step = 0.06;
  Ending ending = Ending::none;
  std::string reason;
  /// At a Hopf point or a junction, the parameter at which the branch would arrive.
  double arrival = 0;

  bool ended() const { return ending != Ending::none; }
};

/// A crossing, located on the resolution of the scan.
struct Event {
  CriticalOrbit critical;
  double arclength;
  int unstable_before;

  bool loses_stability() const { return unstable_before == 0; }
};

/// Pseudo-arclength continuation in the solver's one free parameter.
class Tracer {
 public:
  Tracer(OrbitSolver& solver, const Scan& scan)
      : solver_(solver), scan_(scan), bounds_(solver.free().front()) {}

  /// Adds a sample, or ends the trace, or both.
  void advance(Trace& trace);

  /// Searches the newest stretches for crossings, adding samples where one might hide. In order along the
  /// branch.
  std::vector<Event> search(Trace& trace);

 private:
  /// Below this step the multipliers no longer limit it: where two collide, they move like a square root.
  static constexpr double shortest_spectral_step = 2e-3;

  std::optional<Sample> attempt_step(Trace& trace, const Sample& base, double step);
  void stop_at_bound(Trace& trace);
  void stop_if_retracing(Trace& trace);
  bool insert_sample(Trace& trace, double arclength);
  std::optional<double> place_to_look(const Trace& trace) const;

  OrbitSolver& solver_;
  Scan scan_;
  Bounds bounds_;
};

}  // namespace morphorod::continuation
