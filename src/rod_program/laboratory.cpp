#include "rod_program/laboratory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "parsing/text.hpp"
#include "rod/parameters.hpp"

namespace morphorod::rod_program {
namespace {

using namespace input;
using namespace parsing;

Laboratory read_laboratory(const Entries& entries) {
  Laboratory laboratory;
  std::vector<std::string> missing;
  for (const auto& property : laboratory_properties) {
    const auto entry = entries.find(canonical_name(property.name));
    if (entry == entries.end()) {
      missing.emplace_back(property.name);
      continue;
    }
    laboratory[std::string(property.name)] = read_entry(entry->second, [&](std::string_view text) {
      const double quantity = parse_quantity(text, property.dimension);
      if (quantity <= 0) throw InputError(fmt::format("'{}' is not positive", text));
      return quantity;
    });
  }
  const auto is_given = [&](const LaboratoryTerm& term) {
    return entries.contains(canonical_name(term.name));
  };
  if (missing.empty() || (laboratory.empty() && std::ranges::none_of(laboratory_terms, is_given)))
    return laboratory;
  throw InputError(fmt::format("a laboratory case also needs {}", enumeration(missing, "and")));
}

double parameter_for_si_unit(Dimension dimension, const Laboratory& laboratory) {
  constexpr double standard_gravity = 9.80665;  // m/s^2
  const Scales scales = scales_of(laboratory);
  if (dimension == Dimension::field) return 1 / scales.field;
  if (dimension == Dimension::curvature) return scales.length;
  const double area = std::numbers::pi * laboratory.at("semi_axis_a") * laboratory.at("semi_axis_b");
  return standard_gravity * area * scales.length / scales.force;
}

std::map<std::string, Given> parameters_of_laboratory(const Entries& entries, const Laboratory& laboratory) {
  std::map<std::string, Given> given;
  if (laboratory.empty()) return given;
  const std::map<std::string, std::string> main_property{
      {"lambda", "length"}, {"eta", "semi-axis-a"}, {"xi", "viscosity"}};
  for (const auto& [name, value] : groups_of(laboratory))
    given[name] = {value, entries.at(main_property.at(name))};
  for (const LaboratoryTerm& term : laboratory_terms) {
    const auto entry = entries.find(canonical_name(term.name));
    if (entry == entries.end()) continue;
    const auto as_parameter = [&](std::string_view text) {
      return parse_values(text, term.dimension, parameter_for_si_unit(term.dimension, laboratory));
    };
    given[std::string(term.parameter)] = {read_entry(entry->second, as_parameter), entry->second};
  }
  return given;
}

struct Conversion {
  Scales scales;
  bool onset_is_field;  ///< as opposed to a load
};

/// The SI values that go with a dimensionless one, if any do.
io::Row in_si_units(const std::string& name, const io::Value* value, const Conversion& conversion) {
  const Scales& scales = conversion.scales;
  const double* number = std::get_if<double>(value);
  if (number == nullptr) return {};
  if (name == "chi") return {{"field_V_per_m", *number * scales.field}};
  if (name == "chi_falling") return {{"field_falling_V_per_m", *number * scales.field}};
  if (name == "frequency_1" || name == "frequency_2")
    return {{name + "_Hz", *number / (2 * std::numbers::pi * scales.time)}};
  if (name == "onset" && conversion.onset_is_field) return {{"onset_V_per_m", *number * scales.field}};
  if (name.ends_with("growth")) return {{name + "_per_s", *number / scales.time}};
  if (name.ends_with("frequency")) return {{name + "_Hz", *number / (2 * std::numbers::pi * scales.time)}};
  if (name == "power") return {{"power_W", *number * scales.power}};
  if (name.starts_with("velocity_") && !name.ends_with("_s"))
    return {{name + "_m_per_s", *number * scales.length / scales.time}};
  if (name == "base_force" || (name.starts_with("force_") && !name.ends_with("_N")))
    return {{name + "_N", *number * scales.force}};
  if (name == "base_moment") return {{"base_moment_N_m", *number * scales.force * scales.length}};
  if (name == "turn_rate") return {{"turn_rate_per_s", *number / scales.time}};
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
io::Row fixed_groups(const input::Request& request) {
  io::Row row;
  for (const std::string name : {"lambda", "eta", "xi", "nu"}) {
    if (!request.varies(name)) row.emplace_back(name, request.parameters[rod::parameter_index(name)]);
  }
  return row;
}

}  // namespace

Laboratory laboratory_of(const input::Request& request) {
  Laboratory laboratory;
  if (const auto group = request.settings.groups.find("laboratory"); group != request.settings.groups.end()) {
    for (const auto& entry : group->second.attributes)
      laboratory[entry.first] = io::number(group->second.attributes, entry.first);
  }
  return laboratory;
}

std::map<std::string, input::Given> read_laboratory_case(const input::Entries& entries,
                                                         input::Request& request) {
  const Laboratory laboratory = read_laboratory(entries);
  for (const auto& [name, value] : laboratory)
    request.settings.groups["laboratory"].attributes.emplace_back(name, value);
  return parameters_of_laboratory(entries, laboratory);
}

Scales scales_of(const Laboratory& laboratory) {
  const double length = laboratory.at("length");
  const double time = laboratory.at("response_time");
  const double stiffness = std::numbers::pi / 4 * laboratory.at("youngs_modulus") *
                           laboratory.at("semi_axis_a") * std::pow(laboratory.at("semi_axis_b"), 3);
  return {.field = 1 / (length * laboratory.at("sensitivity")),
          .time = time,
          .power = laboratory.at("youngs_modulus") * length * length * length / time,
          .length = length,
          .force = stiffness / (length * length)};
}

std::map<std::string, double> groups_of(const Laboratory& laboratory) {
  return {
      {"lambda", laboratory.at("length") / laboratory.at("semi_axis_b")},
      {"eta", laboratory.at("semi_axis_a") / laboratory.at("semi_axis_b")},
      {"xi", laboratory.at("viscosity") / (laboratory.at("youngs_modulus") * laboratory.at("response_time"))},
  };
}

void add_laboratory_units(const input::Request& request, io::Report& report) {
  const Laboratory laboratory = laboratory_of(request);
  if (laboratory.empty()) return;
  const Scales scales = scales_of(laboratory);
  const auto is_searched_load = [&](const rod::ParameterInfo& info) {
    return info.role == rod::Role::load && request.intervals.contains(std::string(info.name));
  };
  const Conversion conversion{scales, std::ranges::none_of(rod::parameter_table, is_searched_load)};
  extend(report.json, conversion);
  for (auto& section : report.sections) {
    for (io::Row& row : section.rows) extend(row, conversion);
  }
  io::Row summary = fixed_groups(request);
  summary.emplace_back("field_unit_V_per_m", scales.field);
  summary.emplace_back("time_unit_s", scales.time);
  summary.emplace_back("power_unit_W", scales.power);
  summary.emplace_back("force_unit_N", scales.force);
  report.json["laboratory"] = io::Json::object(summary);
  report.sections.insert(report.sections.begin(), {"Dimensionless groups and units", {summary}});
}

}  // namespace morphorod::rod_program
