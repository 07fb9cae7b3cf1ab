#pragma once

#include <map>
#include <string>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::test {

/// One line of a CSV file under tests/data.
struct ReferenceRow {
  std::map<std::string, std::string> text;

  double number(const std::string& column) const { return std::stod(text.at(column)); }
  /// The defaults, overridden by the columns that name a parameter.
  RodParameters parameters() const;
};

std::string data_path(const std::string& name);
std::vector<ReferenceRow> reference_rows(const std::string& name);

}  // namespace morphorod::test
