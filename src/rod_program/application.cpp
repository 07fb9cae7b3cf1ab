#include "rod_program/application.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "morphorod/rod_parameters.hpp"
#include "motions/rod_subject.hpp"
#include "parsing/numbers.hpp"
#include "parsing/text.hpp"
#include "rod/parameters.hpp"
#include "rod_program/laboratory.hpp"
#include "rod_program/simulate_study.hpp"
#include "simulation/schedule.hpp"

namespace morphorod::rod_program {
namespace {

using namespace input;
using namespace parsing;
using Text = std::string_view;

std::vector<CommandInfo> commands() {
  return {
      {"stability", "Leading eigenvalues and modes of the straight rod",
       "stability --chi 45 -o modes.h5\n"
       "stability --eta 1 --chi 0 --follower 40    # a follower force and no field"},
      {"onset", "Every Hopf point in an interval; over a second parameter, neutral curves",
       "onset --chi -50:200\n"
       "onset --chi -50:200 --xi 1e-7:5e-6:30:log -o neutral.h5"},
      {"map", "Stability of the straight rod over a grid of parameters",
       "map --xi 1e-7:5e-6:61 --chi -50:200:101 -o map.h5"},
      {"simulate", "Time integration from a disturbed straight rod or a stored state",
       "simulate --chi 100 --until 50 -o motion.h5\n"
       "simulate --chi 140 --until 200 --lyapunov 3"},
      {"cycle", "One limit cycle, with its Floquet multipliers", "cycle --motion 3d --chi 100 -o cycle.h5"},
      {"branch", "The branch born at the first bifurcation, and the branches that leave it",
       "branch --chi 0:100 -o branch.h5\n"
       "branch --from cycle.h5 --eta 0.7:1"},
      {"threshold", "Where the first planar cycle loses stability, or the motion turns 3D",
       "threshold\n"
       "threshold --to 3d --eta 0.8    # where the motion leaves the plane, and returns\n"
       "threshold --xi 1e-6:5e-6:20 -o thresholds.h5"},
      {"follow", "A located bifurcation as a curve in two parameters",
       "follow --from threshold.h5 --xi 1e-6:1e-5 --chi 0:200 -o curve.h5"},
      {"attractors", "The stable motions that coexist at each point",
       "attractors --chi 100\n"
       "attractors --xi 1e-6:5e-6:9 --chi 40:140:11 -o phases.h5"},
  };
}

void set_direction(Text text, Job& job) {
  const auto pieces = split(text, ',');
  if (pieces.size() != 3) throw InputError(fmt::format("'{}' is not three components X,Y,Z", text));
  std::vector direction{parse_number(pieces[0]), parse_number(pieces[1]), parse_number(pieces[2])};
  const double length = std::hypot(direction[0], direction[1], direction[2]);
  if (length == 0) throw InputError("a direction cannot be zero");
  for (double& component : direction) component /= length;
  job.request.settings.arrays.at("field_direction").values = direction;
}

/// A table's content joins the inputs, so that --resume notices if it changes.
void set_schedule(Text text, Job& job) {
  job.request.set("field_schedule", std::string(text));
  if (job.request.command != "simulate" || !text.starts_with("table:")) return;
  const auto schedule = simulation::Schedule::parse(std::string(text));
  io::Array& table = job.request.settings.arrays["field_table"] = {{schedule.knots().size(), 2}, {}};
  for (const auto& knot : schedule.knots()) table.values.insert(table.values.end(), {knot.time, knot.factor});
}

void set_end_time(Text text, Job& job) {
  const Measure measure = parse_measure(text);
  double time = measure.number;
  if (!measure.unit.empty()) {
    const Laboratory laboratory = laboratory_of(job.request);
    if (laboratory.empty()) throw InputError("a time has a unit only in a laboratory case");
    time *= unit_size(measure.unit, Dimension::time) / scales_of(laboratory).time;
  }
  job.request.set("until", end_time(time));
}

void add_simulation_settings(Vocabulary& vocabulary) {
  Setting until = *vocabulary.find("until");
  until.description = "when to stop, in response times; a laboratory case also takes '90 s'";
  until.apply = set_end_time;
  vocabulary.put(until);
  vocabulary.put(choice("disturbance", "disturbance", {"xz", "yz", "3d"}, "3d",
                        "the plane of the initial bend, or 3d", {"simulate"}),
                 "amplitude");
  io::Record along_z, constant;
  along_z.arrays["field_direction"] = {{3}, {0, 0, 1}};
  constant.attributes = {{"field_schedule", std::string("constant")}};
  vocabulary.put({"field-direction",
                  "X,Y,Z",
                  "direction of the field; it is scaled to length 1",
                  {"simulate"},
                  set_direction,
                  along_z,
                  "0,0,1"},
                 "frames");
  vocabulary.put({"field-schedule",
                  "SCHEDULE",
                  "constant, ramp:DURATION, sine:PERIOD[:MEAN:AMPLITUDE] or table:FILE",
                  {"simulate"},
                  set_schedule,
                  constant,
                  "constant"},
                 "frames");
}

void add_laboratory_settings(Vocabulary& vocabulary) {
  vocabulary.tables.emplace_back("laboratory", "Laboratory terms, in place of lambda, eta and xi");
  const auto put = [&](const LaboratoryProperty& property, const char* placeholder) {
    vocabulary.put({.name = canonical_name(property.name),
                    .placeholder = placeholder,
                    .description = std::string(property.description),
                    .table = "laboratory"});
  };
  for (const auto& property : laboratory_properties) put(property, "QUANTITY");
  for (const auto& term : laboratory_terms) put(term, "VALUE");
}

/// A pinned or free rod has the physical spin drag, unless it is given or comes from a stored start.
void imply_spin_drag(const Entries& entries, std::map<std::string, Given>& given) {
  const auto base = entries.find("base");
  if (base == entries.end() || entries.contains("spin-drag") || entries.contains("from")) return;
  read_entry(base->second, [&](Text text) {
    const auto& subject = motions::rod_subject();
    const Values values = parse_parameter(subject.parameters[subject.index("base")], text);
    const auto* list = std::get_if<std::vector<double>>(&values);
    const std::vector<double> bases = list != nullptr ? *list : std::vector{std::get<double>(values)};
    const auto clamps = std::ranges::count(bases, clamped_base);
    if (clamps == 0) given["spin_drag"] = {1.0, base->second};
    if (clamps > 0 && clamps < std::ssize(bases))
      throw InputError("these bases have different defaults for the spin drag; give --spin-drag, such as 1");
  });
}

Vocabulary rod_vocabulary() {
  Vocabulary vocabulary = vocabulary_of(motions::rod_subject());
  vocabulary.commands = commands();
  vocabulary.put(choice("motion", "motion", {"xz", "yz", "3d"}, "", "the plane of the cycle, or 3d",
                        {"cycle", "branch", "threshold"}));
  vocabulary.put(choice("method", "method", {"auto", "slepc"}, "auto",
                        "slepc takes every eigenvalue from the grid, without the closed form",
                        {"stability", "onset", "map"}),
                 "from");
  add_simulation_settings(vocabulary);
  add_laboratory_settings(vocabulary);
  vocabulary.translate = [](const Entries& entries, Request& request) {
    auto given = read_laboratory_case(entries, request);
    imply_spin_drag(entries, given);
    return given;
  };
  return vocabulary;
}

/// Result files and JSON hold a base's number, and printed tables its word.
void extend_report(const Request& request, io::Report& report) {
  add_laboratory_units(request, report);
  for (auto& section : report.sections) {
    for (io::Row& row : section.rows) {
      const double* base = std::get_if<double>(io::find(row, "base"));
      for (std::size_t i = 0; base != nullptr && i < rod::base_names.size(); ++i) {
        if (*base != static_cast<double>(i)) continue;
        io::set(row, "base", std::string(rod::base_names.at(i)));
        break;
      }
    }
  }
}

}  // namespace

const studies::Application& application() {
  const auto own_study = [](const Request& request) {
    return request.command == "simulate" ? make_simulate_study(request) : nullptr;
  };
  static const studies::Application program{rod_vocabulary(), own_study, extend_report};
  return program;
}

}  // namespace morphorod::rod_program
