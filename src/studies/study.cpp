#include "studies/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "morphorod/errors.hpp"
#include "search/subject.hpp"
#include "studies/cycles/cycle_studies.hpp"
#include "studies/linear/linear_studies.hpp"
#include "studies/nonlinear/nonlinear_studies.hpp"

namespace morphorod::studies {

std::unique_ptr<Study> make_study(const Application& application, const Request& request) {
  if (auto own = application.own_study ? application.own_study(request) : nullptr) return own;
  if (request.command == "threshold" && request.vocabulary->find("to") != nullptr &&
      request.text("to") == "3d")
    return make_ramp_study(request);
  using Factory = std::unique_ptr<Study> (*)(const Request&);
  static const std::map<std::string, Factory> factories{
      {"simulate", make_simulate_study},    {"cycle", make_cycle_study},
      {"branch", make_branch_study},        {"threshold", make_threshold_study},
      {"follow", make_follow_study},        {"map", make_map_study},
      {"onset", make_onset_study},          {"stability", make_stability_study},
      {"attractors", make_attractor_study},
  };
  const auto factory = factories.find(request.command);
  if (factory == factories.end()) throw InputError("there is no command named '" + request.command + "'");
  return factory->second(request);
}

std::vector<std::string> axes_and(const Request& request, const std::vector<std::string>& others) {
  std::vector<std::string> names;
  for (const Axis& axis : request.axes) names.push_back(axis.name);
  names.insert(names.end(), others.begin(), others.end());
  return names;
}

void require_no_interval(const Request& request) {
  if (request.intervals.empty()) return;
  const auto& [name, range] = *request.intervals.begin();
  throw InputError(
      fmt::format("{} takes a number, a list or a grid for {}, such as {}:{}:101, not an interval",
                  request.command, name, range.from, range.to));
}

std::vector<std::string> parameters_and(const Request& request, const std::vector<std::string>& others) {
  std::vector<std::string> names;
  bool after_drive = false;
  for (std::size_t i = 0; i < request.parameters.size(); ++i) {
    const Parameter& parameter = request.subject().parameters[i];
    const bool is_idle =
        after_drive && parameter.value == 0 && request.parameters[i] == 0 && !request.varies(parameter.name);
    after_drive = after_drive || parameter.drive;
    if (!is_idle && std::ranges::count(others, parameter.name) == 0) names.push_back(parameter.name);
  }
  names.insert(names.end(), others.begin(), others.end());
  return names;
}

std::optional<Interval> implied_interval(const Request& request) {
  const search::Subject& subject = request.subject();
  const auto drives = subject.drives();
  const auto is_searched = [&](int drive) {
    return request.intervals.contains(subject.parameters[drive].name);
  };
  const bool has_interval =
      request.command == "threshold" ? std::ranges::any_of(drives, is_searched) : !request.intervals.empty();
  if (drives.empty() || has_interval) return std::nullopt;
  const Parameter& drive = subject.parameters[drives.front()];
  const double value = request.parameters[drives.front()];
  if (request.command == "branch" && !request.start() && value != 0) return Interval{drive.name, 0, value};
  const auto [from, to] = drive.usual_range.value_or(std::array{0.0, value});
  if (from == to || (request.command != "onset" && request.command != "threshold")) return std::nullopt;
  return Interval{drive.name, request.command == "onset" ? from : 0, to};
}

}  // namespace morphorod::studies
