#pragma once

#include "rod/voyage.hpp"
#include "simulation/simulation.hpp"

namespace morphorod::simulation {

/// The way that a simulation has taken its base, and the impulse that it has given to the fluid.
class Passage {
 public:
  /// The means of a motion that is not periodic are taken from `mean_from` on.
  Passage(const RodParameters& parameters, double mean_from)
      : parameters_(parameters), mean_from_(mean_from) {}

  /// Call it before the first step and after each one.
  void observe(const Simulation& simulation);
  /// At a time within the last step.
  rod::Pose pose_at(const Simulation& simulation, double time) const;

  /// What the motion that was reached achieves. A periodic one is run for one more period.
  rod::Propulsion propulsion(Simulation& simulation, const Outcome& outcome) const;

  std::vector<double> saved() const;
  void restore(ConstView numbers);

 private:
  /// Calls `visit` with each number that is saved.
  static void for_each_number(auto& passage, auto&& visit);

  RodParameters parameters_;
  double mean_from_;
  rod::Pose pose_, previous_pose_;
  double time_ = NAN, previous_time_ = NAN;
  // From the first sample after `mean_from_` to the last one.
  double first_time_ = NAN, last_time_ = NAN;
  rod::Vector3 first_position_{}, last_force_{}, impulse_{};
};

}  // namespace morphorod::simulation
