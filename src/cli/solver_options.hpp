#pragma once

#include <string>
#include <vector>

#include "parallel/world.hpp"

namespace morphorod::cli {

/// Sends to standard error all that PETSc would print on standard output. Call it before the Runtime starts.
void divert_solver_output();

/// Sends to standard error whatever is printed from now on, such as the dumps that PETSc writes directly as
/// it shuts down.
void divert_remaining_output();

/// Warns once about each of these PETSc and SLEPc options that no rank has read. Collective.
void warn_of_unused_options(const std::vector<std::string>& options, const parallel::World& world);

}  // namespace morphorod::cli
