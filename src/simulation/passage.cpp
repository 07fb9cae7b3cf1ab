#include "simulation/passage.hpp"

#include "morphorod/errors.hpp"

namespace morphorod::simulation {
namespace {

using rod::Reading;

/// The rate in the middle of a step is a difference over this share of it.
constexpr double difference_share = 1e-2;

Reading reading_amid_step(const Simulation& simulation, double begin) {
  const dynamics::Integrator& integrator = simulation.integrator();
  const double middle = (begin + simulation.time()) / 2, offset = difference_share * (middle - begin);
  std::vector<double> rate = integrator.state_at(middle + offset);
  const std::vector<double> before = integrator.state_at(middle - offset);
  for (std::size_t i = 0; i < rate.size(); ++i) rate[i] = (rate[i] - before[i]) / (2 * offset);
  return reading_of(*simulation.model(),
                    {middle, integrator.state_at(middle), rate, integrator.instant().parameters});
}

}  // namespace

rod::Pose Passage::pose_at(const Simulation& simulation, double time) const {
  const rod::RodModel& model = *simulation.model();
  if (!model.form().jointed || !(time > previous_time_)) return previous_pose_;
  const auto reading_at = [&](double share) {
    return Reading{model.base_of(simulation.integrator().state_at(std::lerp(previous_time_, time, share)))};
  };
  const auto poses =
      poses_in_step(previous_pose_, {reading_at(0), reading_at(0.5), reading_at(1)}, time - previous_time_);
  return pose_near(poses[2], model, simulation.integrator().state_at(time), parameters_);
}

void Passage::observe(const Simulation& simulation) {
  const rod::RodModel& model = *simulation.model();
  if (std::isnan(time_)) pose_ = pose_of(model, simulation.integrator().state(), parameters_);
  previous_pose_ = pose_;
  previous_time_ = std::exchange(time_, simulation.time());
  pose_ = pose_at(simulation, time_);

  const auto& samples = simulation.track().samples();
  if (time_ < mean_from_ || samples.empty() || samples.back().time != time_) return;
  const rod::Vector3 force = pose_.in_laboratory(model.reactions(simulation.integrator().instant()).on_fluid);
  if (std::isnan(first_time_)) {
    first_time_ = last_time_ = time_;
    first_position_ = pose_.position;
  }
  for (int i = 0; i < 3; ++i) impulse_.at(i) += (time_ - last_time_) * (last_force_.at(i) + force.at(i)) / 2;
  last_force_ = force;
  last_time_ = time_;
}

rod::Propulsion Passage::propulsion(Simulation& simulation, const Outcome& outcome) const {
  const auto reading_now = [&] { return reading_of(*simulation.model(), simulation.integrator().instant()); };
  if (outcome.reached == Reached::rest || outcome.is_rigid) {
    // What is left of a motion that dies away is no result.
    Reading reading = reading_now();
    if (outcome.power == 0) reading = {{}, {{}, reading.reactions.force, reading.reactions.moment}};
    if (!outcome.is_rigid) reading.base.angular_velocity = {};
    return steady_propulsion(parameters_, pose_, reading);
  }
  if (outcome.periodic()) {
    rod::Voyage voyage(parameters_, pose_);
    Reading last = reading_now();
    for (const double end = simulation.time() + outcome.period; simulation.time() < end;) {
      const double begin = simulation.time();
      simulation.step(end);
      const Reading first = std::exchange(last, reading_now());
      voyage.add_step({first, reading_amid_step(simulation, begin), last}, simulation.time() - begin);
    }
    return voyage.propulsion(std::isnan(outcome.angle) ? 0 : outcome.angle);
  }
  rod::Propulsion result;
  if (outcome.reached != Reached::not_periodic || !(last_time_ > first_time_)) return result;
  for (int i = 0; i < 3; ++i) {
    result.velocity.at(i) = (pose_.position.at(i) - first_position_.at(i)) / (time_ - first_time_);
    result.force.at(i) = impulse_.at(i) / (last_time_ - first_time_);
  }
  result.efficiency = rod::efficiency_of(parameters_, result.velocity, outcome.power);
  return result;
}

void Passage::for_each_number(auto& passage, auto&& visit) {
  for (auto* number : {&passage.time_, &passage.first_time_, &passage.last_time_}) visit(*number);
  auto& [position, directors] = passage.pose_;
  for (auto* vector : {&position, &directors[0], &directors[1], &directors[2], &passage.first_position_,
                       &passage.last_force_, &passage.impulse_}) {
    for (auto& number : *vector) visit(number);
  }
}

std::vector<double> Passage::saved() const {
  std::vector<double> numbers;
  for_each_number(*this, [&](double number) { numbers.push_back(number); });
  return numbers;
}

void Passage::restore(ConstView numbers) {
  if (numbers.size() != saved().size())
    throw InputError("the checkpoint is damaged: its passage is incomplete");
  auto next = numbers.begin();
  for_each_number(*this, [&](double& number) { number = *next++; });
}

}  // namespace morphorod::simulation
