#include "studies/cycles/exploration_record.hpp"

#include <fmt/format.h>

#include <map>

#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/first_checkpoints.hpp"
#include "studies/cycles/trace_record.hpp"

namespace morphorod::studies {
namespace {

using diagram::Exploration;
using diagram::ExploredBranch;

/// A branch's samples, of whichever kind.
std::vector<Cycle> samples_of(const Subject& subject, const Branch& branch) {
  std::vector<Cycle> samples;
  for (const Cycle& cycle : branch.cycles) samples.push_back(subject.without_crowd(cycle));
  for (const SteadyState& state : branch.steady_states) samples.push_back(as_cycle(state));
  return samples;
}

io::Row sample_columns(const Subject& subject, const Cycle& cycle, const std::string& type,
                       const io::Row& names) {
  return parameter_row(subject, cycle.orbit.parameters) +
         measure_row(subject, dynamics::solution_of(cycle.orbit)) +
         further_row(subject, dynamics::solution_of(cycle.orbit)) + stability_row(cycle) +
         io::Row{{"type", type}} + names;
}

/// A located point among the samples. A Hopf point that ends a branch of cycles is stable if `neighbour` is.
io::Row point_columns(const Subject& subject, const Bifurcation& point, const io::Row& stored,
                      const Cycle& neighbour) {
  Cycle cycle = cycle_at(point);
  const bool ends_cycles = point.type == BifurcationType::hopf && neighbour.orbit.span > 0;
  if (ends_cycles) cycle.unstable_count = neighbour.unstable_count;
  io::Row row = sample_columns(subject, cycle, name_of(point.type), io::select(stored, {"orbit", "state"}));
  if (ends_cycles) io::set(row, "period", point.period);
  return row;
}

io::Record diagram_record(const Subject& subject, const Diagram& diagram, const std::string& parameter) {
  io::Record result;
  std::map<BifurcationType, int> counts;
  auto point = diagram.bifurcations.begin();
  for (std::size_t index = 0; index < diagram.branches.size(); ++index) {
    const Branch& branch = diagram.branches[index];
    const std::vector<Cycle> samples = samples_of(subject, branch);
    const Solution last = dynamics::solution_of(samples.back().orbit);
    const io::Row label{{"branch_id", static_cast<std::int64_t>(index)}, {"branch", subject.label(last)}};
    result.tables["branches"].push_back(label + io::Row{{"steady", last.steady()},
                                                        {"parent_id", std::int64_t{branch.parent}},
                                                        {"parameter", parameter},
                                                        {"end", branch.end}});
    io::Table& rows = result.tables["samples"];
    if (branch.origin >= 0) {
      // The branch begins at its parent's point, whose type is listed there.
      rows.push_back(label + point_columns(subject, diagram.bifurcations[branch.origin],
                                           result.tables["points"].at(branch.origin), samples.front()));
      io::set(rows.back(), "type", std::string());
    }
    for (std::size_t i = 0; i <= samples.size(); ++i) {
      for (; point != diagram.bifurcations.end() && point->branch == static_cast<int>(index) &&
             point->cycles_before == static_cast<int>(i);
           ++point) {
        const std::string name = name_of(point->type) + std::to_string(++counts[point->type]);
        const io::Row stored = store_bifurcation(subject, *point, name, true, result);
        result.tables["points"].push_back(label + stored);
        rows.push_back(label + point_columns(subject, *point, stored, samples[i > 0 ? i - 1 : 0]));
      }
      if (i == samples.size()) break;
      rows.push_back(label +
                     sample_columns(subject, samples[i], "",
                                    store_cycle(subject, samples[i], sample_name(index, i), false, result)));
    }
  }
  return result;
}

io::Record checkpoint_of(const Subject& subject, const Exploration& exploration) {
  io::Record checkpoint{.attributes = {{"layout", checkpoint_layout}}};
  for (std::size_t index = 0; index < exploration.branches.size(); ++index) {
    const ExploredBranch& branch = exploration.branches[index];
    checkpoint.tables["branches"].push_back({{"parent", std::int64_t{branch.parent}},
                                             {"generation", std::int64_t{branch.generation}},
                                             {"origin_value", branch.origin_value},
                                             {"origin_period", branch.origin_period},
                                             {"closed", branch.closed}});
    checkpoint.groups[fmt::format("trace{}", index)] = trace_record(subject, branch.trace, branch.closed);
  }
  for (const auto& point : exploration.points)
    checkpoint.tables["points"].push_back({{"arclength", point.arclength}});
  return checkpoint;
}

}  // namespace

std::string sample_name(std::size_t branch, std::size_t sample) {
  return fmt::format("branch{}.{}", branch, sample);
}

io::Record exploration_record(const Subject& subject, const Exploration& exploration,
                              const std::string& parameter) {
  io::Record result = diagram_record(subject, exploration.diagram(subject.index(parameter)), parameter);
  if (!exploration.finished()) result.groups["checkpoint"] = checkpoint_of(subject, exploration);
  return result;
}

Exploration exploration_in(const Subject& subject, const io::Record& record) {
  const io::Record& checkpoint = record.groups.at("checkpoint");
  Exploration exploration;
  for (const io::Row& row : checkpoint.tables.at("branches")) {
    const std::size_t index = exploration.branches.size();
    const auto shown_orbit = [&](std::size_t sample) {
      return dynamics::solution_of(orbit_in(subject, stored_cycle(record, sample_name(index, sample))));
    };
    ExploredBranch branch{{},
                          static_cast<int>(io::integer(row, "parent")),
                          static_cast<int>(io::integer(row, "generation")),
                          io::number(row, "origin_value"),
                          io::number(row, "origin_period")};
    if (has_first_layout(checkpoint)) {
      branch.trace = first_layout_trace(checkpoint, index, shown_orbit);
      branch.closed = branch.trace.ended();
    } else {
      branch.trace = trace_in(subject, checkpoint.groups.at(fmt::format("trace{}", index)), shown_orbit);
      branch.closed = io::flag(row, "closed");
    }
    exploration.branches.push_back(std::move(branch));
  }
  if (!record.tables.contains("points")) return exploration;
  const io::Table& points = record.tables.at("points");
  for (std::size_t i = 0; i < points.size(); ++i) {
    Bifurcation point = bifurcation_in(subject, points[i], record);
    point.branch = static_cast<int>(io::integer(points[i], "branch_id"));
    if (!point.cycle && !point.steady_state) {
      // The first layout kept no state for a Hopf point.
      const auto& model = exploration.branches.at(point.branch).trace.samples.front().solution.model;
      point.steady_state =
          SteadyState{model, point.parameters, subject.family.guess(*model, point.parameters)};
    }
    exploration.points.push_back(
        {std::move(point), io::number(checkpoint.tables.at("points").at(i), "arclength")});
  }
  return exploration;
}

io::Record findings_record(const Subject& subject, const std::vector<diagram::Finding>& findings) {
  io::Record record;
  for (const auto& [point, births, fault] : findings) {
    const std::string name = std::to_string(record.groups.size());
    io::Record& stored = record.groups[name];
    stored.attributes = store_bifurcation(subject, point.bifurcation, "point", false, stored);
    stored.tables["finding"] = {{{"arclength", point.arclength}, {"fault", fault}}};
    for (std::size_t i = 0; i < births.size(); ++i) {
      io::Record& birth = stored.groups[fmt::format("birth{}", i)] =
          trace_record(subject, births[i].trace, false);
      io::set(birth.attributes, "criticality", static_cast<std::int64_t>(births[i].criticality));
    }
  }
  return record;
}

std::vector<diagram::Finding> findings_in(const Subject& subject, const io::Record& record) {
  std::vector<diagram::Finding> findings;
  while (findings.size() < record.groups.size()) {
    const io::Record& stored = record.groups.at(std::to_string(findings.size()));
    const io::Row& row = stored.tables.at("finding").front();
    diagram::Finding finding{
        {bifurcation_in(subject, stored.attributes, stored), io::number(row, "arclength")},
        {},
        io::text(row, "fault")};
    for (int i = 0; stored.groups.contains(fmt::format("birth{}", i)); ++i) {
      const io::Record& birth = stored.groups.at(fmt::format("birth{}", i));
      finding.births.push_back({trace_in(subject, birth, {}),
                                static_cast<Criticality>(io::integer(birth.attributes, "criticality"))});
    }
    findings.push_back(std::move(finding));
  }
  return findings;
}

}  // namespace morphorod::studies
