#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "morphorod/errors.hpp"
#include "search/find_cycle.hpp"
#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/cycle_studies.hpp"

namespace morphorod::studies {
namespace {

io::Json cycle_json(const Subject& subject, const io::Row& row, const io::Array& multipliers) {
  io::Json json = io::Json::object(row);
  // The extents of NAME_x, NAME_y and NAME_z also stand as the vectors NAME_min and NAME_max.
  for (const Observable& each : subject.observables) {
    const std::string stem = each.name.substr(0, each.name.size() - 1);
    for (const std::string end : {"min", "max"}) {
      const io::Row parts = io::select(row, {stem + "x_" + end, stem + "y_" + end, stem + "z_" + end});
      if (!each.name.ends_with("_x") || parts.size() != 3) continue;
      for (const auto& part : parts) json[stem + end].push_back(part.second);
    }
  }
  add_vectors(subject, row, json);
  json["multipliers"] = io::Json::array();
  for (const auto value : complex_values(multipliers))
    json["multipliers"].push_back(io::Json::numbers({value.real(), value.imag()}));
  return json;
}

void add_details(io::Report& report, const Subject& subject, const io::Row& row,
                 const io::Array& multipliers) {
  io::Table extents, values;
  for (const Observable& each : subject.observables) {
    if (each.summary != Observable::Summary::extent) continue;
    extents.push_back({{"observable", each.name},
                       {"min", io::number(row, each.name + "_min")},
                       {"max", io::number(row, each.name + "_max")}});
  }
  for (const auto value : complex_values(multipliers))
    values.push_back({{"real", value.real()}, {"imaginary", value.imag()}, {"modulus", std::abs(value)}});
  report.sections.push_back({"Extent over a period", extents});
  report.sections.push_back(further_section(subject, row));
  report.sections.push_back({"Floquet multipliers", values});
  if (values.empty() && !io::flag(row, "stable"))
    report.notes.emplace_back("The cycle is so unstable that no grid gives its largest multiplier.");
  if (io::number(row, "angle") != 0) {
    report.notes.push_back(
        fmt::format("The motion repeats turned by {:.6g} radians about z.", io::number(row, "angle")));
  }
}

/// The row of a point that has no such cycle.
io::Row absent_row(const Subject& subject, const Point& point, const std::string& reason) {
  return parameter_row(subject, point) + io::Row{{"motion", std::string("none")}} + measure_row(subject, {}) +
         further_row(subject, {}) +
         io::Row{{"stable", false},
                 {"unstable_count", std::int64_t{0}},
                 {"trivial_multiplier_error", double{NAN}},
                 {"angle", double{NAN}},
                 {"error", double{NAN}},
                 {"orbit", std::string()},
                 {"note", reason}};
}

class CycleStudy final : public Study {
 public:
  explicit CycleStudy(const Request& request) : request_(request), subject_(request.subject()) {
    if (!request.intervals.empty()) {
      throw InputError("cycle takes numbers, grids and lists; `branch` follows a cycle over an interval");
    }
  }

  std::size_t count() const override { return request_.point_count(); }
  io::Row describe(std::size_t task) const override { return parameter_row(subject_, request_.point(task)); }

  io::Record run(std::size_t task, parallel::TaskContext& context) override {
    const Point point = request_.point(task);
    const SearchOptions options = search_options(request_, context);
    const std::string wanted = request_.motion();
    Solution start;
    try {
      start = request_.start()
                  ? carry_orbit(subject_, stored_cycle_to_start(), point, options)
                  : find_orbit(
                        subject_, point,
                        wanted.empty() ? subject_.motion_from(subject_.plane_of_rest(point), point) : wanted,
                        options);
    } catch (const search::NoCycle& reason) {
      if (count() == 1) throw;
      return {.tables = {{"cycles", {absent_row(subject_, point, reason.what())}}}};
    }
    const std::string motion = subject_.label(start);
    if (!wanted.empty() && motion != wanted)
      throw InputError(fmt::format("the stored motion is {}, not {}", motion, wanted));
    const auto [cycle, error] = refine_orbit(subject_, start, options);

    const std::string name = fmt::format("cycle{}", task + 1);
    io::Record result;
    store_cycle(subject_, cycle, name, keeps_shapes(request_), result);
    result.tables["cycles"] = {describe(task) + io::Row{{"motion", motion}} +
                               measure_row(subject_, dynamics::solution_of(cycle.orbit)) +
                               further_row(subject_, dynamics::solution_of(cycle.orbit)) +
                               stability_row(cycle) +
                               io::Row{{"angle", cycle.orbit.closure.angle},
                                       {"error", error},
                                       {"orbit", name},
                                       {"note", std::string()}}};
    return result;
  }

  io::Report report(const io::ResultFile& result) const override {
    const io::Table rows = result.table("cycles");
    io::Report report;
    std::vector<std::string> columns = mean_names(subject_);
    columns.insert(columns.begin(), {"motion", "period"});
    columns.insert(columns.end(), {"stable", "error", "trivial_multiplier_error"});
    report.sections.push_back({"Limit cycles", io::select(rows, parameters_and(request_, columns))});
    io::Json points = io::Json::array();
    for (const io::Row& row : rows) {
      const std::string& orbit = io::text(row, "orbit");
      const io::Array multipliers =
          orbit.empty() ? io::Array{} : result.array("orbits/" + orbit + "/multipliers");
      points.push_back(cycle_json(subject_, row, multipliers));
      if (count() > 1) continue;
      report.json = cycle_json(subject_, row, multipliers);
      add_details(report, subject_, row, multipliers);
    }
    const auto absent =
        std::ranges::count_if(rows, [](const io::Row& row) { return io::text(row, "orbit").empty(); });
    if (absent > 0)
      report.notes.push_back(
          fmt::format("No such cycle was found at {} of the points; the column `note` of --json and `export` "
                      "says what was tried.",
                      absent));
    report.json["points"] = std::move(points);
    return report;
  }

 private:
  Orbit stored_cycle_to_start() const {
    Orbit orbit = stored_orbit(request_);
    if (orbit.span == 0)
      throw InputError(
          "a steady state or a Hopf point has no orbit to start from; `branch`, `follow` and `simulate` take "
          "it");
    return orbit;
  }

  const Request& request_;
  const Subject& subject_;
};

}  // namespace

std::unique_ptr<Study> make_cycle_study(const Request& request) {
  return std::make_unique<CycleStudy>(request);
}

}  // namespace morphorod::studies
