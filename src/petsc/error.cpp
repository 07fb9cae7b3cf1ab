#include "petsc/error.hpp"

#include <string>
#include <string_view>
#include <utility>

#include "morphorod/errors.hpp"

namespace morphorod::petsc {
namespace {

std::exception_ptr held_exception;
std::string first_message;
bool while_reading_options = false;

PetscErrorCode remember(MPI_Comm, int, const char* function, const char*, PetscErrorCode code,
                        PetscErrorType type, const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL) first_message = message != nullptr ? message : "";
  const std::string_view name = function != nullptr ? function : "";
  if (name.find("Options") != std::string_view::npos) while_reading_options = true;
  return code;
}

}  // namespace

void capture_errors() {
  check(PetscPushErrorHandler(remember, nullptr));
}

PetscErrorCode hold_exception(std::exception_ptr exception) noexcept {
  held_exception = std::move(exception);
  return PETSC_ERR_USER;
}

void throw_error(PetscErrorCode code) {
  std::string message = std::exchange(first_message, {});
  const bool bad_option = std::exchange(while_reading_options, false);
  if (held_exception) std::rethrow_exception(std::exchange(held_exception, nullptr));
  if (message.empty()) message = "error " + std::to_string(code);
  if (bad_option) throw InputError("a PETSc or SLEPc option is wrong: " + message);
  throw SolverError("PETSc: " + message);
}

}  // namespace morphorod::petsc
