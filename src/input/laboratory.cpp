#include "input/laboratory.hpp"

#include <algorithm>
#include <numbers>

#include "rod/parameters.hpp"

namespace morphorod::input {
namespace {

struct Conversion {
  Scales scales;
  bool onset_is_field;  ///< as opposed to a follower force
};

/// The SI values that go with a dimensionless one, if any do.
io::Row in_si_units(const std::string& name, const io::Value* value, const Conversion& conversion) {
  const Scales& scales = conversion.scales;
  const double* number = std::get_if<double>(value);
  if (number == nullptr) return {};
  if (name == "chi") return {{"field_V_per_m", *number * scales.field}};
  if (name == "onset" && conversion.onset_is_field) return {{"onset_V_per_m", *number * scales.field}};
  if (name.ends_with("growth")) return {{name + "_per_s", *number / scales.time}};
  if (name.ends_with("frequency")) return {{name + "_Hz", *number / (2 * std::numbers::pi * scales.time)}};
  if (name == "power") return {{"power_W", *number * scales.power}};
  if (name != "period") return {};
  return {{"period_s", *number * scales.time}, {"frequency_Hz", 1 / (*number * scales.time)}};
}

void extend(io::Row& row, const Conversion& conversion) {
  io::Row extended;
  for (const auto& [name, value] : row) {
    io::set(extended, name, value);
    for (const auto& [si_name, si_value] : in_si_units(name, &value, conversion))
      io::set(extended, si_name, si_value);
  }
  row = std::move(extended);
}

void extend(io::Json& json, const Conversion& conversion) {
  if (auto* list = json.list()) {
    for (io::Json& element : *list) extend(element, conversion);
  }
  if (json.members() == nullptr) return;
  io::Row additions;
  for (auto& [name, member] : *json.members()) {
    extend(member, conversion);
    const io::Row si_values = in_si_units(name, member.scalar(), conversion);
    additions.insert(additions.end(), si_values.begin(), si_values.end());
  }
  for (const auto& [name, value] : additions) json[name] = value;
}

/// The material's groups, less those that the request varies.
io::Row fixed_groups(const studies::Request& request) {
  io::Row row;
  for (const std::string name : {"lambda", "eta", "xi", "nu"}) {
    const auto is_named = [&](const studies::Axis& axis) { return axis.name == name; };
    if (request.intervals.contains(name) || std::any_of(request.axes.begin(), request.axes.end(), is_named))
      continue;
    row.emplace_back(name, request.parameters.*rod::parameter_table[rod::parameter_index(name)].member);
  }
  return row;
}

}  // namespace

Scales scales_of(const Laboratory& laboratory) {
  const double length = laboratory.at("length");
  const double time = laboratory.at("response_time");
  return {.field = 1 / (length * laboratory.at("sensitivity")),
          .time = time,
          .power = laboratory.at("youngs_modulus") * length * length * length / time};
}

std::map<std::string, double> groups_of(const Laboratory& laboratory) {
  return {
      {"lambda", laboratory.at("length") / laboratory.at("semi_axis_b")},
      {"eta", laboratory.at("semi_axis_a") / laboratory.at("semi_axis_b")},
      {"xi", laboratory.at("viscosity") / (laboratory.at("youngs_modulus") * laboratory.at("response_time"))},
  };
}

void add_laboratory_units(const studies::Request& request, io::Report& report) {
  if (request.laboratory.empty()) return;
  const Scales scales = scales_of(request.laboratory);
  const Conversion conversion{scales, !request.intervals.contains("follower")};
  extend(report.json, conversion);
  for (auto& section : report.sections) {
    for (io::Row& row : section.rows) extend(row, conversion);
  }
  io::Row summary = fixed_groups(request);
  summary.emplace_back("field_unit_V_per_m", scales.field);
  summary.emplace_back("time_unit_s", scales.time);
  summary.emplace_back("power_unit_W", scales.power);
  report.json["laboratory"] = io::Json::object(summary);
  report.sections.insert(report.sections.begin(), {"Dimensionless groups and units", {summary}});
}

}  // namespace morphorod::input
