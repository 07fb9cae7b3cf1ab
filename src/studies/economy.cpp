#include "studies/economy.hpp"

#include <cmath>

namespace morphorod::studies {
namespace {

/// Digits below this share of the tolerance are noise, which no compression would shrink.
constexpr double kept_share_of_tolerance = 1e-3;

void keep_tables_only(io::Record& record) {
  record.groups.clear();
  for (auto& [name, table] : record.tables) {
    // The Lyapunov exponents name their run to say which row they belong to.
    const bool run_is_label = name == "simulations" || name == "lyapunov";
    for (io::Row& row : table) {
      for (auto& [column, value] : row) {
        if (column == "orbit" || column == "state" || (column == "run" && !run_is_label))
          value = std::string();
      }
    }
  }
}

void round_orbits(io::Record& record, double relative_error) {
  const auto orbits = record.groups.find("orbits");
  if (orbits == record.groups.end()) return;
  const int bits = -std::ilogb(relative_error);
  for (auto& [name, orbit] : orbits->second.groups) {
    for (auto& [kind, array] : orbit.arrays) {
      if (kind != "states" && kind != "uneven_states") continue;
      for (double& value : array.values) {
        int exponent = 0;
        const double mantissa = std::frexp(value, &exponent);
        value = std::ldexp(std::round(std::ldexp(mantissa, bits)), exponent - bits);
      }
    }
  }
}

}  // namespace

io::Record EconomicalTasks::run(std::size_t task, parallel::TaskContext& context) {
  io::Record record = study_.run(task, context);
  if (request_.text("keep") == "tables") keep_tables_only(record);
  if (request_.point_count() > 1)
    round_orbits(record, kept_share_of_tolerance * request_.number("tolerance"));
  return record;
}

}  // namespace morphorod::studies
