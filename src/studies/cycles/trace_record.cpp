#include "studies/cycles/trace_record.hpp"

#include <fmt/format.h>

#include "continuation/subspace.hpp"
#include "morphorod/errors.hpp"
#include "studies/cycles/cycle_record.hpp"

namespace morphorod::studies {
namespace {

using namespace continuation;

/// With zeros for the parameters that were added after it was stored. One that is empty stays so.
Vector padded_vector_in(const io::Record& record, const std::string& name, std::size_t size) {
  std::vector<double> values = record.arrays.at(name).values;
  if (!values.empty()) values.resize(size);
  return mapped(values);
}

/// Tracing goes on with the restored model, on which another grid would silently give other results.
void require_restorable(const Subject& subject, const Model& model, const io::Row& attributes) {
  constexpr double rounding = 1e-10;
  const auto restored = model_in(subject, attributes);
  const std::vector<double> places = model.grid().coordinates, other_places = restored->grid().coordinates;
  if (restored->layout() != model.layout() || places.size() != other_places.size() ||
      !mapped(places).isApprox(mapped(other_places), rounding))
    throw InputError(
        "the family's `store` and `restore` do not give back the same grid; a family whose models are "
        "confined or fitted must override both");
}

/// Without the equal steps that a result adds for its readers.
io::Record solution_record(const Subject& subject, const Solution& solution) {
  Solution on_own_steps = solution;
  on_own_steps.pace = {};
  io::Record record = orbit_record(subject, orbit_of(on_own_steps));
  require_restorable(subject, *solution.model, record.attributes);
  const dynamics::Units& units = solution.units;
  record.attributes = record.attributes + io::Row{{"forced", solution.forced}, {"unit_rate", units.rate}};
  record.arrays["own_pace"] = vector_array(solution.pace);
  record.arrays["unit_fields"] = vector_array(units.fields);
  record.arrays["field_origins"] = vector_array(units.field_origins);
  record.arrays["unit_parameters"] = vector_array(units.parameters);
  record.arrays["parameter_origins"] = vector_array(units.parameter_origins);
  return record;
}

Solution solution_in(const Subject& subject, const io::Record& record) {
  Solution solution = dynamics::solution_of(orbit_in(subject, record));
  solution.pace = vector_in(record, "own_pace");
  solution.forced = io::flag(record.attributes, "forced");
  solution.units = {vector_in(record, "unit_fields"), vector_in(record, "field_origins"),
                    padded_vector_in(record, "unit_parameters", solution.parameters.size()),
                    padded_vector_in(record, "parameter_origins", solution.parameters.size()),
                    io::number(record.attributes, "unit_rate")};
  return solution;
}

io::Record critical_record(const Subject& subject, const Guide::Critical& critical) {
  io::Record record = solution_record(subject, critical.solution);
  record.attributes = record.attributes +
                      io::Row{{"transverse", critical.block == Block::transverse}, {"slope", critical.slope}};
  record.arrays["critical"] = complex_array({critical.multipliers.begin(), critical.multipliers.end()});
  record.arrays["across"] = vector_array(critical.across);
  return record;
}

Guide::Critical critical_in(const Subject& subject, const io::Record& record) {
  const auto values = complex_values(record.arrays.at("critical"));
  const Solution solution = solution_in(subject, record);
  return {solution,
          io::flag(record.attributes, "transverse") ? Block::transverse : Block::own,
          {values.at(0), values.at(1)},
          direction_in(record, "across", solution),
          io::number(record.attributes, "slope")};
}

constexpr std::array subspace_groups{"own_subspace", "transverse_subspace"};

io::Record subspace_record(const Subject& subject, const Subspace& subspace, const search::Point& point) {
  io::Record record{model_row(subject, *subspace.model, point) +
                    io::Row{{"spacing", subspace.spacing}, {"amplification", subspace.amplification}}};
  const Matrix& vectors = subspace.vectors;
  record.arrays["vectors"] = {
      {static_cast<std::size_t>(vectors.cols()), static_cast<std::size_t>(vectors.rows())},
      dynamics::to_std(vectors)};
  record.arrays["multipliers"] = complex_array(subspace.multipliers);
  return record;
}

std::shared_ptr<const Subspace> subspace_in(const Subject& subject, const io::Record& record) {
  const io::Array& vectors = record.arrays.at("vectors");
  return std::make_shared<const Subspace>(
      Subspace{model_in(subject, record.attributes),
               mapped(vectors.values).reshaped(vectors.shape.at(1), vectors.shape.at(0)),
               io::number(record.attributes, "spacing"), io::number(record.attributes, "amplification"),
               complex_values(record.arrays.at("multipliers"))});
}

io::Record sample_record(const Subject& subject, const Sample& sample, bool closed) {
  io::Record record{.attributes = {{"arclength", sample.arclength},
                                   {"largest_multiplier", sample.guide.largest_multiplier}}};
  store_spectrum(sample.spectrum, record);
  if (closed) return record;
  for (std::size_t i = 0; i < subspace_groups.size(); ++i) {
    if (const auto& subspace = sample.guide.subspaces.at(i))
      record.groups[subspace_groups.at(i)] = subspace_record(subject, *subspace, sample.solution.parameters);
  }
  record.arrays["tangent"] = vector_array(sample.tangent);
  record.arrays["tests"] = vector_array(mapped(sample.tests));
  record.groups["solution"] = solution_record(subject, sample.solution);
  if (sample.verified) record.groups["verified"] = solution_record(subject, *sample.verified);
  if (sample.guide.critical) record.groups["critical"] = critical_record(subject, *sample.guide.critical);
  return record;
}

Sample sample_in(const Subject& subject, const io::Record& record, const std::function<Solution()>& shown) {
  const auto& groups = record.groups;
  Sample sample{.spectrum = spectrum_in(record),
                .guide = {io::number(record.attributes, "largest_multiplier")},
                .arclength = io::number(record.attributes, "arclength")};
  if (!groups.contains("solution")) {
    sample.solution = shown();
    return sample;
  }
  sample.solution = solution_in(subject, groups.at("solution"));
  sample.tangent = direction_in(record, "tangent", sample.solution);
  sample.tests = record.arrays.at("tests").values;
  for (std::size_t i = 0; i < subspace_groups.size(); ++i) {
    if (const auto group = groups.find(subspace_groups.at(i)); group != groups.end())
      sample.guide.subspaces.at(i) = subspace_in(subject, group->second);
  }
  if (groups.contains("verified")) sample.verified = solution_in(subject, groups.at("verified"));
  if (groups.contains("critical"))
    sample.guide.critical =
        std::make_shared<const Guide::Critical>(critical_in(subject, groups.at("critical")));
  return sample;
}

io::Row event_row(const Event& event) {
  const auto& [block, from, to, rank, partner] = event.crossing;
  return {{"kind", static_cast<std::int64_t>(event.kind)},
          {"transverse", block == Block::transverse},
          {"from_real", from.real()},
          {"from_imaginary", from.imag()},
          {"to_real", to.real()},
          {"to_imaginary", to.imag()},
          {"rank", std::int64_t{rank.value_or(-1)}},
          {"partner_outside", partner && partner->outside},
          {"partner_listed", std::int64_t{partner ? partner->listed : 0}},
          {"test", std::int64_t{event.test}},
          {"before", event.before},
          {"after", event.after},
          {"turns", event.turns},
          {"singular", event.singular}};
}

Event event_in(const io::Row& row) {
  const auto multiplier = [&](const std::string& end) {
    return Multiplier(io::number(row, end + "_real"), io::number(row, end + "_imaginary"));
  };
  const auto rank = static_cast<int>(io::integer(row, "rank"));
  const Crossing::Partner partner{io::flag(row, "partner_outside"),
                                  static_cast<int>(io::integer(row, "partner_listed"))};
  return {.kind = static_cast<Event::Kind>(io::integer(row, "kind")),
          .crossing = {io::flag(row, "transverse") ? Block::transverse : Block::own, multiplier("from"),
                       multiplier("to"), rank < 0 ? std::nullopt : std::optional(rank),
                       partner.listed == 0 ? std::nullopt : std::optional(partner)},
          .test = static_cast<int>(io::integer(row, "test")),
          .before = io::number(row, "before"),
          .after = io::number(row, "after"),
          .turns = io::flag(row, "turns"),
          .singular = io::flag(row, "singular")};
}

std::string sample_group(std::size_t index) {
  return fmt::format("sample{}", index);
}

}  // namespace

Vector direction_in(const io::Record& record, const std::string& name, const Solution& solution) {
  return padded_vector_in(record, name, coordinate_count(solution));
}

void store_spectrum(const Spectrum& spectrum, io::Record& record) {
  record.attributes = record.attributes + io::Row{{"trivial_error", spectrum.trivial_error},
                                                  {"converged_above", spectrum.converged_above}};
  record.arrays["own"] = complex_array(spectrum.of(Block::own));
  record.arrays["transverse"] = complex_array(spectrum.of(Block::transverse));
}

Spectrum spectrum_in(const io::Record& record) {
  return {{complex_values(record.arrays.at("own")), complex_values(record.arrays.at("transverse"))},
          io::number(record.attributes, "trivial_error"),
          io::number(record.attributes, "converged_above")};
}

io::Record trace_record(const Subject& subject, const Trace& trace, bool closed, std::size_t first_sample) {
  io::Record record{.attributes = {{"step", trace.step},
                                   {"searched", static_cast<std::int64_t>(trace.searched)},
                                   {"caution", trace.caution},
                                   {"retraced", std::int64_t{trace.retraced}},
                                   {"ending", static_cast<std::int64_t>(trace.ending)},
                                   {"reason", trace.reason},
                                   {"arrival", trace.arrival}}};
  for (const std::string& fault : trace.faults) record.tables["faults"].push_back({{"fault", fault}});
  for (std::size_t i = first_sample; i < trace.samples.size(); ++i)
    record.groups[sample_group(i)] = sample_record(subject, trace.samples[i], closed);
  if (trace.home) record.groups["home"] = solution_record(subject, *trace.home);
  return record;
}

Trace trace_in(const Subject& subject, const io::Record& record, const ShownOrbit& shown,
               std::vector<Sample> first_samples) {
  const io::Row& row = record.attributes;
  Trace trace{.samples = std::move(first_samples),
              .step = io::number(row, "step"),
              .searched = static_cast<std::size_t>(io::integer(row, "searched")),
              .caution = io::number(row, "caution"),
              .retraced = static_cast<int>(io::integer(row, "retraced")),
              .ending = static_cast<Ending>(io::integer(row, "ending")),
              .reason = io::text(row, "reason"),
              .arrival = io::number(row, "arrival")};
  if (record.tables.contains("faults")) {
    for (const io::Row& fault : record.tables.at("faults")) trace.faults.push_back(io::text(fault, "fault"));
  }
  for (std::size_t i = trace.samples.size(); record.groups.contains(sample_group(i)); ++i)
    trace.samples.push_back(sample_in(subject, record.groups.at(sample_group(i)), [&] { return shown(i); }));
  if (record.groups.contains("home")) trace.home = solution_in(subject, record.groups.at("home"));
  return trace;
}

io::Record stretch_record(const Subject& subject, const Stretch& stretch) {
  io::Record record{.attributes = {{"is_at_end", stretch.is_at_end}}};
  record.groups["from"] = sample_record(subject, stretch.from, false);
  record.groups["to"] = sample_record(subject, stretch.to, false);
  io::Table& events = record.tables["events"];
  for (const Event& event : stretch.events) events.push_back(event_row(event));
  return record;
}

void visit_stretch_in(const Subject& subject, const io::Record& record, const Tracer::Visitor& visit) {
  const Sample from = sample_in(subject, record.groups.at("from"), {}),
               to = sample_in(subject, record.groups.at("to"), {});
  Stretch stretch{from, to, {}, io::flag(record.attributes, "is_at_end")};
  for (const io::Row& row : record.tables.at("events")) stretch.events.push_back(event_in(row));
  visit(stretch);
}

}  // namespace morphorod::studies
