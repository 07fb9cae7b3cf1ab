#include <fmt/core.h>

#include <cmath>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "studies/cycle_record.hpp"
#include "studies/cycle_studies.hpp"

namespace morphorod::studies {
namespace {

std::string note_on(const Threshold& threshold) {
  if (!threshold.onset) return "no flutter";
  if (!threshold.loss) return "stable throughout";
  return threshold.loss->type == BifurcationType::hopf ? "never stable" : "";
}

class ThresholdStudy final : public Study {
 public:
  explicit ThresholdStudy(const Request& request) : request_(request), drive_(drive_of(request)) {}

  std::size_t count() const override { return request_.point_count(); }
  io::Row describe(std::size_t task) const override {
    io::Row row = parameter_row(request_.point(task));
    std::erase_if(row, [&](const auto& entry) { return entry.first == drive_.parameter; });
    return row;
  }

  io::Record run(std::size_t task, parallel::TaskContext& context) override {
    const RodParameters parameters = request_.point(task);
    const Threshold threshold =
        find_threshold(parameters, drive_, request_.motion, search_options(request_, context));
    io::Record result;
    const Bifurcation nothing{.parameters = rod::to_vector(parameters), .period = NAN, .error = NAN};
    io::Row row = store_bifurcation(threshold.loss.value_or(nothing), fmt::format("threshold{}", task + 1),
                                    keeps_shapes(request_), result);
    if (!threshold.loss) {
      io::set(row, "type", std::string("none"));
      for (const std::string& name : {drive_.parameter, std::string("power")})
        io::set(row, name, double{NAN});
    }
    std::erase_if(row, [](const auto& entry) { return entry.first == "criticality"; });
    const double onset =
        threshold.onset ? threshold.onset->parameters[rod::parameter_index(drive_.parameter)] : NAN;
    result.tables["points"] = {row + io::Row{{"branch", threshold.onset ? rod::name_of(threshold.plane) : ""},
                                             {"onset", onset},
                                             {"note", note_on(threshold)}}};
    return result;
  }

  io::Report report(const io::ResultFile& result) const override {
    const io::Table rows = result.table("points");
    io::Report report;
    report.json["points"] = io::Json::array(rows);
    report.sections.push_back({"Where the first planar cycle loses stability",
                               io::select(rows, {"lambda", "eta", "xi", "nu", "branch", "onset", "type",
                                                 drive_.parameter, "error", "period", "note"})});
    return report;
  }

 private:
  const Request& request_;
  Interval drive_;
};

}  // namespace

Interval drive_of(const Request& request) {
  Interval drive{"chi", 0, 200};
  for (const char* name : {"follower", "chi"}) {
    const auto given = request.intervals.find(name);
    if (given != request.intervals.end()) drive = {name, given->second.from, given->second.to};
  }
  for (const Axis& axis : request.axes) {
    if (axis.name == drive.parameter) {
      throw InputError(fmt::format(
          "threshold finds {0} by itself; give its limit as an interval, such as --{0} 0:300", axis.name));
    }
  }
  if (request.motion == Motion::spatial)
    throw InputError("threshold follows a planar cycle: --motion is xz or yz");
  return drive;
}

std::unique_ptr<Study> make_threshold_study(const Request& request) {
  const Interval drive = drive_of(request);
  if (request.intervals.size() > request.intervals.count(drive.parameter))
    return make_threshold_curve_study(request);
  return std::make_unique<ThresholdStudy>(request);
}

}  // namespace morphorod::studies
