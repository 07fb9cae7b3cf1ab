#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "input/job.hpp"

namespace morphorod::input {

/// One thing a user can set: the option --NAME, and the key NAME of `table` in a case file.
struct Setting {
  std::string name;
  std::string table;
  std::string placeholder;  ///< stands for the value in the help; empty for a switch
  std::string description;
  std::vector<std::string> commands;  ///< empty for all
  /// Unset for parameters and laboratory quantities, which are read together.
  std::function<void(std::string_view text, Job&)> apply;

  bool serves(std::string_view command) const;
};

const std::vector<Setting>& settings();
/// Null if there is none.
const Setting* find_setting(std::string_view name);

}  // namespace morphorod::input
