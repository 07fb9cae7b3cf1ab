#pragma once

#include "simulation/simulation.hpp"

namespace morphorod::simulation {

/// The cycle on which a simulation is sure to stay, with its time 0 at the simulation's present. The motion
/// must repeat to the tolerance, and shooting on the same mesh must find a cycle right there, with all
/// multipliers well inside the circle.
class CycleWatch {
 public:
  /// Of so many periods at the end of a run, the outcome is judged as ever.
  static constexpr int closing_periods = 12;

  CycleWatch(const Problem& problem, double until) : problem_(problem), until_(until) {}

  /// Call it after each step. It looks now and then, while enough of the run is left to gain from it.
  std::optional<Orbit> observe(const Simulation& simulation);

 private:
  bool can_repeat(const Simulation& simulation) const;

  const Problem& problem_;
  double until_;
  long steps_ = 0, next_look_ = 0;
};

}  // namespace morphorod::simulation
