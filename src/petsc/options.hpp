#pragma once

#include <string_view>

namespace morphorod::petsc {

/// True if the user's solver options hold this text.
bool has_option_with(std::string_view text);

/// Each solve looks up a dozen options such as -snes_view, which takes as long as a small solve itself. While
/// this lives PETSc does not, unless the user has given one.
class QuietViewers {
 public:
  /// For a caller that has asked `is_possible` before.
  explicit QuietViewers(bool quiet = is_possible());
  ~QuietViewers();
  QuietViewers(const QuietViewers&) = delete;
  QuietViewers& operator=(const QuietViewers&) = delete;

  static bool is_possible();

 private:
  bool quiet_;
};

}  // namespace morphorod::petsc
