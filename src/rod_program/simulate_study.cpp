#include "rod_program/simulate_study.hpp"

#include <fmt/format.h>

#include <cmath>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "rod_program/simulate_log.hpp"
#include "rod_program/simulate_report.hpp"
#include "simulation/stable_cycle.hpp"
#include "studies/nonlinear/regime_record.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::rod_program {

using namespace studies;

namespace {

using simulation::Outcome;
using simulation::Problem;
using simulation::Schedule;
using simulation::Simulation;

constexpr double most_forcing_periods = 1e7;
constexpr long steps_per_progress = 256;

/// One task: a simulation from its start or its checkpoint to the end time.
class Run {
 public:
  Run(const Request& request, Problem problem, std::string name, const std::optional<io::Record>& saved)
      : request_(request),
        problem_(std::move(problem)),
        name_(std::move(name)),
        exponents_(request),
        log_(problem_.parameters, request.number("until"), request.count("frames")),
        simulation_(saved ? log_.restore(problem_, saved->groups.at("runs").groups.at(name_)) : started()) {
    if (!saved) log_.observe(simulation_);
    if (saved)
      exponents_.resume(saved->groups.at("runs").groups.at(name_).groups.at("checkpoint"),
                        simulation_.model(), simulation_.time());
  }

  io::Record finish(parallel::TaskContext& context) {
    try {
      advance(context);
      return finished_record();
    } catch (const SolverError&) {
      context.save(unfinished_record());
      throw;
    }
  }

 private:
  Simulation started() const {
    const simulation::Disturbance disturbance{rod::motion_named(request_.text("disturbance")),
                                              request_.number("amplitude")};
    if (!request_.start()) return {problem_, disturbed_start(problem_, disturbance)};
    return {problem_, disturbed_start(problem_, disturbance, as_rod_state(stored_state(request_)))};
  }

  void advance(parallel::TaskContext& context) {
    const double until = request_.number("until");
    simulation::CycleWatch watch(problem_, until);
    for (long steps = 0; simulation_.time() < until; ++steps) {
      if (const auto cycle = exponents_.wanted() ? std::nullopt : watch.observe(simulation_)) {
        const double periods = std::floor((until - simulation_.time()) / cycle->period());
        simulation_ =
            log_.skip(problem_, simulation_, *cycle, periods - simulation::CycleWatch::closing_periods);
      }
      simulation_.step(until);
      log_.observe(simulation_);
      if (exponents_.wanted()) {
        const dynamics::Integrator& integrator = simulation_.integrator();
        exponents_.follow(integrator, {simulation_.model(), rod::to_vector(problem_.parameters),
                                       dynamics::mapped(integrator.state())});
      }
      if (steps % steps_per_progress == 0) {
        context.progress(simulation_.time() / until, fmt::format("time {:.4g}", simulation_.time()));
      }
      if (context.save_due()) context.save(unfinished_record());
    }
  }

  regimes::Verdict verdict_on(const Outcome& outcome) const {
    if (outcome.periodic() || outcome.reached == simulation::Reached::rest)
      return regimes::regular_verdict(outcome.periodic() ? outcome.period : 0, exponents_.found());
    const double half = simulation_.time() / 2;
    regimes::Signal signal;
    if (problem_.schedule.steady_since(simulation_.time()).value_or(INFINITY) <= half) {
      for (const auto& sample : simulation_.track().samples()) {
        if (sample.time < half) continue;
        signal.times.push_back(sample.time);
        signal.values.push_back(regimes::blend(sample.tip));
      }
    }
    const rod::RodModel& model = *simulation_.model();
    const bool turns =
        !model.unconfined() && !model.symmetries(rod::to_vector(problem_.parameters)).rotation_pairs.empty();
    return irregular_verdict(signal, exponents_.found(),
                             (problem_.schedule.period() ? 0 : 1) + (turns ? 1 : 0));
  }

