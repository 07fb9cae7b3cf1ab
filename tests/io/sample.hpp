#pragma once

#include <cmath>
#include <limits>

#include "io/record.hpp"

namespace morphorod::io {

/// A record with every kind of content, for a task of its own.
inline Record sample_record(std::int64_t task) {
  Record record;
  for (std::int64_t row = 0; row <= task; ++row) {
    record.tables["points"].push_back({{"task", task},
                                       {"chi", row == 1 ? NAN : 1.0 / static_cast<double>(3 + row)},
                                       {"stable", row % 2 == 0},
                                       {"note", std::string(static_cast<std::size_t>(row), 'x') + "λ"}});
  }
  Record& orbit = record.groups["orbits"].groups["orbit" + std::to_string(task)];
  orbit.attributes = {{"period", -0.0},
                      {"count", std::numeric_limits<std::int64_t>::min()},
                      {"empty", std::string()},
                      {"converged", true}};
  orbit.arrays["states"] = {{2, 1, 3}, {1, 2, 3, 4, 5e-324, static_cast<double>(task)}};
  orbit.arrays["multipliers"] = {{0, 2}, {}};
  orbit.tables["series"] = {{{"time", 0.5}, {"a", 1.0}}, {{"time", 1.5}, {"a", INFINITY}}};
  return record;
}

}  // namespace morphorod::io
