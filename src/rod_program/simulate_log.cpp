#include "rod_program/simulate_log.hpp"

#include <algorithm>
#include <cmath>

#include "motions/rod_subject.hpp"
#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::rod_program {

using namespace studies;
using motions::rod_subject;

namespace {

using simulation::Problem;
using simulation::RodState;
using simulation::Sample;
using simulation::Simulation;

constexpr std::size_t most_overview_rows = 16384;
/// The end of a series is never thinned.
constexpr std::size_t closing_rows = 4096;

/// Calls `visit` with each number of a sample.
template <class Visit>
void for_each_number(Sample& sample, Visit&& visit) {
  visit(sample.time);
  visit(sample.power);
  for (auto& coordinate : sample.tip) visit(coordinate);
  // The standard lets a complex number be read as an array of its two parts.
  for (auto& moment : sample.signature) {
    for (auto& part : reinterpret_cast<double(&)[2]>(moment)) visit(part);
  }
}

io::Array to_array(const std::vector<Sample>& samples) {
  std::vector<double> values;
  for (Sample sample : samples) for_each_number(sample, [&](double number) { values.push_back(number); });
  return {{values.size()}, std::move(values)};
}

std::vector<Sample> samples_in(const io::Array& array) {
  std::vector<Sample> samples;
  for (std::size_t next = 0; next < array.values.size();) {
    for_each_number(samples.emplace_back(), [&](double& number) { number = array.values.at(next++); });
  }
  return samples;
}

}  // namespace

RodState as_rod_state(const Solution& state) {
  return {std::dynamic_pointer_cast<const rod::RodModel>(state.model), dynamics::to_std(state.states)};
}

double SimulationLog::frame_time(std::size_t frame) const {
  if (frame + 1 == frame_count_) return until_;
  return until_ * static_cast<double>(frame) / static_cast<double>(frame_count_ - 1);
}

void SimulationLog::observe(const Simulation& simulation) {
  passage_.observe(simulation);
  while (frames_.size() < frame_count_ && frame_time(frames_.size()) <= simulation.time()) {
    poses_.push_back(passage_.pose_at(simulation, frame_time(frames_.size())));
    frames_.push_back(simulation.state_at(frame_time(frames_.size())));
  }
  const auto& samples = simulation.track().samples();
  if (samples.empty() || samples.back().time != simulation.time() || samples_seen_++ % stride_ != 0) return;
  add_to_overview(samples.back());
}

void SimulationLog::add_to_overview(const Sample& sample) {
  if (overview_.size() == most_overview_rows) {
    for (std::size_t i = 0; 2 * i < overview_.size(); ++i) overview_[i] = overview_[2 * i];
    overview_.resize(most_overview_rows / 2);
    stride_ *= 2;
  }
  overview_.push_back(sample);
}

Simulation SimulationLog::skip(const Problem& problem, const Simulation& simulation, const Orbit& cycle,
                               double periods) {
  const double begin = simulation.time(), end = begin + periods * cycle.period();
  const auto phase_at = [&](double time) { return std::fmod(time - begin, cycle.period()); };
  while (frames_.size() < frame_count_ && frame_time(frames_.size()) <= end) {
    poses_.push_back(passage_.pose_at(simulation, begin));
    frames_.push_back({simulation.model(), cycle.state_at(phase_at(frame_time(frames_.size())))});
  }
  std::vector<Sample> lap;
  for (int step = 0; step < cycle.steps(); ++step) {
    const double time = cycle.period() * step / cycle.steps();
    lap.push_back(simulation::sample_of(*simulation.model(),
                                        {time, cycle.state(step), cycle.rate_at(time), cycle.parameters}));
  }
  for (std::int64_t step = stride_; step < static_cast<std::int64_t>(periods) * cycle.steps();
       step += stride_) {
    Sample sample = lap[step % cycle.steps()];
    sample.time = begin + cycle.period() * static_cast<double>(step) / cycle.steps();
    add_to_overview(sample);
  }
  skipped_ += end - begin;
  const ConstView state = cycle.state(0);
  return {problem,
          {simulation.model(), {state.begin(), state.end()}},
          {end, simulation.largest_size(), simulation.snaps(), {}}};
}

std::vector<std::vector<double>> SimulationLog::frames_on_present_mesh(const Simulation& simulation) const {
  std::vector<std::vector<double>> states;
  for (const RodState& frame : frames_) states.push_back(moved_to(simulation.model(), frame).values);
  return states;
}

