#pragma once

#include <optional>
#include <string>
#include <vector>

#include "morphorod/runtime.hpp"
#include "parallel/world.hpp"

namespace morphorod::cli {

/// The program's Runtime. Collective.
class SolverSession {
 public:
  /// With `spare_standard_output`, all that PETSc prints goes to standard error.
  SolverSession(std::vector<std::string> options, bool spare_standard_output);

  /// Warns once about the options that no rank has read. Collective.
  void warn_of_unused_options(const parallel::World& world) const;

 private:
  std::vector<std::string> options_;
  std::optional<Runtime> runtime_;
};

/// True on rank 0, and wherever MPI is not running.
bool is_first_process();

}  // namespace morphorod::cli
