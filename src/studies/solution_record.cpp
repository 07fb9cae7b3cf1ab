#include "studies/solution_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/stored_start.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::studies {
namespace {

constexpr int frames_per_period = 60;
/// A smaller mean is taken for the error of a zero, and left out of a report.
constexpr double negligible = 1e-6;

void append(std::vector<double>& numbers, double number) {
  numbers.push_back(number);
}
template <class Nested>
void append(std::vector<double>& numbers, const Nested& nested) {
  for (const auto& part : nested) append(numbers, part);
}

/// Adds one frame, in which each of the stations has numbers of the shape `each`.
void add_frame(io::Array& array, const auto& numbers, std::size_t stations, std::vector<std::size_t> each) {
  each.insert(each.begin(), {array.shape.empty() ? 1 : array.shape.front() + 1, stations});
  array.shape = std::move(each);
  append(array.values, numbers);
}

}  // namespace

io::Row operator+(io::Row row, const io::Row& more) {
  row.insert(row.end(), more.begin(), more.end());
  return row;
}

io::Array complex_array(const std::vector<std::complex<double>>& values) {
  io::Array array{{values.size(), 2}, {}};
  for (const auto value : values) array.values.insert(array.values.end(), {value.real(), value.imag()});
  return array;
}

std::vector<std::complex<double>> complex_values(const io::Array& array) {
  std::vector<std::complex<double>> values;
  for (std::size_t i = 0; i + 1 < array.values.size(); i += 2)
    values.emplace_back(array.values[i], array.values[i + 1]);
  return values;
}

io::Row model_row(const Subject& subject, const Model& model, const search::Point& point) {
  io::Row row = parameter_row(subject, point);
  for (const auto& [name, value] : subject.family.store(model))
    row.emplace_back(name, std::visit([](const auto& held) { return io::Value(held); }, value));
  return row;
}

std::shared_ptr<const Model> model_in(const Subject& subject, const io::Row& row) {
  Attributes attributes;
  for (const auto& entry : row) {
    std::visit(
        [&]<class Held>(const Held& held) {
          if constexpr (!std::is_same_v<Held, bool>) attributes[entry.first] = held;
        },
        entry.second);
  }
  return subject.family.restore(attributes, parameters_in(subject, row));
}

io::Record orbit_record(const Subject& subject, const Orbit& orbit) {
  io::Record record;
  record.attributes = model_row(subject, *orbit.model, orbit.parameters) +
                      io::Row{{"period", orbit.period()},
                              {"span", orbit.span},
                              {"reflections", std::int64_t{orbit.closure.reflections}},
                              {"drifts", orbit.closure.drifts},
                              {"angle", orbit.closure.angle}};
  const std::size_t steps = orbit.steps();
  record.arrays["states"] = {{steps, orbit.states.size() / steps}, orbit.states};
  if (const std::size_t uneven = orbit.uneven.pace.size(); uneven > 0) {
    record.arrays["pace"] = {{uneven}, orbit.uneven.pace};
    record.arrays["uneven_states"] = {{uneven, orbit.uneven.states.size() / uneven}, orbit.uneven.states};
  }
  return record;
}

Orbit orbit_in(const Subject& subject, const io::Record& record) {
  const io::Row& row = record.attributes;
  const auto states = record.arrays.find("states");
  if (states == record.arrays.end()) throw InputError("the stored orbit has no states");
  Orbit orbit{model_in(subject, row),
              parameters_in(subject, row),
              states->second.values,
              io::number(row, "span"),
              {static_cast<unsigned>(io::integer(row, "reflections")), io::flag(row, "drifts"),
               io::number(row, "angle")}};
  if (record.arrays.contains("pace") && record.arrays.contains("uneven_states"))
    orbit.uneven = {record.arrays.at("pace").values, record.arrays.at("uneven_states").values};
  const auto& shape = states->second.shape;
  const auto is_finite = [](double value) { return std::isfinite(value); };
  const bool finite =
      std::ranges::all_of(orbit.states, is_finite) && std::ranges::all_of(orbit.uneven.states, is_finite) &&
      std::ranges::all_of(orbit.uneven.pace, [](double pace) { return pace > 0 && std::isfinite(pace); });
  if (shape.size() != 2 || shape[0] == 0 ||
      shape[1] != static_cast<std::size_t>(orbit.model->layout().size()) ||
      !(orbit.span > 0 || (orbit.span == 0 && shape[0] == 1)) || !finite) {
    throw InputError("the stored orbit is damaged: its states do not fit its mesh and period");
  }
  return orbit;
}

