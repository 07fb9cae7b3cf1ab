#include <fmt/format.h>

#include <cmath>

#include "morphorod/errors.hpp"
#include "parsing/text.hpp"
#include "search/threshold_sweep.hpp"
#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/cycle_studies.hpp"

namespace morphorod::studies {
namespace {

using search::Threshold;

std::string note_on(const Subject& subject, const Threshold& threshold) {
  if (!threshold.onset) return subject.planes.front().empty() ? "no oscillation" : "no flutter";
  if (!threshold.loss) return "stable throughout";
  return threshold.loss->type == BifurcationType::hopf ? "never stable" : "";
}

/// Consecutive values of the fastest axis, which one task solves together.
struct Stretch {
  std::size_t first = 0;
  std::size_t count = 1;
};

/// Runs of neighbouring values, cut into an even number of pieces so that two ranks share them evenly.
std::vector<Stretch> stretches_of(const Subject& subject, const Axis& axis) {
  constexpr std::size_t longest = 20;
  const int parameter = subject.index(axis.name);
  const auto& values = axis.values;
  std::vector<Stretch> stretches;
  for (std::size_t first = 0, end = 1; first < values.size(); first = end++) {
    while (end < values.size() && are_neighbours(subject, parameter, values[end - 1], values[end]) &&
           (values[end] > values[end - 1]) == (values[first + 1] > values[first])) {
      ++end;
    }
    const std::size_t count = end - first;
    // A few points gain nothing from each other.
    const std::size_t pieces =
        count < 6 ? count : (count <= longest ? 1 : 2 * ((count + 2 * longest - 1) / (2 * longest)));
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      stretches.push_back(
          {first + piece * count / pieces, (piece + 1) * count / pieces - piece * count / pieces});
    }
  }
  return stretches;
}

class ThresholdStudy final : public Study {
 public:
  explicit ThresholdStudy(const Request& request)
      : request_(request),
        subject_(request.subject()),
        drive_(drive_of(request)),
        axis_(request.axes.empty() ? Axis{subject_.parameters.front().name, {request.parameters.front()}}
                                   : request.axes.back()),
        stretches_(stretches_of(subject_, axis_)) {}

  std::size_t count() const override {
    return request_.point_count() / axis_.values.size() * stretches_.size();
  }
  io::Row describe(std::size_t task) const override {
    io::Row row = parameter_row(subject_, request_.point(first_point(task)));
    std::erase_if(row, [&](const auto& entry) { return entry.first == drive_.parameter; });
    return row;
  }

  io::Record run(std::size_t task, parallel::TaskContext& context) override {
    const Stretch& stretch = stretches_[task % stretches_.size()];
    const auto first = axis_.values.begin() + static_cast<std::ptrdiff_t>(stretch.first);
    const std::vector<double> values(first, first + static_cast<std::ptrdiff_t>(stretch.count));
    search::ThresholdSearch search(subject_, drive_, request_.motion(), search_options(request_, context));
    const auto found =
        sweep_thresholds(search, request_.point(first_point(task)), subject_.index(axis_.name), values);

    io::Record result;
    std::string failures;
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i].failure.empty()) {
        store(found[i].threshold, first_point(task) + i, result);
      } else {
        const std::string place =
            request_.axes.empty() ? "" : fmt::format("at {} = {:g}: ", axis_.name, values[i]);
        failures += (failures.empty() ? "" : "; ") + place + found[i].failure;
      }
    }
    if (failures.empty()) return result;
    if (!result.tables.empty()) context.save(result);
    throw SolverError(failures);
  }

  io::Report report(const io::ResultFile& result) const override {
    const io::Table rows = result.table("points");
    io::Report report;
    report.json["points"] = io::Json::array(rows);
    std::vector<std::string> columns =
        parameters_and(request_, {"branch", "onset", "type", drive_.parameter, "error", "period",
                                  "criticality", "leaves_plane", "note"});
    for (const char* of_planes : {"branch", "leaves_plane"}) {
      if (subject_.planes.front().empty()) std::erase(columns, of_planes);
    }
    report.sections.push_back({fmt::format("Where the first {}cycle loses stability",
                                           subject_.planes.front().empty() ? "" : "planar "),
                               io::select(rows, columns)});
    for (const io::Row& row : rows) {
      if (rows.size() > 1 || io::find(row, "end") == nullptr || io::text(row, "end").empty()) continue;
      report.notes.push_back("Its branch " + io::text(row, "end") + ".");
    }
    return report;
  }

 private:
  std::size_t first_point(std::size_t task) const {
    return task / stretches_.size() * axis_.values.size() + stretches_[task % stretches_.size()].first;
  }

  void store(const Threshold& threshold, std::size_t point, io::Record& result) const {
    const Bifurcation nothing{.parameters = request_.point(point), .period = NAN, .error = NAN};
    io::Row row = store_bifurcation(subject_, threshold.loss.value_or(nothing),
                                    fmt::format("threshold{}", point + 1), keeps_shapes(request_), result);
    if (!threshold.loss) {
      io::set(row, "type", std::string("none"));
      io::set(row, drive_.parameter, double{NAN});
    }
    // The state at the Hopf point of a cycle that is never stable is not kept.
    result.groups.erase("states");
    std::erase_if(row, [](const auto& entry) { return entry.first == "state"; });
    const double onset =
        threshold.onset ? threshold.onset->parameters[subject_.index(drive_.parameter)] : NAN;
    result.tables["points"].push_back(row +
                                      io::Row{{"branch", threshold.onset ? label_of(*threshold.onset) : ""},
                                              {"onset", onset},
                                              {"note", note_on(subject_, threshold)},
                                              {"end", threshold.end}});
  }

  std::string label_of(const search::Onset& onset) const {
    return onset.plane.empty() ? "periodic" : subject_.motion_from(onset.plane, onset.parameters);
  }

  const Request& request_;
  const Subject& subject_;
  Interval drive_;
  Axis axis_;
  std::vector<Stretch> stretches_;
};

}  // namespace

Interval drive_of(const Request& request) {
  const Subject& subject = request.subject();
  std::optional<Interval> found = implied_interval(request);
  for (const int index : subject.drives()) {
    const auto given = request.intervals.find(subject.parameters[index].name);
    if (!found && given != request.intervals.end())
      found = Interval{given->first, given->second.from, given->second.to};
  }
  if (!found) throw InputError("threshold needs an interval of a drive, such as 0:100");
  Interval drive = *found;
  for (const Axis& axis : request.axes) {
    if (axis.name == drive.parameter) {
      throw InputError(fmt::format(
          "threshold finds {0} by itself; give its limit as an interval, such as --{0} 0:300", axis.name));
    }
  }
  if (!request.motion().empty() && std::ranges::count(subject.planes, request.motion()) == 0)
    throw InputError("threshold follows a planar cycle: --motion is " +
                     parsing::enumeration(subject.planes, "or"));
  return drive;
}

std::unique_ptr<Study> make_threshold_study(const Request& request) {
  const Interval drive = drive_of(request);
  if (request.intervals.size() > request.intervals.count(drive.parameter))
    return make_threshold_curve_study(request);
  return std::make_unique<ThresholdStudy>(request);
}

}  // namespace morphorod::studies