  io::Record record(const Outcome& outcome, const regimes::Verdict& verdict, io::Record run) const {
    io::Record result;
    store_exponents(verdict, name_, result);
    result.tables["simulations"] = {parameter_row(request_.subject(), rod::to_vector(problem_.parameters)) +
                                    outcome_row(outcome) + propulsion_row({}) + verdict_row(verdict) +
                                    io::Row{{"snaps", simulation_.snaps().count},
                                            {"time", simulation_.time()},
                                            {"skipped", log_.skipped()},
                                            {"run", name_}}};
    result.groups["runs"].groups[name_] = std::move(run);
    return result;
  }

  io::Record unfinished_record() const {
    io::Record run = log_.record(problem_, simulation_);
    run.groups["checkpoint"] = log_.checkpoint(simulation_);
    exponents_.save_in(run.groups["checkpoint"]);
    return record(unsettled(simulation_.track()), {}, std::move(run));
  }

  io::Record finished_record() {
    const Outcome outcome = simulation_.outcome();
    io::Record run = log_.record(problem_, simulation_);
    // A stored orbit stands for a motion in the constant field chi along z.
    const auto equivalent = problem_.axial_equivalent(request_.number("until"));
    const bool is_orbit = outcome.periodic() && equivalent && equivalent->chi == problem_.parameters.chi;
    if (const auto orbit = is_orbit ? simulation_.orbit(outcome) : std::nullopt) {
      io::Record& stored = run.groups["orbit"] = orbit_record(request_.subject(), *orbit);
      if (request_.count("frames") > 0) stored.groups["shapes"] = shapes_record(request_.subject(), *orbit);
    }
    io::Record result = record(outcome, verdict_on(outcome), std::move(run));
    // This takes the simulation beyond its end, so it comes last.
    for (const auto& [name, value] : propulsion_row(log_.passage().propulsion(simulation_, outcome)))
      io::set(result.tables["simulations"].front(), name, value);
    return result;
  }

  const Request& request_;
  Problem problem_;
  std::string name_;
  RequestedExponents exponents_;
  SimulationLog log_;
  Simulation simulation_;
};

class SimulateStudy final : public Study {
 public:
  explicit SimulateStudy(const Request& request)
      : request_(request), schedule_(Schedule::parse(request.text("field_schedule"))) {
    require_no_interval(request);
    const bool leaves_z = request.settings.arrays.at("field_direction").values != std::vector{0.0, 0.0, 1.0};
    const auto is_set = [&](const char* name) {
      return request.varies(name) || request.parameters[rod::parameter_index(name)] != 0;
    };
    if (leaves_z && (is_set("tilt") || is_set("base")))
      throw InputError("--field-direction is for a clamped rod with no tilt; use --tilt and --azimuth alone");
    if (!(request.number("until") > 0)) throw InputError("simulate needs an end time: give --until");
    if (request.number("until") >
        most_forcing_periods * schedule_.period().value_or(request.number("until"))) {
      throw InputError(
          fmt::format("the field would go through more than {:g} periods", most_forcing_periods));
    }
  }

  std::size_t count() const override { return request_.point_count(); }
  io::Row describe(std::size_t task) const override {
    return parameter_row(request_.subject(), request_.point(task));
  }

  io::Record run(std::size_t task, parallel::TaskContext& context) override {
    const auto& direction = request_.settings.arrays.at("field_direction").values;
    const Problem problem{rod::from_vector(request_.point(task)),
                          {direction.at(0), direction.at(1), direction.at(2)},
                          schedule_,
                          request_.number("tolerance")};
    rod::validate(problem.strongest());
    return Run(request_, problem, fmt::format("run{}", task), context.saved()).finish(context);
  }

  io::Report report(const io::ResultFile& result) const override {
    return simulation_report(request_, result.table("simulations"), result.table("lyapunov"));
  }

 private:
  const Request& request_;
  Schedule schedule_;
};

}  // namespace

std::unique_ptr<Study> make_simulate_study(const Request& request) {
  return std::make_unique<SimulateStudy>(request);
}

}  // namespace morphorod::rod_program
