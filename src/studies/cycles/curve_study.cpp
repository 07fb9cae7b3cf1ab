// `follow`, and `threshold` over an interval: bifurcations as curves in two parameters.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/step.hpp"
#include "dynamics/unfolding.hpp"
#include "morphorod/errors.hpp"
#include "periodic/cycles.hpp"
#include "search/threshold.hpp"
#include "steady/newton_start.hpp"
#include "studies/cycles/curve_record.hpp"
#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/cycle_studies.hpp"

namespace morphorod::studies {
namespace {

using continuation::Bounds;

class CurveStudy : public Study {
 public:
  std::size_t count() const override { return 1; }
  io::Row describe(std::size_t /*task*/) const override {
    return {{"parameters", name_in(free_[0]) + " and " + name_in(free_[1])}};
  }

  io::Record run(std::size_t /*task*/, parallel::TaskContext& context) override {
    // The follower changes its work only after a step's last solve, so any solve may save it.
    CurveWork work;
    bool may_save = false;
    const auto save_if_due = [&] {
      if (!may_save) return context.stop_if_asked();
      if (context.save_due()) context.save(curve_record(subject_, work, true));
    };
    const auto poll = [&](const Solution& /*solution*/) { save_if_due(); };
    const periodic::CycleProblem surface(free_, request_.count("segments"), poll);
    const steady::SteadyProblem steady_surface(free_, poll);
    const curves::CurveFollower of_cycles(surface, continuation_options(request_)),
        of_states(steady_surface, continuation_options(request_));
    if (context.saved() && context.saved()->groups.contains("checkpoint"))
      work = curve_work_in(subject_, *context.saved(), of_cycles);
    may_save = true;
    const auto following = [&] { return !work.curves.empty() && !work.curves.back().finished(); };
    while (following() || work.starts_used < start_count()) {
      show_progress(work, surface, context);
      if (following()) {
        (work.curves.back().halves[0].points.front().cycle ? of_cycles : of_states)
            .advance(work.curves.back());
        continue;
      }
      const auto point = start(work.starts_used, save_if_due);
      if (point && !is_known(work, *point))
        work.curves.push_back((point->cycle ? of_cycles : of_states).start(solution_at(*point), point->type));
      ++work.starts_used;
    }
    if (work.curves.empty()) throw InputError("the first cycle loses stability nowhere in these intervals");
    io::Record result = curve_record(subject_, work, false);
    for (const auto& curve : work.curves) {
      for (const auto& half : curve.halves) {
        if (!half.trace.failed()) continue;
        context.save(result);
        throw SolverError("a curve " + half.trace.end_words());
      }
    }
    return result;
  }

  io::Report report(const io::ResultFile& result) const override {
    const io::Table points = result.table("curves");
    const io::Table ends = result.table("curve_ends");
    io::Report report;
    report.json["points"] = io::Json::array(points);
    report.json["curves"] = io::Json::array(ends);
    report.sections = {
        {"Points along the curves", io::select(points, {"curve_id", "branch", "type", name_in(free_[1]),
                                                        name_in(free_[0]), "error", "period"})},
        {"Where they end", ends}};
    const io::Table special = result.table("codimension_two");
    report.json["codimension_two"] = io::Json::array(special);
    if (!special.empty()) {
      report.sections.push_back(
          {"Points of codimension two", io::select(special, {"curve_id", "type", "other", name_in(free_[1]),
                                                             name_in(free_[0]), "error", "period"})});
    }
    return report;
  }

 protected:
  /// The error that is reported belongs to the first of `free`.
  CurveStudy(const Request& request, std::vector<Bounds> free)
      : request_(request), subject_(request.subject()), free_(std::move(free)) {
    if (free_.size() != 2 || !request.axes.empty()) {
      throw InputError(
          "a curve needs two intervals, each of the form A:B, and single numbers for the other parameters");
    }
  }

  virtual std::size_t start_count() const = 0;
  /// A bifurcation within the bounds, if this start has one.
  virtual std::optional<Bifurcation> start(std::size_t index, const std::function<void()>& poll) const = 0;

  const std::string& name_in(const Bounds& bounds) const {
    return subject_.parameters[bounds.parameter].name;
  }

  const Request& request_;
  const Subject& subject_;
  std::vector<Bounds> free_;

 private:
  /// A half of a curve is as far along as the second parameter is towards the bound that it heads for.
  void show_progress(CurveWork& work, const continuation::Problem& surface,
                     parallel::TaskContext& context) const {
    double done = static_cast<double>(work.starts_used);
    std::string activity = "seeking a start";
    if (!work.curves.empty() && !work.curves.back().finished()) {
      const auto& samples = work.curves.back().current().trace.samples;
      const Bounds& bounds = free_[1];
      const double first = samples.front().solution.parameters[bounds.parameter];
      const double gone = samples.back().solution.parameters[bounds.parameter] - first;
      const double share = gone == 0 ? 0 : gone / ((gone > 0 ? bounds.upper : bounds.lower) - first);
      done += (std::clamp(share, 0.0, 1.0) + (work.curves.back().halves[0].closed ? 1 : 0)) / 2 - 1;
      activity = fmt::format("curve {} at {}", work.curves.size() - 1,
                             describe_place(surface, samples.back().solution));
    }
    context.progress(done / static_cast<double>(start_count()), activity);
  }