io::Table SimulationLog::series(const Problem& problem, const Simulation& simulation) const {
  io::Table rows;
  const auto add = [&](const Sample& sample) {
    rows.push_back({{"time", sample.time},
                    {"tip_x", sample.tip[0]},
                    {"tip_y", sample.tip[1]},
                    {"tip_z", sample.tip[2]},
                    {"power", sample.power},
                    {"field", problem.parameters.chi * problem.schedule(sample.time)}});
  };
  const std::span<const Sample> recent = simulation.track().samples();
  if (recent.empty()) return rows;
  const auto closing = recent.last(std::min(closing_rows, recent.size()));
  for (const Sample& sample : overview_) {
    if (sample.time < closing.front().time) add(sample);
  }
  for (const Sample& sample : closing) add(sample);
  if (simulation.time() == until_ && closing.back().time < until_) add(simulation.sample());
  return rows;
}

io::Record SimulationLog::record(const Problem& problem, const Simulation& simulation) const {
  io::Record run;
  run.attributes = model_row(rod_subject(), *simulation.model(), rod::to_vector(problem.parameters)) +
                   io::Row{{"time", simulation.time()}};
  const RodState state = simulation.state();
  run.arrays["state"] = {{state.values.size()}, state.values};
  run.tables["series"] = series(problem, simulation);
  if (!frames_.empty()) {
    std::vector<double> times;
    std::vector<Shape> shapes;
    for (const auto& state_then : frames_on_present_mesh(simulation)) {
      shapes.push_back(
          shape_in_pose(*simulation.model(), state_then, problem.parameters, poses_[times.size()]));
      times.push_back(frame_time(times.size()));
    }
    run.groups["shapes"] = shapes_record(times, shapes);
  }
  return run;
}

io::Record SimulationLog::checkpoint(const Simulation& simulation) const {
  std::vector<double> frames;
  for (const auto& state : frames_on_present_mesh(simulation)) {
    frames.insert(frames.end(), state.begin(), state.end());
  }
  std::vector<double> poses;
  for (const auto& [position, directors] : poses_) {
    for (const rod::Vector3& vector : {position, directors[0], directors[1], directors[2]})
      poses.insert(poses.end(), vector.begin(), vector.end());
  }
  const std::vector<double> passage = passage_.saved();
  io::Record saved;
  saved.attributes = {{"largest_size", simulation.largest_size()},
                      {"snaps", simulation.snaps().count},
                      {"last_snap", simulation.snaps().last_time},
                      {"retardation", simulation.snaps().retardation},
                      {"stride", stride_},
                      {"samples_seen", samples_seen_},
                      {"skipped", skipped_}};
  saved.arrays = {{"track", to_array(simulation.track().samples())},
                  {"overview", to_array(overview_)},
                  {"frames", {{frames.size()}, frames}},
                  {"poses", {{poses.size()}, poses}},
                  {"passage", {{passage.size()}, passage}}};
  return saved;
}

Simulation SimulationLog::restore(const Problem& problem, const io::Record& run) {
  const RodState stored = as_rod_state(state_in(rod_subject(), run.attributes, run.arrays.at("state")));
  rod::RodModel::Design design = stored.model->design();
  design.drive = problem.drive();
  const auto model = rod::RodModel::make(design);

  const io::Record& saved = run.groups.at("checkpoint");
  stride_ = io::integer(saved.attributes, "stride");
  samples_seen_ = io::integer(saved.attributes, "samples_seen");
  overview_ = samples_in(saved.arrays.at("overview"));
  const std::size_t size = stored.values.size();
  for (ConstView rest = saved.arrays.at("frames").values; rest.size() >= size; rest = rest.subspan(size)) {
    frames_.push_back({model, {rest.data(), rest.data() + size}});
  }

  Simulation::Past past{io::number(run.attributes, "time"),
                        io::number(saved.attributes, "largest_size"),
                        {io::integer(saved.attributes, "snaps"), io::number(saved.attributes, "last_snap")},
                        {}};
  // The checkpoints of the first release have none of these, and their rods are clamped.
  poses_.resize(frames_.size());
  if (saved.arrays.contains("passage")) {
    passage_.restore(saved.arrays.at("passage").values);
    std::size_t next = 0;
    for (auto& [position, directors] : poses_) {
      for (rod::Vector3* vector : {&position, &directors[0], &directors[1], &directors[2]}) {
        for (double& number : *vector) number = saved.arrays.at("poses").values.at(next++);
      }
    }
  }
  if (io::find(saved.attributes, "skipped") != nullptr) skipped_ = io::number(saved.attributes, "skipped");
  if (io::find(saved.attributes, "retardation") != nullptr)
    past.snaps.retardation = io::number(saved.attributes, "retardation");
  for (const Sample& sample : samples_in(saved.arrays.at("track"))) past.track.add(sample);
  return {problem, {model, stored.values}, std::move(past)};
}

}  // namespace morphorod::rod_program
