#include <map>

#include "morphorod/errors.hpp"
#include "studies/simulate_study.hpp"
#include "studies/study.hpp"

namespace morphorod::studies {

std::unique_ptr<Study> make_study(const Request& request) {
  using Factory = std::unique_ptr<Study> (*)(const Request&);
  static const std::map<std::string, Factory> factories{
      // {"command", make_command_study},
      {"simulate", make_simulate_study},
  };
  const auto factory = factories.find(request.command);
  if (factory == factories.end()) throw InputError("there is no command named '" + request.command + "'");
  return factory->second(request);
}

}  // namespace morphorod::studies
