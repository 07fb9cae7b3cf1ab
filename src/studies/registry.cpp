#include <map>

#include "morphorod/errors.hpp"
#include "studies/cycles/cycle_studies.hpp"
#include "studies/linear/linear_studies.hpp"
#include "studies/simulate/simulate_study.hpp"
#include "studies/study.hpp"

namespace morphorod::studies {

std::unique_ptr<Study> make_study(const Request& request) {
  using Factory = std::unique_ptr<Study> (*)(const Request&);
  static const std::map<std::string, Factory> factories{
      {"simulate", make_simulate_study},   {"cycle", make_cycle_study},         {"branch", make_branch_study},
      {"threshold", make_threshold_study}, {"follow", make_follow_study},       {"map", make_map_study},
      {"onset", make_onset_study},         {"stability", make_stability_study},
  };
  const auto factory = factories.find(request.command);
  if (factory == factories.end()) throw InputError("there is no command named '" + request.command + "'");
  return factory->second(request);
}

}  // namespace morphorod::studies
