#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "dynamics/unfolding.hpp"
#include "morphorod/errors.hpp"
#include "search/find_cycle.hpp"
#include "search/onsets.hpp"
#include "steady/hopf.hpp"
#include "steady/modes.hpp"
#include "steady/newton_start.hpp"
#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/cycle_studies.hpp"
#include "studies/cycles/exploration_record.hpp"
#include "studies/cycles/scouts.hpp"

namespace morphorod::studies {
namespace {

using diagram::Exploration;
using diagram::Explorer;

class BranchJob final : public TracingJob {
 public:
  BranchJob(const Request& request, const continuation::Bounds& bounds, int generation,
            const parallel::Poll& poll)
      : subject_(request.subject()),
        generation_(generation),
        problem_({bounds}, request.count("segments"), [poll](const Solution&) { poll(); }),
        steady_problem_({bounds}, [poll](const Solution&) { poll(); }),
        explorer_(problem_, continuation_options(request), &steady_problem_) {}

  const Explorer& explorer() const { return explorer_; }

  continuation::Tracer tracer(const continuation::Trace& trace) const override {
    return explorer_.tracer(trace.samples.front().solution, generation_);
  }
  bool examines(const continuation::Stretch& stretch) const override { return !stretch.events.empty(); }
  io::Record examine(const continuation::Stretch& stretch) const override {
    return findings_record(subject_, explorer_.examine(stretch, generation_));
  }

 private:
  const Subject& subject_;
  int generation_;
  periodic::CycleProblem problem_;
  steady::SteadyProblem steady_problem_;
  Explorer explorer_;
};

/// Sees that each open branch has a scout, and no other.
void assign_scouts(Scouts& scouts, Exploration& exploration) {
  std::vector<int> needed;
  for (diagram::ExploredBranch& branch : exploration.branches) {
    if (branch.closed) continue;
    if (!branch.scout)
      branch.scout = scouts.send(branch.trace, {{"generation", std::int64_t{branch.generation}}});
    needed.push_back(*branch.scout);
  }
  scouts.recall_all_but(needed);
}

class BranchStudy final : public Study {
 public:
  explicit BranchStudy(const Request& request) : request_(request), subject_(request.subject()) {
    const auto implied = implied_interval(request);
    if ((request.intervals.size() != 1 && !implied) || !request.axes.empty()) {
      const auto drives = subject_.drives();
      throw InputError(fmt::format(
          "branch needs one interval, such as --{} 0:100, and single numbers for the other parameters",
          subject_.parameters[drives.empty() ? 0 : drives.front()].name));
    }
    name_ = implied ? implied->parameter : request.intervals.begin()->first;
    range_ = implied ? Range{implied->from, implied->to} : request.intervals.begin()->second;
    bounds_ = bounds_of(request, name_, range_);
    if (const double value = request.parameters[bounds_.parameter];
        request.start() && !bounds_.contains(value))
      throw InputError(fmt::format("the stored start has {} = {:g}, outside the interval", name_, value));
  }

  std::size_t count() const override { return 1; }
  io::Row describe(std::size_t /*task*/) const override { return {{"parameter", name_}}; }

  bool has_errands() const override { return true; }
  parallel::Errand errand(const io::Record& input, const parallel::Poll& poll) const override {
    const auto generation = static_cast<int>(io::integer(input.attributes, "generation"));
    return tracing_errand(subject_, input, std::make_shared<BranchJob>(request_, bounds_, generation, poll));
  }

  io::Record run(std::size_t /*task*/, parallel::TaskContext& context) override {
    // The explorer changes its work only after a step's last solve, so any solve may save it.
    Exploration exploration;
    const auto save_if_due = [&] {
      if (exploration.branches.empty()) return context.stop_if_asked();
      if (context.save_due()) context.save(exploration_record(subject_, exploration, name_));
    };
    const BranchJob job(request_, bounds_, 0, save_if_due);
    const Explorer& explorer = job.explorer();
    const bool resumes = context.saved() && context.saved()->groups.contains("checkpoint");
    exploration = resumes ? exploration_in(subject_, *context.saved()) : begin(explorer, context);
    Scouts scouts(subject_, *this, context, save_if_due);
    while (!exploration.finished()) {
      save_if_due();
      assign_scouts(scouts, exploration);
      show_progress(exploration, context);
      diagram::ExploredBranch& branch = exploration.branches[exploration.current()];
      if (branch.trace.finished()) {
        explorer.close(exploration);
      } else if (const auto found = scouts.advance(branch.scout.value(), branch.trace)) {
        explorer.record(exploration, findings_in(subject_, *found));
      }
    }
    scouts.monitor_times();
    io::Record result = exploration_record(subject_, exploration, name_);
    for (std::size_t i = 0; i < exploration.branches.size(); ++i) {
      if (!exploration.branches[i].trace.failed()) continue;
      context.save(result);
      throw SolverError(fmt::format("branch {} {}", i, io::text(result.tables["branches"][i], "end")));
    }
    return result;
  }

