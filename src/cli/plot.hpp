#pragma once

#include <string>
#include <vector>

namespace morphorod::cli {

/// Runs the Python package's `plot` with these arguments, and returns its exit status.
int plot(std::vector<std::string> arguments);

}  // namespace morphorod::cli
