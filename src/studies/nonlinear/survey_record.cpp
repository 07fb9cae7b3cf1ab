#include "studies/nonlinear/survey_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "periodic/cycles.hpp"
#include "studies/cycles/cycle_record.hpp"
#include "studies/nonlinear/regime_record.hpp"

namespace morphorod::studies {
namespace {

using attractors::Attractor;
using attractors::Survey;

/// The columns `orbit`, `state` and `run`, one of which names it.
io::Row store_attractor(const Subject& subject, const Attractor& attractor, const std::string& name,
                        bool with_shapes, io::Record& result) {
  if (attractor.cycle)
    return store_cycle(subject, *attractor.cycle, name, with_shapes, result) +
           io::Row{{"run", std::string()}};
  io::Record& run = result.groups["runs"].groups[name];
  run.attributes = model_row(subject, *attractor.solution.model, attractor.solution.parameters);
  run.arrays["state"] = vector_array(attractor.solution.states);
  store_exponents(attractor.verdict, name, result);
  return {{"orbit", std::string()}, {"state", std::string()}, {"run", name}};
}

Attractor attractor_in(const Subject& subject, const io::Row& row, const io::Record& record) {
  Attractor attractor{
      verdict_in(row, record.tables.contains("lyapunov") ? record.tables.at("lyapunov") : io::Table()),
      {},
      {},
      io::text(row, "plane"),
      io::number(row, "period"),
      {},
      io::number(row, "error")};
  for (const std::string& name : subject.measure_names()) attractor.measures.push_back(io::number(row, name));
  if (const std::string name = solution_name(row); name.empty()) {
    const io::Record& run = record.groups.at("runs").groups.at(io::text(row, "run"));
    attractor.solution = state_in(subject, run.attributes, run.arrays.at("state"));
  } else {
    const io::Record& stored = stored_cycle(record, name);
    const Orbit orbit = orbit_in(subject, stored);
    attractor.cycle =
        Cycle{orbit, complex_values(stored.arrays.at(orbit.span > 0 ? "multipliers" : "eigenvalues")), 0,
              io::number(stored.attributes, "trivial_multiplier_error")};
    attractor.solution = orbit.span > 0 ? periodic::prepared(orbit) : dynamics::solution_of(orbit);
  }
  if (attractor.solution.steady())
    attractor.solution = with_units(attractor.solution, {}, io::number(row, "rate"));
  return attractor;
}

}  // namespace

void store_survey(const Subject& subject, const Survey& survey, std::size_t index, bool with_shapes,
                  io::Record& result) {
  const io::Row place =
      io::Row{{"point", static_cast<std::int64_t>(index)}} + parameter_row(subject, survey.point);
  const auto names = subject.measure_names();
  std::set<std::string> motions;
  int number = 0;
  for (const auto& [attractor, source, starts, is_carried] : survey.findings) {
    motions.insert(motion_of(subject, attractor));
    io::Row row = place + io::Row{{"motion", motion_of(subject, attractor)},
                                  {"plane", attractor.plane},
                                  {"period", attractor.period}};
    for (std::size_t i = 0; i < names.size(); ++i) row.emplace_back(names[i], attractor.measures[i]);
    const std::string name = fmt::format("attractor{}.{}", index + 1, ++number);
    result.tables["attractors"].push_back(
        row + further_row(subject, attractor.cycle ? attractor.solution : Solution()) +
        verdict_row(attractor.verdict) +
        io::Row{{"error", attractor.error},
                {"converged", attractor.cycle.has_value()},
                {"source", source},
                {"starts", std::int64_t{starts}},
                {"carried", is_carried},
                {"rate", attractor.solution.units.rate}} +
        store_attractor(subject, attractor, name, with_shapes, result));
  }
  result.tables["points"].push_back(
      place + io::Row{{"motions", motions.empty() ? "undecided" : fmt::format("{}", fmt::join(motions, "+"))},
                      {"count", std::int64_t{number}},
                      {"starts", std::int64_t{survey.starts}},
                      {"undecided", std::int64_t{survey.undecided}}});
}

Survey survey_in(const Subject& subject, const io::Record& record, std::size_t index) {
  const auto is_its = [&](const io::Row& row) {
    return io::integer(row, "point") == static_cast<std::int64_t>(index);
  };
  const io::Row& summary = *std::ranges::find_if(record.tables.at("points"), is_its);
  Survey survey{parameters_in(subject, summary),
                {},
                static_cast<int>(io::integer(summary, "starts")),
                static_cast<int>(io::integer(summary, "undecided"))};
  if (io::integer(summary, "count") == 0) return survey;
  for (const io::Row& row : record.tables.at("attractors")) {
    if (!is_its(row)) continue;
    survey.findings.push_back({attractor_in(subject, row, record), io::text(row, "source"),
                               static_cast<int>(io::integer(row, "starts")), io::flag(row, "carried")});
  }
  return survey;
}

}  // namespace morphorod::studies
