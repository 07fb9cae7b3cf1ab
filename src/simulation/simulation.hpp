#pragma once

#include "dynamics/integrator.hpp"
#include "morphorod/orbit.hpp"
#include "simulation/mesh_control.hpp"
#include "simulation/outcome.hpp"
#include "simulation/start.hpp"

namespace morphorod::simulation {

/// A rod moving in time, on a mesh and with steps that adapt to the problem's tolerance.
class Simulation {
 public:
  /// The jumps of the twist so far.
  struct Snaps {
    std::int64_t count = 0;
    double last_time = 0;
    /// Of the viscosity that takes the twist through them, or 0 while it has none; see viscous_twist.hpp.
    double retardation = 0;
  };

  /// What a simulation needs, besides its state, to go on after an interruption.
  struct Past {
    double time = 0;
    double largest_size = 0;
    Snaps snaps;
    Track track;
  };

  Simulation(const Problem& problem, const RodState& start);
  Simulation(Problem problem, const RodState& state, Past past);

  /// Takes one step that ends at `limit` or before; it may first move to another mesh.
  void step(double limit);

  double time() const { return integrator_.time(); }
  const std::shared_ptr<const rod::RodModel>& model() const { return model_; }
  const dynamics::Integrator& integrator() const { return integrator_; }
  RodState state() const;
  /// The state at a time within the last step.
  RodState state_at(double time) const { return {model_, integrator_.state_at(time)}; }
  Sample sample() const { return sample_of(*model_, integrator_.instant()); }
  const Track& track() const { return track_; }
  const Snaps& snaps() const { return snaps_; }
  double largest_size() const { return mesh_control_.largest_size(); }

  Outcome outcome() const;
  /// One more period of a periodic `outcome`, at equal steps; nothing if it is rigid, or the twist snaps.
  std::optional<Orbit> orbit(const Outcome& outcome) const;

 private:
  dynamics::Integrator started_integrator(double time, ConstView state) const;
  void move_to(const rod::Mesh& mesh);
  double suitable_retardation() const;
  void set_retardation(double retardation);
  bool races() const { return snaps_.retardation > 0 && steps_since_race_ == 0; }
  void advance(double limit);
  void watch_twist();
  void keep_spacing_of_samples();
  bool straight_rod_flutters() const;
  bool present_shape_is_unstable() const;
  Outcome with_rigid_motion(Outcome rest) const;

  Problem problem_;
  std::shared_ptr<const rod::RodModel> model_;
  double time_scale_;
  Snaps snaps_;
  dynamics::Integrator integrator_;
  MeshControl mesh_control_;
  Track track_;
  std::optional<double> next_retardation_;
  bool snapping_;
  long steps_since_race_ = 0;
  std::optional<rod::Mesh> next_mesh_;
  bool at_kink_ = false;
  double earliest_sample_ = 0;
  long steps_ = 0;
};

}  // namespace morphorod::simulation
