#include <array>

#include "morphorod/continuation.hpp"

namespace morphorod {

std::string name_of(BifurcationType type) {
  constexpr std::array names{"hopf", "pitchfork", "branch_point", "fold", "torus", "period_doubling"};
  return names.at(static_cast<std::size_t>(type));
}

std::string name_of(Criticality criticality) {
  constexpr std::array names{"", "supercritical", "subcritical", "transcritical"};
  return names.at(static_cast<std::size_t>(criticality));
}

}  // namespace morphorod
