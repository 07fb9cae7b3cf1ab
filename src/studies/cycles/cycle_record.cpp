#include "studies/cycles/cycle_record.hpp"

#include <cmath>

#include "morphorod/errors.hpp"

namespace morphorod::studies {
namespace {

template <class Enumeration>
Enumeration value_named(const std::string& name, Enumeration last) {
  for (int i = 0; i <= static_cast<int>(last); ++i) {
    if (name_of(static_cast<Enumeration>(i)) == name) return static_cast<Enumeration>(i);
  }
  throw InputError("'" + name + "' names no kind of bifurcation");
}

}  // namespace

io::Array vector_array(const continuation::Vector& vector) {
  return {{static_cast<std::size_t>(vector.size())}, dynamics::to_std(vector)};
}

continuation::Vector vector_in(const io::Record& record, const std::string& name) {
  return dynamics::mapped(record.arrays.at(name).values);
}

Cycle as_cycle(const SteadyState& state) {
  return {{state.model, state.parameters, state.state}, state.eigenvalues, state.unstable_count};
}

io::Row stability_row(const Cycle& cycle) {
  return {{"stable", cycle.stable()},
          {"unstable_count", std::int64_t{cycle.unstable_count}},
          {"trivial_multiplier_error", cycle.trivial_multiplier_error}};
}

io::Row store_cycle(const Subject& subject, const Cycle& cycle, const std::string& name, bool with_shapes,
                    io::Record& result) {
  const bool steady = cycle.orbit.span == 0;
  io::Record& record = result.groups[steady ? "states" : "orbits"].groups[name] =
      orbit_record(subject, cycle.orbit);
  record.attributes = record.attributes + stability_row(cycle);
  record.arrays[steady ? "eigenvalues" : "multipliers"] = complex_array(cycle.multipliers);
  if (io::Record shapes = with_shapes ? shapes_record(subject, cycle.orbit) : io::Record();
      !shapes.arrays.empty())
    record.groups["shapes"] = std::move(shapes);
  return {{"orbit", steady ? "" : name}, {"state", steady ? name : ""}};
}

const io::Record& stored_cycle(const io::Record& result, const std::string& name) {
  const bool steady = result.groups.contains("states") && result.groups.at("states").groups.contains(name);
  return result.groups.at(steady ? "states" : "orbits").groups.at(name);
}

BifurcationType type_named(const std::string& name) {
  return value_named(name, BifurcationType::period_doubling);
}

CodimensionTwoType codimension_two_type_named(const std::string& name) {
  return value_named(name, CodimensionTwoType::two_critical);
}

Cycle cycle_at(const Bifurcation& point) {
  return point.cycle ? *point.cycle : as_cycle(point.steady_state.value());
}

io::Row store_bifurcation(const Subject& subject, const Bifurcation& point, const std::string& name,
                          bool with_shapes, io::Record& result) {
  io::Row names{{"orbit", std::string()}, {"state", std::string()}};
  Solution solution;
  if (point.cycle || point.steady_state) {
    const Cycle cycle = point.cycle ? subject.without_crowd(*point.cycle) : cycle_at(point);
    names = store_cycle(subject, cycle, name, with_shapes, result);
    solution = dynamics::solution_of(cycle.orbit);
  }
  return io::Row{{"type", name_of(point.type)}} + parameter_row(subject, point.parameters) +
         io::Row{{"period", point.period > 0 ? point.period : NAN}} +
         io::select(measure_row(subject, solution), mean_names(subject)) + further_row(subject, solution) +
         io::Row{{"error", point.error},
                 {"criticality", name_of(point.criticality)},
                 {"leaves_plane", point.leaves_plane}} +
         names;
}

Bifurcation bifurcation_in(const Subject& subject, const io::Row& row, const io::Record* solution) {
  const double period = io::number(row, "period");
  Bifurcation point{type_named(io::text(row, "type")), parameters_in(subject, row),
                    std::isnan(period) ? 0 : period, io::number(row, "error")};
  if (io::find(row, "criticality") != nullptr)
    point.criticality = value_named(io::text(row, "criticality"), Criticality::transcritical);
  point.leaves_plane = io::find(row, "leaves_plane") != nullptr && io::flag(row, "leaves_plane");
  if (solution == nullptr) return point;
  Orbit orbit = orbit_in(subject, *solution);
  const auto unstable = static_cast<int>(io::integer(solution->attributes, "unstable_count"));
  const auto values = complex_values(solution->arrays.at(orbit.span == 0 ? "eigenvalues" : "multipliers"));
  if (orbit.span == 0) {
    point.steady_state = SteadyState{orbit.model, orbit.parameters, orbit.states, values, unstable};
  } else {
    point.cycle = Cycle{std::move(orbit), values, unstable,
                        io::number(solution->attributes, "trivial_multiplier_error")};
  }
  return point;
}

Bifurcation bifurcation_in(const Subject& subject, const io::Row& row, const io::Record& result) {
  const std::string name = solution_name(row);
  return bifurcation_in(subject, row, name.empty() ? nullptr : &stored_cycle(result, name));
}

std::string solution_name(const io::Row& row) {
  std::string name;
  for (const char* column : {"orbit", "state"})
    name += io::find(row, column) != nullptr ? io::text(row, column) : "";
  return name;
}

}  // namespace morphorod::studies
