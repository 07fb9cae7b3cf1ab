#pragma once

#include <string>
#include <vector>

namespace morphorod {

/// Starts MPI, PETSc and SLEPc unless the program already has, and ends what it started.
/// Make one before any computation and let it outlive them all. Collective.
class Runtime {
 public:
  /// `solver_options` are PETSc and SLEPc options, one word to an entry.
  explicit Runtime(std::vector<std::string> solver_options = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  std::vector<std::string> words_;  // PETSc keeps pointers into these
  std::vector<char*> arguments_;
  bool owns_slepc_ = false;
};

}  // namespace morphorod