  io::Report report(const io::ResultFile& result) const override {
    const io::Table points = result.table("points");
    io::Table branches = result.table("branches");
    std::vector<io::Table> samples(branches.size());
    for (io::Row& row : result.table("samples"))
      samples.at(io::integer(row, "branch_id")).push_back(std::move(row));
    std::vector<std::string> shown = mean_names(subject_);
    shown.insert(shown.begin(), {name_, "period"});
    shown.emplace_back("stable");
    for (std::size_t i = 0; i < branches.size(); ++i) {
      const io::Row& last = samples[i].back();
      io::set(branches[i], "samples", static_cast<std::int64_t>(samples[i].size()));
      branches[i] = branches[i] + io::select(last, shown);
    }
    io::Report report;
    report.json["points"] = io::Json::array(points);
    report.json["branches"] = io::Json::array(branches);
    io::Table named = points;
    for (io::Row& row : named) io::set(row, "name", solution_name(row));
    shown.insert(shown.begin(), {"branch_id", "branch", "samples"});
    shown.emplace_back("end");
    report.sections = {{"Bifurcations", io::select(named, {"branch_id", "branch", "type", name_, "error",
                                                           "period", "criticality", "leaves_plane", "name"})},
                       {"Branches, each with its last sample", io::select(branches, shown)}};
    return report;
  }

 private:
  bool is_drive() const { return subject_.parameters[bounds_.parameter].drive; }
  Point point_at(double value) const {
    Point point = request_.parameters;
    point[bounds_.parameter] = value;
    return point;
  }

  /// The stretches in which to seek a first Hopf point. A drive is searched outward from zero.
  std::vector<Range> searches() const {
    if (!is_drive()) return {range_};
    const double nearest = std::clamp(0.0, bounds_.lower, bounds_.upper);
    std::vector<Range> ranges;
    for (const double end : {bounds_.upper, bounds_.lower}) {
      if (end != nearest) ranges.push_back({nearest, end});
    }
    return ranges;
  }

  Exploration begin(const Explorer& explorer, parallel::TaskContext& context) const {
    Exploration exploration;
    SearchOptions options = search_options(request_, context);
    options.progress = [&](double /*share*/, const std::string& activity) { context.progress(0, activity); };
    if (request_.start()) {
      add_stored_start(explorer, exploration, options);
      return exploration;
    }
    // Where the steady state is unstable as the search begins, the first branch was born outside the
    // interval.
    const auto ranges = searches();
    const Point first = point_at(ranges.front().from);
    const Point last = point_at(ranges.front().to);
    if (!subject_.why_no_rest(last).empty() && add_cycle_start(explorer, exploration, last, options))
      return exploration;
    const auto growing = instability(subject_, first, request_.motion());
    if (growing && add_cycle_start(explorer, exploration, first, options)) return exploration;
    std::vector<search::Onset> onsets;
    for (const Range& range : ranges) {
      const auto onset =
          first_onset(subject_, first, request_.motion(), {bounds_.parameter, range.from, range.to},
                      search::Wanted::first, options.tolerance, options.poll);
      if (onset) onsets.push_back(*onset);
    }
    const auto is_steady = [](const search::Onset& onset) { return onset.type != BifurcationType::hopf; };
    if (!leaves_planes() &&
        ((growing && growing->frequency == 0) || std::ranges::any_of(onsets, is_steady))) {
      const std::string plane = subject_.planes_of(request_.motion(), first).front();
      explorer.add_start(exploration, subject_.steady_state(first, plane, {bounds_}), Direction::both);
      return exploration;
    }
    for (const search::Onset& onset : onsets) add_hopf_start(explorer, exploration, onset);
    for (const Range& range : ranges) {
      if (exploration.branches.empty()) add_cycle_start(explorer, exploration, point_at(range.to), options);
    }
    if (exploration.branches.empty()) {
      throw InputError(fmt::format("there is no Hopf point and no such cycle for {} between {:g} and {:g}",
                                   name_, range_.from, range_.to));
    }
    return exploration;
  }

