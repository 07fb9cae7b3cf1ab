#include "continuation/monitor.hpp"

#include "petsc/error.hpp"

namespace morphorod::continuation {

bool monitoring() {
  PetscBool asked = PETSC_FALSE;
  petsc::check(PetscOptionsHasName(nullptr, nullptr, "-continuation_monitor", &asked));
  return asked == PETSC_TRUE;
}

void print_monitor_line(const std::string& line) {
  petsc::check(PetscPrintf(PETSC_COMM_SELF, "%s\n", line.c_str()));
}

}  // namespace morphorod::continuation
