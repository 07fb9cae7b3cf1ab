#pragma once

#include <vector>

#include "dynamics/solution.hpp"
#include "io/record.hpp"
#include "simulation/passage.hpp"

namespace morphorod::rod_program {

/// What a result keeps of the course of a simulation, in a size that does not grow with its length.
class SimulationLog {
 public:
  /// Keeps `frames` shapes at equal times from 0 to `until`.
  SimulationLog(const RodParameters& parameters, double until, int frames)
      : until_(until), frame_count_(frames), passage_(parameters, until / 2) {}

  const simulation::Passage& passage() const { return passage_; }

  /// Call it before the first step and after each one.
  void observe(const simulation::Simulation& simulation);

  /// Logs whole periods of a cycle that the simulation has reached, and returns it as it is after them.
  simulation::Simulation skip(const simulation::Problem& problem, const simulation::Simulation& simulation,
                              const Orbit& cycle, double periods);
  /// The time that was passed so.
  double skipped() const { return skipped_; }

  /// The group `runs/NAME`: the last state, the table `series` and the group `shapes`.
  io::Record record(const simulation::Problem& problem, const simulation::Simulation& simulation) const;

  /// The group `checkpoint` of an unfinished run.
  io::Record checkpoint(const simulation::Simulation& simulation) const;
  /// Takes up the log of a run with a checkpoint, and returns its simulation.
  simulation::Simulation restore(const simulation::Problem& problem, const io::Record& run);

 private:
  void add_to_overview(const simulation::Sample& sample);
  double frame_time(std::size_t frame) const;
  std::vector<std::vector<double>> frames_on_present_mesh(const simulation::Simulation& simulation) const;
  io::Table series(const simulation::Problem& problem, const simulation::Simulation& simulation) const;

  double until_;
  std::size_t frame_count_;
  simulation::Passage passage_;
  std::vector<simulation::RodState> frames_;
  std::vector<rod::Pose> poses_;              ///< of the frames
  std::vector<simulation::Sample> overview_;  ///< every `stride_`-th sample of the whole run
  std::int64_t stride_ = 1;
  std::int64_t samples_seen_ = 0;
  double skipped_ = 0;
};

simulation::RodState as_rod_state(const dynamics::Solution& state);

}  // namespace morphorod::rod_program