Orbit stored_orbit(const input::Request& request) {
  const input::StoredStart start = request.start().value();
  const io::ResultFile file(start.file);
  std::string place = input::stored_place(file, start.orbit);
  if (place.starts_with("runs/")) {
    place += "/orbit";
    if (!file.has(place)) {
      throw InputError(fmt::format("the simulation in {} did not end on a periodic motion; run it for longer",
                                   start.file));
    }
  }
  return orbit_in(request.subject(), file.record(place));
}

Solution stored_state(const input::Request& request) {
  const io::ResultFile file(request.text("from"));
  const std::string place = input::stored_place(file, request.text("from_orbit"));
  if (place.starts_with("runs/"))
    return state_in(request.subject(), file.attributes(place), file.array(place + "/state"));
  const Orbit orbit = orbit_in(request.subject(), file.record(place));
  return {orbit.model, orbit.parameters, dynamics::mapped(orbit.state(0))};
}

Solution state_in(const Subject& subject, const io::Row& attributes, const io::Array& state) {
  Solution result{model_in(subject, attributes), parameters_in(subject, attributes),
                  dynamics::mapped(state.values)};
  if (!result.states.allFinite() || result.states.size() != result.model->layout().size())
    throw InputError("the stored simulation is damaged: its state does not fit its mesh");
  return result;
}

io::Record shapes_record(const std::vector<double>& times, const std::vector<Shape>& shapes) {
  io::Record record;
  for (const Shape& shape : shapes) {
    const std::size_t stations = shape.arclength.size();
    if (stations < 2 || shape.centreline.size() != stations)
      throw InputError("a family's shape needs a place for each of at least two stations");
    record.arrays["time"] = {{times.size()}, times};
    record.arrays["arclength"] = {{stations}, shape.arclength};
    add_frame(record.arrays["centreline"], shape.centreline, stations, {3});
    if (!shape.directors.empty()) add_frame(record.arrays["directors"], shape.directors, stations, {3, 3});
    for (const auto& [name, values] : shape.fields)
      add_frame(record.arrays[name], values, stations, {values.size() / stations});
  }
  return record;
}

io::Record shapes_record(const Subject& subject, const Model& model, const search::Point& point,
                         const std::vector<double>& times, const std::vector<std::vector<double>>& states) {
  std::vector<Shape> shapes;
  for (const auto& state : states) {
    if (auto shape = subject.family.shape(model, state, point)) shapes.push_back(std::move(*shape));
  }
  return shapes_record(times, shapes);
}

io::Record shapes_record(const Subject& subject, const Orbit& orbit) {
  std::vector<double> times{0};
  for (int frame = 1; orbit.span > 0 && frame <= frames_per_period; ++frame)
    times.push_back(orbit.period() * frame / frames_per_period);
  return shapes_record(times, subject.shapes(orbit, times));
}

io::Row measure_row(const Subject& subject, const Solution& solution) {
  const auto names = subject.measure_names();
  const auto values = solution.model ? subject.measures(solution) : std::vector<double>(names.size(), NAN);
  io::Row row{{"period", solution.steady() ? double{NAN} : solution.period()}};
  for (std::size_t i = 0; i < names.size(); ++i) row.emplace_back(names[i], values[i]);
  return row;
}

io::Row further_row(const Subject& subject, const Solution& solution) {
  const auto names = subject.further_names();
  const auto values =
      solution.model ? subject.further_measures(solution) : std::vector<double>(names.size(), NAN);
  io::Row row;
  for (std::size_t i = 0; i < names.size(); ++i) row.emplace_back(names[i], values[i]);
  return row;
}

io::Report::Section further_section(const Subject& subject, const io::Row& row) {
  io::Row shown = io::select(row, subject.further_names());
  std::erase_if(shown,
                [](const auto& entry) { return !(std::abs(std::get<double>(entry.second)) > negligible); });
  return {"Further measures", shown.empty() ? io::Table() : io::Table{shown}};
}

void add_vectors(const Subject& subject, const io::Row& row, io::Json& json) {
  for (const std::string& name : subject.further_names()) {
    if (!name.ends_with("_x")) continue;
    const std::string stem = name.substr(0, name.size() - 2);
    for (const auto& part : io::select(row, {name, stem + "_y", stem + "_z"}))
      json[stem].push_back(part.second);
  }
}

std::vector<std::string> mean_names(const Subject& subject) {
  std::vector<std::string> names;
  for (const Observable& each : subject.observables) {
    if (each.summary == Observable::Summary::mean) names.push_back(each.name);
  }
  return names;
}

}  // namespace morphorod::studies
