#pragma once

#include <stdexcept>

namespace morphorod {

/// The request cannot be met as it was given. The message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A computation failed or did not converge.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace morphorod