  bool leaves_planes() const {
    return !request_.motion().empty() && std::ranges::count(subject_.planes, request_.motion()) == 0;
  }

  void add_stored_start(const Explorer& explorer, Exploration& exploration,
                        const SearchOptions& options) const {
    const std::string& way = request_.text("direction");
    const Direction direction =
        way == "both" ? Direction::both : (way == "up" ? Direction::up : Direction::down);
    const Orbit stored = stored_orbit(request_);
    const Solution start =
        stored.span == 0 ? steady::find_steady_state(
                               with_parameters(dynamics::solution_of(stored), request_.parameters), {bounds_})
                         : with_units(carry_orbit(subject_, stored, request_.parameters, options), {bounds_});
    const auto frequency = start.steady() ? critical_frequency(start) : std::nullopt;
    if (!frequency) return explorer.add_start(exploration, start, direction);
    explorer.add_hopf_start(exploration,
                            steady::refine_hopf_point(start, *frequency, bounds_, options.tolerance));
  }

  /// That of a steady state which is a Hopf point, as far as a stored one can be.
  std::optional<double> critical_frequency(const Solution& state) const {
    constexpr double tolerances_from_axis = 10;
    for (const auto& mode : steady::modes_at(state, moments_of(state, 1).front(), Block::own)) {
      if (std::abs(mode.value.real()) <
          tolerances_from_axis * request_.number("tolerance") * mode.value.imag())
        return mode.value.imag();
    }
    return std::nullopt;
  }

  void add_hopf_start(const Explorer& explorer, Exploration& exploration, const search::Onset& onset) const {
    if (onset.type != BifurcationType::hopf) return;
    std::optional<periodic::Wave> wave;
    if (!request_.motion().empty() && onset.model->unconfined())
      wave = leaves_planes() ? periodic::Wave::rotating : periodic::Wave::standing;
    explorer.add_hopf_start(exploration, onset, wave);
  }

  /// False if there is no cycle at this point.
  bool add_cycle_start(const Explorer& explorer, Exploration& exploration, const Point& point,
                       const SearchOptions& options) const {
    const std::string wanted = request_.motion();
    for (const std::string& plane : wanted.empty() ? subject_.planes_of("", point) : std::vector{wanted}) {
      const std::string motion = wanted.empty() ? subject_.motion_from(plane, point) : wanted;
      try {
        explorer.add_start(exploration, with_units(find_orbit(subject_, point, motion, options), {bounds_}),
                           Direction::both);
        return true;
      } catch (const search::NoCycle&) {
        continue;  // the next plane, or another kind of start
      }
    }
    return false;
  }

  void show_progress(const Exploration& exploration, parallel::TaskContext& context) const {
    const auto& branches = exploration.branches;
    const std::size_t index = exploration.current();
    const auto& samples = branches[index].trace.samples;
    const double first = samples.front().solution.parameters[bounds_.parameter];
    const double value = samples.back().solution.parameters[bounds_.parameter];
    const double room = (value > first ? bounds_.upper : bounds_.lower) - first;
    const double share = room != 0 ? std::clamp((value - first) / room, 0.0, 1.0) : 1;
    context.progress((static_cast<double>(index) + share) / static_cast<double>(branches.size()),
                     fmt::format("branch {} at {} = {:.5g}", index, name_, value));
  }

  const Request& request_;
  const Subject& subject_;
  std::string name_;
  Range range_;
  continuation::Bounds bounds_;
};

}  // namespace

continuation::Bounds bounds_of(const Request& request, const std::string& parameter, const Range& range) {
  return {request.subject().index(parameter), std::min(range.from, range.to), std::max(range.from, range.to)};
}

std::unique_ptr<Study> make_branch_study(const Request& request) {
  return std::make_unique<BranchStudy>(request);
}

}  // namespace morphorod::studies
