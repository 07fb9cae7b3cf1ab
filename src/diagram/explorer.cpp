#include "diagram/explorer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "continuation/monitor.hpp"
#include "continuation/step.hpp"
#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"
#include "periodic/normal_form.hpp"
#include "steady/hopf.hpp"

namespace morphorod::diagram {
namespace {

using namespace continuation;

/// Short enough for a smooth diagram.
constexpr double longest_step = 0.08;
/// The grid that verifies a sample is up to this many times as accurate as the scan's, and is the one
/// reported.
constexpr double verification_gain = 25;
constexpr double best_scan = 1e-7, worst_scan = 1e-3;
/// Two located points are the same if they agree within so many errors, and so many tolerances in the period.
constexpr double same_value = 10, same_period = 100;
/// A waiting branch begins where another one arrives if their signatures are this close.
constexpr double twin_value = 2e-3, twin_signature = 0.1;
/// A point with more unstable multipliers than `max_unstable` on both sides bears no branch that would be
/// followed, and such points come by the dozen. On a grid, where each takes seconds, this tolerance must do
/// for them.
constexpr double buried_tolerance = 1e-3;
/// A turn is the tip of a pitchfork only if a multiplier is this close to +1 there.
constexpr double tip_gap = 0.01;

Solution solution_at(const Bifurcation& point) {
  if (point.cycle) return dynamics::solution_of(point.cycle->orbit);
  return {point.steady_state->model, point.parameters, mapped(point.steady_state->state)};
}

}  // namespace

std::size_t Exploration::current() const {
  return std::find_if(branches.begin(), branches.end(),
                      [](const ExploredBranch& branch) { return !branch.closed; }) -
         branches.begin();
}

Diagram Exploration::diagram(int parameter) const {
  Diagram result;
  const auto shown = [](const Trace& trace) {
    return std::span(trace.samples).first(std::min(trace.searched, trace.samples.size()));
  };
  for (const ExploredBranch& branch : branches) {
    Branch& plain = result.branches.emplace_back();
    plain.parent = branch.parent;
    for (const Sample& sample : shown(branch.trace)) {
      if (sample.solution.steady()) {
        plain.steady_states.push_back(steady_state_of(sample.best(), sample.spectrum));
      } else {
        plain.cycles.push_back(cycle_of(sample.best(), sample.spectrum));
      }
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Bifurcation& point = points[i].bifurcation;
      if (point.branch == branch.parent && point.period == branch.origin_period &&
          point.parameters[parameter] == branch.origin_value)
        plain.origin = static_cast<int>(i);
    }
    plain.failed = branch.trace.failed();
    if (!branch.closed) continue;
    plain.end = branch.trace.end_words();
    plain.ending = branch.trace.ending;
  }
  for (ExploredPoint point : points) {
    const auto samples = shown(branches[point.bifurcation.branch].trace);
    point.bifurcation.cycles_before =
        static_cast<int>(std::count_if(samples.begin(), samples.end(), [&](const Sample& sample) {
          return sample.arclength < point.arclength;
        }));
    result.bifurcations.push_back(std::move(point.bifurcation));
  }
  return result;
}

Explorer::Explorer(const BranchProblem& problem, const ContinuationOptions& options,
                   const BranchProblem* steady_problem)
    : problem_(problem),
      steady_problem_(steady_problem),
      options_(options),
      scan_{.accuracy = std::clamp(verification_gain * options.tolerance, best_scan, worst_scan),
            .longest_step = longest_step,
            .max_points = options.max_points,
            .stops = options.stops},
      bounds_(problem.free().front()) {}

std::vector<Birth> Explorer::cycles_from(const HopfPoint& point, std::optional<periodic::Wave> only) const {
  const Solution state = steady::solution_of(point, problem_.free());
  check_jacobian(state);
  const bool double_hopf = point.model->unconfined() && steady::is_axisymmetric(state, problem_.free());
  std::vector<Birth> births;
  for (const auto wave : {periodic::Wave::standing, periodic::Wave::rotating}) {
    if ((only && wave != *only) || (wave == periodic::Wave::rotating && !double_hopf)) continue;
    births.push_back(
        depart(problem_, scan_, hopf_departure(state, point.frequency, wave), {}, point.destabilising));
  }
  return births;
}

std::vector<Birth> Explorer::births_at(const Located& located, const Bifurcation& point) const {
  const BranchProblem& problem = problem_of(located.point.solution);
  if (point.type != BifurcationType::hopf || steady_problem_ == nullptr)
    return switch_branch(problem, scan_, located, point.type);
  const Solution host = steady::host_of_critical_mode(located);
  const bool destabilising =
      located.slope * problem.parameter_part(located.point.solution, located.direction)[0] > 0;
  return cycles_from({host.model, host.parameters, dynamics::to_std(host.states),
                      2 * std::numbers::pi / point.period, point.error, destabilising},
                     std::nullopt);
}

void Explorer::add_hopf_start(Exploration& exploration, const HopfPoint& point,
                              std::optional<periodic::Wave> only) const {
  for (Birth& birth : cycles_from(point, only)) {
    Bifurcation start = as_bifurcation(point);
    start.criticality = birth.criticality;
    start.leaves_plane =
        point.model->unconfined() && !birth.trace.samples.front().solution.model->unconfined();
    start.branch = static_cast<int>(exploration.branches.size());
    exploration.points.push_back({std::move(start), 0});
    exploration.branches.push_back({std::move(birth.trace)});
  }
}

void Explorer::add_start(Exploration& exploration, const Solution& solution, Direction direction) const {
  const double value = solution.parameters[bounds_.parameter];
  const bool up = direction != Direction::down && (value < bounds_.upper || direction == Direction::up);
  const bool down = direction != Direction::up && (value > bounds_.lower || direction == Direction::down);
  Trace trace = start_from(problem_of(solution), scan_, solution, up);
  const ExploredBranch branch{.trace = trace, .origin_value = value, .origin_period = solution.period()};
  exploration.branches.push_back(branch);
  if (!up || !down) return;
  exploration.branches.push_back(branch);
  exploration.branches.back().trace.samples.front().tangent *= -1;
}

Tracer Explorer::tracer(const Solution& any_of_branch, int generation) const {
  Scan scan = scan_;
  if (generation > 0) scan.most_unstable = options_.max_unstable;
  return {problem_of(any_of_branch), scan};
}

void Explorer::advance(Exploration& exploration) const {
  ExploredBranch& branch = exploration.branches[exploration.current()];
  if (branch.trace.finished()) return close(exploration);
  std::vector<Finding> findings;
  tracer(branch.trace.samples.front().solution, branch.generation)
      .advance(branch.trace, [&](const Stretch& stretch) { findings = examine(stretch, branch.generation); });
  record(exploration, std::move(findings));
}

std::vector<Finding> Explorer::examine(const Stretch& stretch, int generation) const {
  if (stretch.events.empty()) return {};
  const Arc arc = stretch.arc();
  std::vector<Finding> findings;
  for (Located& located : tracer(stretch.from.solution, generation).locate_events(stretch, arc)) {
    const bool is_tip = located.event.kind == Event::Kind::turn;
    auto finding = finding_at(stretch, arc, std::move(located), generation);
    if (!finding) continue;
    finding->point.arclength = stretch.from.arclength +
                               arc.length() * std::clamp(finding->point.arclength / arc.length(), 1e-6, 1.0);
    if (is_tip) {
      // At the tip of a pitchfork this branch is the child, and is supercritical if the critical multiplier
      // is inside.
      const bool inside = !is_outside(nearest(stretch.from.spectrum.of(Block::own), 1));
      finding->point.bifurcation.criticality = inside ? Criticality::supercritical : Criticality::subcritical;
    }
    findings.push_back(std::move(*finding));
  }
  return findings;
}

std::optional<Finding> Explorer::finding_at(const Stretch& stretch, const Arc& arc, Located located,
                                            int generation) const {
  const bool is_buried = std::min(stretch.from.spectrum.unstable_count(),
                                  stretch.to.spectrum.unstable_count()) > options_.max_unstable &&
                         has_grid(stretch.from.solution);
  const BranchProblem& problem = problem_of(located.point.solution);
  if (located.event.kind == Event::Kind::turn) {
    const Multiplier critical = nearest(located.point.linearised->spectrum({}, Block::own).of(Block::own), 1);
    if (distance(critical, 1) > tip_gap)
      throw SolverError("the branch turns with no multiplier at +1, at " +
                        describe_place(problem_, located.point.solution));
  }
  located = refine_location(problem, arc, std::move(located),
                            is_buried ? std::max(options_.tolerance, buried_tolerance) : options_.tolerance);
  const Solution& solution = located.point.solution;
  const double value = solution.parameters[bounds_.parameter];
  const bool is_beyond = value < bounds_.lower - located.error || value > bounds_.upper + located.error;
  // A branch may leave the interval and return within a step, and what it meets there explains the rest of
  // it.
  if (is_beyond && stretch.is_at_end && !located.event.turns) return std::nullopt;

  const BifurcationType type = problem.classify(located);
  Bifurcation bifurcation = bifurcation_at(located, type);
  Finding finding{{std::move(bifurcation), located.arclength}};
  if (is_buried) return finding;
  // The normal form is cheaper than the start of a branch that would not be followed.
  const bool is_last = generation >= options_.depth;
  const bool breaks_symmetry = type == BifurcationType::pitchfork || type == BifurcationType::period_doubling;
  if (type == BifurcationType::torus || (is_last && breaks_symmetry && !solution.steady())) {
    finding.point.bifurcation.criticality =
        periodic::criticality_by_normal_form(solution, located.event.crossing.block, located.multiplier);
    if (is_last && finding.point.bifurcation.criticality != Criticality::unknown) return finding;
  }
  try {
    finding.births = births_at(located, finding.point.bifurcation);
  } catch (const SolverError& error) {
    // A branch that was not asked for leaves only its criticality unknown.
    monitor("{}", error.what());
    if (!is_last) finding.fault = error.what();
  }
  return finding;
}

bool Explorer::was_met_before(const Exploration& exploration, const Bifurcation& point) const {
  if (point.type != BifurcationType::branch_point) return false;
  const Trace& trace = exploration.branches[exploration.current()].trace;
  Solution here = solution_at(point);
  here.units = trace.samples[trace.searched - 1].solution.units;
  return std::ranges::any_of(exploration.points, [&](const ExploredPoint& earlier) {
    const Bifurcation& other = earlier.bifurcation;
    const bool same_kind = other.type == point.type || other.type == BifurcationType::pitchfork;
    if (!same_kind || std::abs(other.parameters[bounds_.parameter] - point.parameters[bounds_.parameter]) >
                          same_value * (point.error + other.error))
      return false;
    const Solution there = solution_at(other);
    return there.model->layout().unknowns_per_cell == here.model->layout().unknowns_per_cell &&
           (signature(there, here) - signature(here, here)).norm() <
               same_period * std::max(options_.tolerance, scan_.accuracy);
  });
}

void Explorer::record(Exploration& exploration, std::vector<Finding> findings) const {
  for (Finding& finding : findings) {
    if (!was_met_before(exploration, finding.point.bifurcation)) continue;
    finding.births.clear();
    finding.fault.clear();
    drop_waiting_twins(exploration, finding.point.bifurcation.parameters[bounds_.parameter]);
  }
  for (Finding& finding : findings) add_finding(exploration, std::move(finding));
}

void Explorer::add_finding(Exploration& exploration, Finding finding) const {
  const int index = static_cast<int>(exploration.current());
  Bifurcation& point = finding.point.bifurcation;
  const double value = point.parameters[bounds_.parameter];
  point.branch = index;
  if (!finding.fault.empty()) exploration.branches[index].trace.faults.push_back(finding.fault);
  const int generation = exploration.branches[index].generation + 1;
  for (Birth& birth : finding.births) {
    if (birth.criticality != Criticality::unknown) point.criticality = birth.criticality;
    if (generation > options_.depth ||
        birth.trace.samples.front().spectrum.unstable_count() > options_.max_unstable)
      continue;
    exploration.branches.push_back({std::move(birth.trace), index, generation, value, point.period});
  }
  const auto later =
      std::find_if(exploration.points.begin(), exploration.points.end(),
                   [&](const ExploredPoint& other) { return other.bifurcation.branch > index; });
  exploration.points.insert(later, std::move(finding.point));
}

void Explorer::close(Exploration& exploration) const {
  const std::size_t index = exploration.current();
  Trace& trace = exploration.branches[index].trace;
  const Sample& last = trace.samples.back();
  if (trace.ending == Ending::hopf) {
    Solution rest = last.best().at_rest(mean_state(last.best()));
    const double frequency = 2 * std::numbers::pi / last.best().period();
    rest.parameters[bounds_.parameter] = trace.arrival;
    try {
      const HopfPoint point = steady::refine_hopf_point(rest, frequency, bounds_, options_.tolerance);
      const bool orbits_above = last.tangent[parameter_place(last.solution, bounds_.parameter)] < 0;
      Finding finding{{as_bifurcation(point), last.arclength + 1}};
      finding.point.bifurcation.criticality = criticality_of(orbits_above, point.destabilising);
      add_finding(exploration, std::move(finding));
      drop_waiting_twins(exploration, trace.arrival);
    } catch (const SolverError& error) {
      trace.faults.emplace_back(error.what());
    }
  } else if (trace.ending == Ending::junction) {
    drop_waiting_twins(exploration, trace.arrival);
  } else if (trace.ending == Ending::loop) {
    drop_waiting_twins(exploration, exploration.branches[index].origin_value);
  }
  exploration.branches[index].closed = true;
}

void Explorer::drop_waiting_twins(Exploration& exploration, double value) const {
  auto& branches = exploration.branches;
  const auto arriving = branches.begin() + static_cast<std::ptrdiff_t>(exploration.current());
  const Trace& trace = arriving->trace;
  const Solution& here = trace.samples[std::min(trace.searched, trace.samples.size()) - 1].solution;
  const auto is_twin = [&](const ExploredBranch& other) {
    const Solution& first = other.trace.samples.front().solution;
    const bool same_form =
        first.steady() == here.steady() &&
        first.model->layout().unknowns_per_cell == here.model->layout().unknowns_per_cell &&
        first.closure.reflections == here.closure.reflections && first.closure.drifts == here.closure.drifts;
    return same_form &&
           std::abs(other.origin_value - value) < twin_value * parameter_scale(here, bounds_.parameter) &&
           (signature(first, here) - signature(here, here)).norm() < twin_signature + 2 * longest_step;
  };
  // A Hopf start has a point that names its branch, so none before it may go.
  const auto first_free = std::find_if(arriving + 1, branches.end(), [](const ExploredBranch& other) {
    return other.origin_period > 0 || other.trace.samples.front().solution.steady();
  });
  branches.erase(std::remove_if(first_free, branches.end(), is_twin), branches.end());
}

}  // namespace morphorod::diagram
