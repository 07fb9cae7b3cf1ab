#include "input/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "input/stored_start.hpp"
#include "input/vocabulary.hpp"
#include "parsing/text.hpp"
#include "search/subject.hpp"

namespace morphorod::input {
namespace {

using namespace parsing;

constexpr double most_map_points = 1e8;
constexpr double most_other_points = 1e6;

/// Of two entries that exclude each other, whether `first` is the one that counts.
bool overrides(const Entry& first, const Entry& second) {
  if (first.source != second.source) return first.source > second.source;
  throw InputError(fmt::format("{} conflicts with {}; give only one of them", first.origin, second.origin));
}

Range extremes(const Values& values) {
  if (const auto* number = std::get_if<double>(&values)) return {*number, *number};
  if (const auto* interval = std::get_if<Range>(&values)) return *interval;
  const auto& points = std::get<std::vector<double>>(values);
  const auto [least, most] = std::minmax_element(points.begin(), points.end());
  return {*least, *most};
}

void assign(int parameter, Values values, Request& request) {
  const std::string& name = request.subject().parameters[parameter].name;
  if (const auto* number = std::get_if<double>(&values)) {
    request.parameters[parameter] = *number;
  } else if (const auto* interval = std::get_if<Range>(&values)) {
    request.intervals[name] = *interval;
  } else {
    request.axes.push_back({name, std::get<std::vector<double>>(std::move(values))});
  }
}

/// Limits on the parameters are taken to be monotonic, so the corners of their box decide for all of it.
void validate_corners(const Request& request, const std::map<std::string, Given>& given) {
  std::vector<search::Side> sides;
  for (const auto& [name, parameter] : given) {
    const Range ends = extremes(parameter.values);
    if (request.varies(name)) sides.push_back({request.subject().index(name), ends.from, ends.to});
  }
  for (const Point& corner : corners_of(request.parameters, sides)) request.subject().validate(corner);
}

/// `given` holds those that other entries stand for.
void read_parameters(const Entries& entries, std::map<std::string, Given> given, Request& request) {
  const search::Subject& subject = request.subject();
  for (int index = 0; index < std::ssize(subject.parameters); ++index) {
    const std::string& name = subject.parameters[index].name;
    const auto entry = entries.find(canonical_name(name));
    if (entry != entries.end() && (!given.contains(name) || overrides(entry->second, given.at(name).entry))) {
      given[name] = {
          read_entry(entry->second,
                     [&](std::string_view text) { return parse_parameter(subject.parameters[index], text); }),
          entry->second};
    }
    if (!given.contains(name)) continue;
    const Given& parameter = given.at(name);
    const Range ends = extremes(parameter.values);
    for (const double value : {ends.from, ends.to})
      read_entry(parameter.entry, [&](std::string_view) { subject.validate(index, value); });
    assign(index, parameter.values, request);
  }
  validate_corners(request, given);
}

void apply_settings(const Entries& entries, Job& job) {
  Job other_commands = job;
  for (const Setting& setting : job.request.vocabulary->settings) {
    const auto entry = entries.find(setting.name);
    if (entry == entries.end() || !setting.apply) continue;
    const bool wanted = setting.serves(job.request.command);
    if (!wanted && entry->second.source == Source::command_line) {
      throw InputError(fmt::format("{} is an option of {}, not of {}", entry->second.origin,
                                   enumeration(setting.commands, "and"), job.request.command));
    }
    read_entry(entry->second,
               [&](std::string_view text) { setting.apply(text, wanted ? job : other_commands); });
  }
  if (job.options.force && job.options.resume) {
    job.options.force = overrides(entries.at("force"), entries.at("resume"));
    job.options.resume = !job.options.force;
  }
}

void require_bearable_size(const Request& request) {
  double points = 1;
  for (const auto& axis : request.axes) points *= static_cast<double>(axis.values.size());
  const double limit = request.command == "map" ? most_map_points : most_other_points;
  if (points <= limit) return;
  throw InputError(
      fmt::format("the grid has {} points, and the limit for {} is {}", points, request.command, limit));
}

}  // namespace

io::Existing RunOptions::existing() const {
  if (resume && force)
    throw InputError("--resume carries a result on and --force replaces it: give only one");
  if (resume) return io::Existing::resume;
  return force ? io::Existing::replace : io::Existing::refuse;
}

Job make_job(const Vocabulary& vocabulary, const std::string& command, const Entries& entries) {
  Job job{Request(vocabulary, command)};
  std::map<std::string, Given> given;
  if (vocabulary.translate) given = vocabulary.translate(entries, job.request);
  apply_settings(entries, job);
  if (job.request.start()) job.request.parameters = stored_parameters(job.request);
  read_parameters(entries, std::move(given), job.request);
  require_bearable_size(job.request);
  return job;
}

}  // namespace morphorod::input
