#pragma once

#include <string>
#include <vector>

#include "input/commands.hpp"

namespace morphorod::cli {

/// Every command, those that compute first.
const std::vector<input::CommandInfo>& all_commands();

std::string version_line();
std::string general_help();
/// What follows the options in a command's help.
std::string help_footer(const input::CommandInfo& command, bool takes_case);

}  // namespace morphorod::cli
