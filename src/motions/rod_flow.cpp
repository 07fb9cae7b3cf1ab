#include "motions/rod_flow.hpp"

#include <cmath>
#include <numbers>

#include "dynamics/differences.hpp"
#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "simulation/bending.hpp"
#include "simulation/simulation.hpp"

namespace morphorod::motions {
namespace {

using dynamics::Solution;
using namespace simulation;

/// Enough for a period that has doubled three times.
constexpr std::size_t most_recurrences = 8;
/// They are sought over so many samples, some 20 oscillations.
constexpr std::size_t remembered_samples = 1000;
/// A track needs a few samples to interpolate.
constexpr std::size_t least_samples = 16;
/// A cycle that needs a turn to close must do so this many times better with it.
constexpr double gain_of_turn = 3;
/// The waves of a seeded bend, in each direction.
constexpr int bend_waves = 4;

RodState balanced(const Solution& start, const RodParameters& parameters) {
  const rod::RodModel& model = rod::rod_of(*start.model);
  rod::RodModel::Design design = model.design();
  design.curvature_scale = rod::typical_wavenumber(parameters);
  // The tolerance of a cycle may have asked for far more cells than a simulation needs; it adds them if it
  // does.
  design.mesh = {std::min(model.mesh().cells(), 2 * rod::starting_mesh(parameters).cells()),
                 model.mesh().grading()};
  RodState state =
      moved_to(rod::RodModel::make(design), {model.on(model.mesh()), dynamics::to_std(start.states)});
  balance_twist(parameters, state);
  return state;
}

class RodFlow final : public search::Flow {
 public:
  RodFlow(const Solution& start, double time, double tolerance)
      : parameters_(start.parameters),
        simulation_({rod::from_vector(parameters_), {0, 0, 1}, {}, tolerance},
                    balanced(start, rod::from_vector(parameters_)), {time, 0, {}, {}}),
        is_round_(!start.model->unconfined() &&
                  !start.model->symmetries(parameters_).rotation_pairs.empty()) {}

  void step(double limit) override { simulation_.step(limit); }
  const dynamics::Integrator& integrator() const override { return simulation_.integrator(); }
  Solution now() const override {
    return {simulation_.model(), parameters_, dynamics::mapped(integrator().state())};
  }
  bool has_jumped_since(double time) const override {
    return simulation_.snaps().count > 0 && simulation_.snaps().last_time > time;
  }

  std::vector<search::Recurrence> recurrences() const override {
    const Track& track = simulation_.track();
    const std::size_t count = track.samples().size();
    std::vector<search::Recurrence> found;
    if (count < least_samples) return found;
    const double depth = track.end_time() - track.samples()[count - std::min(count, remembered_samples)].time;
    for (const bool turned : {false, true}) {
      if (turned && !is_round_) break;
      for (const Return& back : returns(track, {turned, {}}, track.end_time(), depth, most_recurrences))
        found.push_back(
            {back.lag, (turned ? gain_of_turn : 1) * back.mismatch / back.reach, {0, turned, back.angle}});
    }
    return found;
  }

 private:
  std::vector<double> parameters_;
  Simulation simulation_;
  bool is_round_;
};

}  // namespace

std::unique_ptr<search::Flow> rod_flow(const Solution& start, double time, double tolerance) {
  return std::make_unique<RodFlow>(start, time, tolerance);
}

dynamics::Vector seeded_bend(const Solution& state, unsigned seed) {
  using enum rod::StateField;
  const rod::Mesh& mesh = rod::rod_of(*state.model).mesh();
  const dynamics::Vector shares = dynamics::irregular_vector(2 * Eigen::Index{bend_waves}, seed + 1);
  // Seeds take turns to favour each plane.
  const std::array favour{seed % 3 == 1 ? 0.3 : 1, seed % 3 == 2 ? 0.3 : 1};
  dynamics::Vector bend = dynamics::Vector::Zero(state.states.rows());
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int stage = 0; stage < rod::stages; ++stage) {
      for (int i = 0; i < shares.size(); ++i) {
        const int axis = i / bend_waves;
        const double wave = favour[axis] * shares[i] *
                            std::cos(std::numbers::pi * (i % bend_waves + 0.5) * mesh.point(cell, stage));
        for (const auto field : {axis == 0 ? u1 : u2, axis == 0 ? kappa1 : kappa2})
          bend[place_of(cell, field, stage)] += wave;
      }
    }
  }
  return bend;
}

}  // namespace morphorod::motions
