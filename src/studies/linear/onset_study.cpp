#include <fmt/format.h>

#include <algorithm>

#include "morphorod/errors.hpp"
#include "studies/linear/linear_studies.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::studies {
namespace {

using search::Onset;
using search::Side;

/// The curves of a task are numbered from its index times this.
constexpr std::int64_t curve_ids_per_task = 10000;

/// The intervals. The last is the one along which points are located: the first drive, if it is among them.
std::vector<Side> sides_of(const Request& request) {
  const Subject& subject = request.subject();
  std::vector<Side> sides;
  for (const auto& [name, range] : request.intervals) {
    if (range.from == range.to) throw InputError(fmt::format("the interval of {} is empty", name));
    sides.push_back({subject.index(name), range.from, range.to});
  }
  if (sides.size() > 2) {
    throw InputError(fmt::format(
        "onset takes one or two intervals, not {}; give the others as grids or lists", sides.size()));
  }
  if (sides.empty()) {
    const auto usual = implied_interval(request);
    if (!usual) throw InputError("onset needs an interval to search, of the form A:B");
    if (request.varies(usual->parameter)) {
      throw InputError(
          fmt::format("onset needs an interval to search, such as --{0} {1}:{2}, and {0} is a grid or a list",
                      usual->parameter, usual->from, usual->to));
    }
    sides.push_back({subject.index(usual->parameter), usual->from, usual->to});
  }
  const int drive = subject.drives().empty() ? -1 : subject.drives().front();
  std::ranges::sort(sides, {},
                    [&](const Side& side) { return std::pair(side.parameter == drive, side.parameter); });
  return sides;
}

/// A row for each curve: its plane, its length and its ends.
io::Table curve_summary(const io::Table& curves, const std::vector<std::string>& parameters) {
  io::Table summary;
  for (auto first = curves.begin(); first != curves.end();) {
    const auto end = std::find_if(first, curves.end(), [&](const io::Row& row) {
      return io::integer(row, "curve_id") != io::integer(*first, "curve_id");
    });
    io::Row& row = summary.emplace_back(io::select(*first, {"curve_id", "plane"}));
    row.emplace_back("points", static_cast<std::int64_t>(end - first));
    for (const auto& name : parameters) row.emplace_back("first_" + name, io::number(*first, name));
    for (const auto& name : parameters) row.emplace_back("last_" + name, io::number(*(end - 1), name));
    first = end;
  }
  return summary;
}

class OnsetStudy : public Study {
 public:
  explicit OnsetStudy(const Request& request)
      : request_(request),
        subject_(request.subject()),
        sides_(sides_of(request)),
        planes_(request.motion().empty() ? subject_.planes : std::vector{request.motion()}) {}

  std::size_t count() const override { return request_.point_count(); }

  io::Row describe(std::size_t task) const override {
    return io::select(parameter_row(subject_, request_.point(task)), axes_and(request_, {}));
  }

  io::Record run(std::size_t task, parallel::TaskContext& context) override {
    Point point = request_.point(task);
    const search::LinearAnalysis& analysis = chosen(request_, subject_.analysis(point, sides_));
    io::Record record;
    if (sides_.size() == 1) {
      add_points(analysis, point, context, record);
      return record;
    }
    record.tables["curves"] = curves(analysis, task, context);
    for (int line = 0; line < analysis.seed_lines(); ++line) {
      context.stop_if_asked();
      point[sides_[0].parameter] = subject_.along(sides_[0], line / (analysis.seed_lines() - 1.0));
      add_points(analysis, point, context, record);
    }
    return record;
  }

  io::Report report(const io::ResultFile& result) const override {
    std::vector<std::string> varied = axes_and(request_, {});
    for (const Side& side : sides_) varied.push_back(name_of(side));
    io::Table points, further;
    for (io::Row& row : result.table("points"))
      (io::flag(row, "boundary") ? points : further).push_back(std::move(row));
    const io::Table steady = result.table("steady_points");
    io::Report report;
    report.json["points"] = io::Json::array(points);
    report.json["further_points"] = io::Json::array(further);
    report.json["steady_points"] = io::Json::array(steady);
    if (sides_.size() == 2) {
      const io::Table rows = result.table("curves");
      report.json["curves"] = io::Json::array(rows);
      report.sections.push_back({"Neutral curves", curve_summary(rows, varied)});
    }
    const bool has_planes = !subject_.planes.front().empty();
    if (has_planes) varied.emplace_back("plane");
    varied.insert(varied.end(), {"type", "frequency", "error", "destabilising"});
    report.sections.push_back(
        {fmt::format("Hopf points at which {} stability changes", has_planes ? "a plane's" : "the"),
         io::select(points, varied)});
    report.sections.push_back({fmt::format("Further Hopf points, where another mode{} is unstable",
                                           has_planes ? " of the plane" : ""),
                               io::select(further, varied)});
    report.sections.push_back({"Where a real eigenvalue crosses", io::select(steady, varied)});
    if (points.empty() && further.empty()) {
      report.notes.push_back(fmt::format("No Hopf point lies between {} = {} and {}.", name_of(sides_.back()),
                                         sides_.back().from, sides_.back().to));
    }
    return report;
  }

 private:
  const std::string& name_of(const Side& side) const { return subject_.parameters[side.parameter].name; }

  void add_points(const search::LinearAnalysis& analysis, const Point& point, parallel::TaskContext& context,
                  io::Record& record) const {
    const Side& side = sides_.back();
    const auto onsets = analysis.onsets(point, planes_, side, search::Wanted::all,
                                        request_.number("tolerance"), [&](double share) {
                                          context.stop_if_asked();
                                          if (sides_.size() == 1)
                                            context.progress(share, "scanning the eigenvalues");
                                        });
    for (const Onset& onset : onsets) {
      const bool oscillates = onset.type == BifurcationType::hopf;
      const io::Row kind = oscillates ? io::Row{{"frequency", onset.frequency}}
                                      : io::Row{{"type", morphorod::name_of(onset.type)}};
      record.tables[oscillates ? "points" : "steady_points"].push_back(
          parameter_row(subject_, onset.parameters) +
          io::Row{{"plane", onset.plane}, {"parameter", name_of(side)}} + kind +
          io::Row{
              {"error", onset.error}, {"destabilising", onset.destabilising}, {"boundary", onset.boundary}});
    }
  }

  io::Table curves(const search::LinearAnalysis& analysis, std::size_t task,
                   parallel::TaskContext& context) const {
    io::Table table;
    std::int64_t id = static_cast<std::int64_t>(task) * curve_ids_per_task;
    for (std::size_t plane = 0; plane < planes_.size(); ++plane) {
      for (const auto& curve : analysis.neutral_curves(
               request_.point(task), planes_[plane], {sides_[0], sides_[1]}, request_.number("tolerance"),
               [&](double share) {
                 context.stop_if_asked();
                 context.progress((static_cast<double>(plane) + share) / static_cast<double>(planes_.size()),
                                  "following neutral curves");
               })) {
        for (const auto& point : curve) {
          table.push_back(
              io::Row{{"curve_id", id}, {"plane", planes_[plane]}} +
              parameter_row(subject_, point.parameters) +
              io::Row{{"frequency", point.frequency}, {"error", point.error}, {"boundary", point.boundary}});
        }
        ++id;
      }
    }
    return table;
  }

  const Request& request_;
  const Subject& subject_;
  std::vector<Side> sides_;
  std::vector<std::string> planes_;
};

}  // namespace

std::unique_ptr<Study> make_onset_study(const Request& request) {
  return std::make_unique<OnsetStudy>(request);
}

}  // namespace morphorod::studies
