#include "motions/propulsion.hpp"

#include "dynamics/orbit_sampler.hpp"
#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "rod/state_places.hpp"

namespace morphorod::motions {
namespace {

using dynamics::entries;
using dynamics::Solution;
using rod::Pose;
using rod::Reading;

/// Simpson's steps in one of an orbit's. A mean over a period needs no more; a pose that is integrated does.
constexpr int parts_if_clamped = 1, parts_if_jointed = 2;
/// And between two frames of a picture.
constexpr int parts_between_frames = 2;

/// A reading's vectors, each with a field of the state that a mirror turns in the same way.
template <class Visit>
void for_each_component(Reading& reading, Visit visit) {
  using enum rod::Place::Field;
  auto& [base, reactions, power, pace] = reading;
  const std::array vectors{std::pair(&base.lean, lean),
                           std::pair(&base.across, across),
                           std::pair(&base.angular_velocity, angular_velocity),
                           std::pair(&base.velocity, velocity),
                           std::pair(&reactions.on_fluid, velocity),
                           std::pair(&reactions.force, velocity),
                           std::pair(&reactions.moment, strain)};
  for (const auto& [vector, field] : vectors) {
    for (int i = 0; i < 3; ++i) visit(vector->at(i), rod::Place{field, i, 1});
  }
}

/// A reading at a whole step, as numbers, with the power last.
class StepReadings {
 public:
  explicit StepReadings(const Solution& orbit)
      : orbit_(orbit), sampler_(orbit), model_(rod::rod_of(*orbit.model)) {
    const dynamics::Matrix rates = sampler_.rates(0, orbit.steps());
    for (int step = 0; step < orbit.steps(); ++step)
      in_span_.push_back(read(orbit.states.col(step), rates.col(step)));
  }

  dynamics::Vector operator()(int step) const {
    const int steps = orbit_.steps(), within = (step % steps + steps) % steps;
    Reading reading = step != within && orbit_.closure.drifts
                          ? read(sampler_.window(step, 1), sampler_.rates(step, 1))
                          : in_span_[within];
    const unsigned reflections =
        orbit_.closure.drifts || (step - within) / steps % 2 == 0 ? 0 : orbit_.closure.reflections;
    std::vector<rod::Reflection> mirrors;
    for (const auto mirror : {rod::mirror_x, rod::mirror_y, rod::half_turn}) {
      if (reflections != 0 && (reflections & model_.closure_bit(mirror)) != 0) mirrors.push_back(mirror);
    }
    std::vector<double> numbers;
    for_each_component(reading, [&](double value, const rod::Place& place) {
      for (const auto mirror : mirrors) value = place.is_reversed_by(mirror) ? -value : value;
      numbers.push_back(value);
    });
    numbers.push_back(reading.power);
    return dynamics::mapped(numbers);
  }

 private:
  Reading read(const dynamics::Vector& state, const dynamics::Vector& rate) const {
    return reading_of(model_, {0, entries(state), entries(rate), orbit_.parameters});
  }

  const Solution& orbit_;
  dynamics::OrbitSampler sampler_;
  const rod::RodModel& model_;
  std::vector<Reading> in_span_;
};

std::vector<Reading> readings_over_period(const Solution& orbit, int per_step) {
  const StepReadings at_steps(orbit);
  const dynamics::Matrix numbers =
      dynamics::between_steps(orbit.steps() * orbit.spans_per_period(), per_step, std::cref(at_steps));
  const dynamics::Clock clock = clock_of(orbit);
  std::vector<Reading> readings(numbers.cols());
  for (int i = 0; i < numbers.cols(); ++i) {
    const double* next = &numbers(0, i);
    for_each_component(readings[i], [&](double& value, const rod::Place& /*place*/) { value = *next++; });
    readings[i].power = *next;
    readings[i].pace = orbit.span / orbit.steps() * clock.pace(1.0 * i / per_step);
  }
  return readings;
}

struct Period {
  Pose start;
  rod::Voyage voyage;
};

Period one_period(const Solution& orbit) {
  const rod::RodModel& model = rod::rod_of(*orbit.model);
  const RodParameters parameters = rod::from_vector(orbit.parameters);
  const int parts = model.form().jointed ? parts_if_jointed : parts_if_clamped;
  const std::vector<Reading> readings = readings_over_period(orbit, 2 * parts);
  const auto from = [&](const Pose& start) {
    Period period{start, {parameters, start}};
    for (std::size_t i = 0; i + 2 < readings.size(); i += 2)
      period.voyage.add_step({readings[i], readings[i + 1], readings[i + 2]}, 1.0 / parts);
    return period;
  };
  const ConstView first = entries(orbit.states.col(0));
  const Pose start = pose_of(model, first, parameters);
  if (!model.form().jointed || model.form().oriented || model.motion() != Motion::spatial) return from(start);
  // The heading is found about z itself, and then goes with the field's tilt.
  const Pose leaning = leaning_pose(model, first);
  const double angle = -from(leaning).voyage.mean_heading();
  const auto& axes = leaning.directors;
  return from(start.turned({angle * axes[0][2], angle * axes[1][2], angle * axes[2][2]}));
}

}  // namespace

rod::Propulsion propulsion_of(const Solution& solution) {
  if (!solution.steady())
    return one_period(solution).voyage.propulsion(
        solution.closure.drifts ? solution.closure.angle * solution.spans_per_period() : 0);
  const rod::RodModel& model = rod::rod_of(*solution.model);
  const RodParameters parameters = rod::from_vector(solution.parameters);
  return steady_propulsion(parameters, pose_of(model, entries(solution.states), parameters),
                           reading_of(model, moments_of(solution, 1).front().at(solution.parameters)));
}

std::vector<std::string> propulsion_names() {
  return {"velocity_x", "velocity_y", "velocity_z", "force_x",    "force_y",
          "force_z",    "efficiency", "turn_rate",  "base_force", "base_moment"};
}

std::vector<double> values_of(const rod::Propulsion& propulsion) {
  const auto& [velocity, force, efficiency, turn_rate, base_force, base_moment] = propulsion;
  std::vector values{velocity[0], velocity[1], velocity[2], force[0],   force[1],
                     force[2],    efficiency,  turn_rate,   base_force, base_moment};
  for (double& value : values) value += 0.0;  // no negative zeros
  return values;
}

std::vector<Shape> shapes_along_path(const Orbit& orbit, const std::vector<double>& times) {
  const rod::RodModel& model = rod::rod_of(*orbit.model);
  const RodParameters parameters = rod::from_vector(orbit.parameters);
  const auto reading_at = [&](double time) { return Reading{model.base_of(orbit.state_at(time))}; };
  Pose pose = one_period(dynamics::solution_of(orbit)).start;
  std::vector<Shape> shapes;
  double time = 0;
  for (const double next : times) {
    const double step = (next - time) / parts_between_frames;
    for (int part = 0; part < parts_between_frames; ++part, time += step)
      pose = poses_in_step(pose, {reading_at(time), reading_at(time + step / 2), reading_at(time + step)},
                           step)[2];
    const std::vector<double> state = orbit.state_at(next);
    pose = pose_near(pose, model, state, parameters);
    shapes.push_back(shape_in_pose(model, state, parameters, pose));
  }
  return shapes;
}

}  // namespace morphorod::motions
