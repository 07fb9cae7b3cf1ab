#include "cli/solver_session.hpp"

#include <fmt/core.h>
#include <petscsys.h>
#include <unistd.h>

#include <cctype>
#include <cstdio>
#include <set>

#include "input/text.hpp"
#include "petsc/error.hpp"

namespace morphorod::cli {
namespace {

/// While it lives, standard output leads to standard error.
class Diversion {
 public:
  Diversion() : saved_(dup(STDOUT_FILENO)) { dup2(STDERR_FILENO, STDOUT_FILENO); }
  ~Diversion() {
    std::fflush(stdout);
    dup2(saved_, STDOUT_FILENO);
    close(saved_);
  }
  Diversion(const Diversion&) = delete;
  Diversion& operator=(const Diversion&) = delete;

 private:
  int saved_;
};

bool names_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && std::isalpha(static_cast<unsigned char>(word[1])) != 0;
}

/// PETSc reads these as it shuts down, after the search for unused options.
bool read_at_exit(const std::string& option) {
  static const std::set<std::string> options{"-citations",    "-get_total_flops", "-malloc_dump",
                                             "-malloc_view",  "-memory_view",     "-objects_dump",
                                             "-options_left", "-options_view"};
  return options.contains(option);
}

std::set<std::string> options_unused_here() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  petsc::check(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::set<std::string> unused;
  for (PetscInt i = 0; i < count; ++i) unused.insert("-" + input::lower_case(names[i]));
  petsc::check(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

}  // namespace

SolverSession::SolverSession(std::vector<std::string> options, bool spare_standard_output)
    : options_(std::move(options)) {
  // PETSc prints while it starts, and only then can be told where to.
  std::optional<Diversion> diversion;
  if (spare_standard_output) diversion.emplace();
  runtime_.emplace(options_);
  if (spare_standard_output) PETSC_STDOUT = stderr;
}

void SolverSession::warn_of_unused_options(const parallel::World& world) const {
  const std::set<std::string> unused = options_unused_here();
  for (const std::string& word : options_) {
    if (!names_option(word) || read_at_exit(word)) continue;
    const bool used_anywhere = world.least(unused.contains(input::lower_case(word)) ? 1 : 0) == 0;
    if (used_anywhere || world.rank() != 0) continue;
    fmt::print(stderr, "morphorod: warning: no solver used the option {}\n", word);
  }
}

bool is_first_process() {
  int started = 0;
  int ended = 0;
  int rank = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started != 0 && ended == 0) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

}  // namespace morphorod::cli
