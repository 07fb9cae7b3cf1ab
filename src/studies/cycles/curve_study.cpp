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
#include "studies/cycles/scouts.hpp"

namespace morphorod::studies {
namespace {

using continuation::Bounds;

/// The solutions in two parameters, steady or periodic, and the follower of their curves.
struct Surface {
  Surface(const Request& request, const std::vector<Bounds>& free, bool steady, const parallel::Poll& poll)
      : problem(problem_of(request, free, steady, [poll](const Solution&) { poll(); })),
        follower(*problem, continuation_options(request)) {}

  std::unique_ptr<const continuation::Problem> problem;
  curves::CurveFollower follower;

 private:
  static std::unique_ptr<const continuation::Problem> problem_of(const Request& request,
                                                                 const std::vector<Bounds>& free, bool steady,
                                                                 const continuation::Problem::Poll& poll) {
    if (steady) return std::make_unique<steady::SteadyProblem>(free, poll);
    return std::make_unique<periodic::CycleProblem>(free, request.count("segments"), poll);
  }
};

class CurveJob final : public TracingJob {
 public:
  CurveJob(const Subject& subject, Surface surface, BifurcationType type)
      : subject_(subject), surface_(std::move(surface)), problem_(*surface_.problem, type) {}

  continuation::Tracer tracer(const continuation::Trace& /*trace*/) const override {
    return surface_.follower.tracer(problem_);
  }
  bool examines(const continuation::Stretch& /*stretch*/) const override { return true; }
  io::Record examine(const continuation::Stretch& stretch) const override {
    return piece_record(subject_, surface_.follower.examine(problem_, stretch));
  }

 private:
  const Subject& subject_;
  Surface surface_;
  curves::CurveProblem problem_;
};

/// One piece of work on the first unfinished half, while a scout traces the other.
void advance(const Subject& subject, Scouts& scouts, const curves::CurveFollower& follower,
             curves::CurveTrace& curve) {
  std::vector<int> needed;
  for (curves::CurveHalf& half : curve.halves) {
    if (half.closed) continue;
    const bool steady = half.trace.samples.front().solution.steady();
    if (!half.scout)
      half.scout = scouts.send(half.trace, {{"type", name_of(curve.type)}, {"steady", steady}});
    needed.push_back(*half.scout);
  }
  scouts.recall_all_but(needed);
  curves::CurveHalf& half = curve.current();
  if (half.trace.finished()) return follower.close(curve);
  if (const auto found = scouts.advance(half.scout.value(), half.trace))
    curves::CurveFollower::record(curve, piece_in(subject, *found));
}

class CurveStudy : public Study {
 public:
  std::size_t count() const override { return 1; }
  io::Row describe(std::size_t /*task*/) const override {
    return {{"parameters", name_in(free_[0]) + " and " + name_in(free_[1])}};
  }

  bool has_errands() const override { return true; }
  parallel::Errand errand(const io::Record& input, const parallel::Poll& poll) const override {
    const io::Row& terms = input.attributes;
    return tracing_errand(
        subject_, input,
        std::make_shared<CurveJob>(subject_, Surface(request_, free_, io::flag(terms, "steady"), poll),
                                   type_named(io::text(terms, "type"))));
  }

  io::Record run(std::size_t /*task*/, parallel::TaskContext& context) override {
    // The follower changes its work only after a step's last solve, so any solve may save it.
    CurveWork work;
    bool may_save = false;
    const auto save_if_due = [&] {
      if (!may_save) return context.stop_if_asked();
      if (context.save_due()) context.save(curve_record(subject_, work, true));
    };
    const Surface cycles(request_, free_, false, save_if_due), states(request_, free_, true, save_if_due);
    const auto follower_of = [&](const Bifurcation& point) -> const curves::CurveFollower& {
      return (point.cycle ? cycles : states).follower;
    };
    if (context.saved() && context.saved()->groups.contains("checkpoint"))
      work = curve_work_in(subject_, *context.saved(), cycles.follower);
    may_save = true;
    Scouts scouts(subject_, *this, context, save_if_due);
    const auto following = [&] { return !work.curves.empty() && !work.curves.back().finished(); };
    while (following() || work.starts_used < start_count()) {
      show_progress(work, *cycles.problem, context);
      if (following()) {
        save_if_due();
        advance(subject_, scouts, follower_of(work.curves.back().halves[0].points.front()),
                work.curves.back());
        continue;
      }
      scouts.recall_all_but({});
      const auto point = start(work.starts_used, save_if_due);
      if (point && !is_known(work, *point))
        work.curves.push_back(follower_of(*point).start(solution_at(*point), point->type));
      ++work.starts_used;
    }
    scouts.monitor_times();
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
