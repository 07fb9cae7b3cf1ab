// The balances of force, torque and energy of a rod in 3D with every load, from its shapes in the laboratory.

#include <gtest/gtest.h>

#include "dynamics/eigen.hpp"

#include <Eigen/Geometry>

#include "rod/parameters.hpp"
#include "simulation/bending.hpp"
#include "simulation/passage.hpp"

namespace morphorod::simulation {
namespace {

using Eigen::Vector3d;

Vector3d vector_of(const rod::Vector3& vector) {
  return {vector[0], vector[1], vector[2]};
}

/// What the fluid and the loads do to the rod, and the sizes that these sums are judged by.
struct Sums {
  Vector3d drag = Vector3d::Zero(), force = Vector3d::Zero(), torque = Vector3d::Zero();
  double size_of_drag = 0, dissipation = 0, power_of_loads = 0;
};

class Balance : public testing::TestWithParam<std::tuple<double, double>> {
 protected:
  void SetUp() override {
    passage.observe(simulation);
    while (simulation.time() < 0.3) {
      simulation.step(10);
      passage.observe(simulation);
    }
    const double step = simulation.time() - simulation.integrator().previous_time();
    time = simulation.time() - step / 2;
    offset = step / 10;
  }

  std::vector<rod::Section> shape_at(double when) const {
    return rod::shape(*simulation.model(), simulation.state_at(when).values, 20,
                      passage.pose_at(simulation, when));
  }

  Sums sums() const {
    const auto before = shape_at(time - offset), now = shape_at(time), after = shape_at(time + offset);
    Sums total;
    for (std::size_t i = 0; i < now.size(); ++i) {
      const bool is_tip = i + 1 == now.size();
      const double length = (now[is_tip ? i : i + 1].arclength - now[i == 0 ? 0 : i - 1].arclength) / 2;
      const auto director = [&](int axis) { return vector_of(now[i].directors.at(axis)); };
      const Vector3d velocity = (vector_of(after[i].position) - vector_of(before[i].position)) / (2 * offset);
      const double spin =
          (vector_of(after[i].directors[0]) - vector_of(before[i].directors[0])).dot(director(1)) /
          (2 * offset);
      Vector3d drag = Vector3d::Zero();
      for (int axis = 0; axis < 3; ++axis)
        drag -= length * rod.drag.at(axis) * velocity.dot(director(axis)) * director(axis);
      const Vector3d load = -(length * rod.distributed + (is_tip ? rod.follower : 0)) * director(2) -
                            length * rod.weight * Vector3d::UnitZ();
      total.drag += drag;
      total.force += drag + load;
      total.torque += (vector_of(now[i].position) - vector_of(now[0].position)).cross(drag + load) -
                      length * rod.spin_resistance * spin * director(2);
      total.size_of_drag += drag.norm();
      total.dissipation += length * rod.spin_resistance * spin * spin - drag.dot(velocity);
      total.power_of_loads += load.dot(velocity);
    }
    return total;
  }

  /// The integral of M . du/dt.
  double power_of_moments() const {
    const rod::RodModel& model = *simulation.model();
    const auto state = simulation.state_at(time).values, rate = this->rate();
    double total = 0;
    for (int cell = 0; cell < model.mesh().cells(); ++cell) {
      for (int stage = 0; stage < rod::stages; ++stage) {
        for (int i = 0; i < 3; ++i) {
          const int place = place_of(cell, static_cast<rod::StateField>(i), stage);
          const double kappa = i < 2 ? state[place + 3 * rod::stages] : 0;
          total += model.mesh().width(cell) * rod::gauss().weights.at(stage) * rod.stiffness.at(i) *
                   (state[place] - kappa - rod.natural.at(i)) * rate[place];
        }
      }
    }
    return total;
  }

  std::vector<double> rate() const {
    auto result = simulation.state_at(time + offset).values;
    const auto before = simulation.state_at(time - offset).values;
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = (result[i] - before[i]) / (2 * offset);
    return result;
  }

  static constexpr double allowed = 1e-3;  // the trapezoidal rule along the rod
  const rod::Coefficients rod{RodParameters{.chi = 60,
                                            .follower = 2,
                                            .distributed = 3,
                                            .weight = std::get<1>(GetParam()),
                                            .natural_x = 0.7,
                                            .natural_y = -0.4,
                                            .natural_twist = 1.2,
                                            .tilt = 20,
                                            .azimuth = 50,
                                            .spin_drag = 100,
                                            .base = std::get<0>(GetParam())}};
  const Problem problem{rod, {0, 0, 1}, {}, 1e-7};
  Simulation simulation{problem, disturbed_start(problem, {.amplitude = 0.2})};
  Passage passage{rod, 0};
  double time = 0, offset = 0;
};

TEST_P(Balance, HoldsForForceTorqueAndEnergy) {
  const Sums total = sums();
  EXPECT_EQ(total.force.norm() < allowed * total.size_of_drag, rod.base == free_base);
  EXPECT_EQ(total.torque.norm() < allowed * total.size_of_drag, rod.base != clamped_base);
  EXPECT_NEAR(total.power_of_loads - power_of_moments(), total.dissipation, allowed * total.dissipation);

  const auto state = simulation.state_at(time).values, rates = rate(), parameters = rod::to_vector(rod);
  const rod::Reading reading = reading_of(*simulation.model(), {time, state, rates, parameters});
  const Vector3d on_fluid =
      vector_of(passage.pose_at(simulation, time).in_laboratory(reading.reactions.on_fluid));
  EXPECT_NEAR(reading.power / rod.beta1, total.dissipation, allowed * total.dissipation);
  EXPECT_LT((on_fluid + total.drag).norm(), allowed * total.size_of_drag);
  EXPECT_NEAR(vector_of(reading.reactions.force).norm(), total.force.norm(), allowed * total.size_of_drag);
}

INSTANTIATE_TEST_SUITE_P(Bases, Balance,
                         testing::Combine(testing::Values(clamped_base, pinned_base, free_base),
                                          testing::Values(0.0, 4.0)));

}  // namespace
}  // namespace morphorod::simulation
