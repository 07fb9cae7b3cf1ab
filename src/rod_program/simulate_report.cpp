#include "rod_program/simulate_report.hpp"

#include <algorithm>
#include <cmath>

#include "motions/propulsion.hpp"
#include "motions/rod_subject.hpp"
#include "studies/nonlinear/regime_record.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::rod_program {

using namespace studies;

namespace {

constexpr std::array coordinates{"x", "y", "z"};

std::string tip_column(const std::string& coordinate, const std::string& end) {
  return "tip_" + coordinate + "_" + end;
}

io::Json point_json(const io::Row& row, const io::Table& exponents) {
  io::Json json = io::Json::object();
  for (const auto& [name, value] : row) {
    if (!name.starts_with("tip_")) json[name] = value;
  }
  for (const std::string end : {"min", "max"}) {
    for (const auto* coordinate : coordinates) {
      json["tip_" + end].push_back(io::number(row, tip_column(coordinate, end)));
    }
  }
  add_vectors(motions::rod_subject(), row, json);
  add_verdict(json, row, exponents);
  return json;
}

io::Table tip_table(const io::Row& row) {
  io::Table table;
  for (const std::string coordinate : coordinates) {
    table.push_back({{"coordinate", coordinate},
                     {"min", io::number(row, tip_column(coordinate, "min"))},
                     {"max", io::number(row, tip_column(coordinate, "max"))}});
  }
  return table;
}

}  // namespace

io::Row outcome_row(const simulation::Outcome& outcome) {
  io::Row row{{"motion", name_of(outcome.reached)},
              {"period", outcome.period},
              {"power", outcome.power},
              {"power_error", outcome.power_error}};
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    row.emplace_back(tip_column(coordinates[i], "min"), outcome.tip_min[i]);
    row.emplace_back(tip_column(coordinates[i], "max"), outcome.tip_max[i]);
  }
  row.insert(row.end(), {{"aspect_ratio", outcome.aspect_ratio}, {"angle", outcome.angle}});
  return row;
}

io::Row propulsion_row(const rod::Propulsion& propulsion) {
  const std::vector<double> values = motions::values_of(propulsion);
  io::Row row;
  for (const std::string& name : motions::propulsion_names()) row.emplace_back(name, values[row.size()]);
  return row;
}

io::Report simulation_report(const Request& request, const io::Table& simulations,
                             const io::Table& exponents) {
  io::Report report;
  const bool single = request.point_count() == 1 && simulations.size() == 1;
  if (single) report.json = point_json(simulations.front(), exponents);
  report.json["points"] = io::Json::array();
  for (const io::Row& row : simulations) report.json["points"].push_back(point_json(row, exponents));

  const auto any = [&](const auto& holds) {
    return std::any_of(simulations.begin(), simulations.end(), holds);
  };
  const auto any_reached = [&](simulation::Reached reached) {
    return any([&](const io::Row& row) { return io::text(row, "motion") == name_of(reached); });
  };
  std::vector<std::string> columns;
  for (const Axis& axis : request.axes) columns.push_back(axis.name);
  columns.insert(columns.end(), {"time", "motion", "period", "power", "aspect_ratio"});
  if (any_reached(simulation::Reached::not_periodic)) {
    columns.insert(columns.end() - 1, "power_error");
    report.notes.emplace_back(
        "The power of a motion that is not periodic is a mean, with its standard error.");
  }
  if (any([](const io::Row& row) { return !std::isnan(io::number(row, "angle")); })) {
    columns.emplace_back("angle");
    report.notes.emplace_back("A motion with an angle repeats after its period turned about z, in radians.");
  }
  if (any([](const io::Row& row) { return io::integer(row, "snaps") > 0; })) {
    columns.emplace_back("snaps");
    report.notes.emplace_back(
        "At a snap the twist jumps, as nothing resists the sections' spin; the power leaves out that "
        "energy.");
  }
  if (any([](const io::Row& row) {
        return io::find(row, "skipped") != nullptr && io::number(row, "skipped") > 0;
      })) {
    columns.emplace_back("skipped");
    report.notes.emplace_back(
        "For the skipped time, a cycle that shooting has shown to be stable was repeated, not integrated.");
  }
  if (any_reached(simulation::Reached::not_settled)) {
    report.notes.emplace_back(
        "A motion that has not settled needs more time: raise --until, or go on from its result with "
        "--from.");
  }
  report.sections.push_back({"Motion reached", io::select(simulations, columns)});
  add_regimes(report, request, simulations, exponents);
  if (single) report.sections.push_back({"Range of the tip", tip_table(simulations.front())});
  if (single) report.sections.push_back(further_section(request.subject(), simulations.front()));
  return report;
}

}  // namespace morphorod::rod_program