  bool is_known(const CurveWork& work, const Bifurcation& point) const {
    return std::ranges::any_of(work.curves,
                               [&](const auto& each) { return curves::lies_on(each.curve(), point, free_); });
  }

  Solution solution_at(const Bifurcation& point) const {
    const Orbit orbit = cycle_at(point).orbit;
    if (point.type == BifurcationType::pitchfork && orbit.model->unconfined() &&
        !unfolded(dynamics::solution_of(orbit), free_).model->unconfined())
      throw InputError(
          "these parameters break the mirror that a pitchfork needs, so it has no curve in them");
    if (point.cycle) return with_curve_units(periodic::prepared(orbit, free_), free_);
    return with_curve_units(steady::with_steady_units(dynamics::solution_of(orbit), free_), free_);
  }
};

/// The intervals, the drive's first.
std::vector<Bounds> free_parameters(const Request& request, std::map<std::string, Range> intervals,
                                    const std::string& drive) {
  std::vector<Bounds> free;
  for (const auto& [name, range] : intervals)
    free.insert(name == drive ? free.begin() : free.end(), bounds_of(request, name, range));
  return free;
}

/// The first drive that has an interval, if any has.
std::string first_drive(const Request& request) {
  for (const int drive : request.subject().drives()) {
    if (const std::string& name = request.subject().parameters[drive].name; request.intervals.contains(name))
      return name;
  }
  return {};
}

class FollowStudy final : public CurveStudy {
 public:
  explicit FollowStudy(const Request& request)
      : CurveStudy(request, free_parameters(request, request.intervals, first_drive(request))) {
    if (!request.start())
      throw InputError("follow needs a located bifurcation, such as --from branch.h5:pitchfork1");
  }

 private:
  std::size_t start_count() const override { return 1; }

  std::optional<Bifurcation> start(std::size_t /*index*/,
                                   const std::function<void()>& /*poll*/) const override {
    const input::StoredStart from = request_.start().value();
    const io::ResultFile file(from.file);
    // Unless one is named, a bifurcation of cycles comes before one of steady states.
    for (const std::string column : {"orbit", "state"}) {
      for (const char* table : {"points", "curves"}) {
        for (const io::Row& row : file.table(table)) {
          const std::string name = io::find(row, column) != nullptr ? io::text(row, column) : "";
          if (name.empty() || (!from.orbit.empty() && name != from.orbit)) continue;
          const io::Record solution = file.record(column + "s/" + name);
          Bifurcation point = bifurcation_in(subject_, row, &solution);
          require_inside(point);
          return point;
        }
      }
    }
    throw InputError(fmt::format("{} holds no bifurcation to follow{}", from.file,
                                 from.orbit.empty() ? "" : " named '" + from.orbit + "'"));
  }

  void require_inside(const Bifurcation& point) const {
    const Point& wanted = request_.parameters;
    for (int index = 0; index < static_cast<int>(wanted.size()); ++index) {
      const auto free =
          std::find_if(free_.begin(), free_.end(), [&](const Bounds& b) { return b.parameter == index; });
      const double value = point.parameters[index];
      if (free != free_.end() ? free->contains(value) : value == wanted[index]) continue;
      throw InputError(fmt::format("the stored {} has {} = {:g}, which the request does not include",
                                   name_of(point.type), subject_.parameters[index].name, value));
    }
  }
};

/// One curve need not stay the first loss of stability, so thresholds are sought afresh across the interval.
class ThresholdCurveStudy final : public CurveStudy {
 public:
  ThresholdCurveStudy(const Request& request, const Interval& drive)
      : CurveStudy(request, free_parameters(request, with_drive(request.intervals, drive), drive.parameter)),
        drive_(drive) {}

 private:
  static std::map<std::string, Range> with_drive(std::map<std::string, Range> intervals,
                                                 const Interval& drive) {
    intervals[drive.parameter] = {drive.from, drive.to};
    return intervals;
  }

  std::size_t start_count() const override { return 5; }

  std::optional<Bifurcation> start(std::size_t index, const std::function<void()>& poll) const override {
    Point point = request_.parameters;
    point[free_[1].parameter] = std::lerp(
        free_[1].upper, free_[1].lower, static_cast<double>(index) / static_cast<double>(start_count() - 1));
    const SearchOptions options{std::max(request_.number("tolerance"), 1e-3),
                                request_.count("segments"),
                                poll,
                                {},
                                request_.count("max_points")};
    const auto threshold =
        search::ThresholdSearch(subject_, drive_, request_.motion(), options).from_nothing(point).threshold;
    const auto& loss = threshold.loss;
    if (!loss || !loss->cycle || !free_[0].contains(loss->parameters[free_[0].parameter]))
      return std::nullopt;
    return loss;
  }

  Interval drive_;
};

}  // namespace

std::unique_ptr<Study> make_follow_study(const Request& request) {
  return std::make_unique<FollowStudy>(request);
}

std::unique_ptr<Study> make_threshold_curve_study(const Request& request) {
  return std::make_unique<ThresholdCurveStudy>(request, drive_of(request));
}

}  // namespace morphorod::studies
