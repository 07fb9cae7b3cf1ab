#include "cli/run_program.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <csignal>
#include <exception>

#include "cli/check.hpp"
#include "cli/command_line.hpp"
#include "cli/plot.hpp"
#include "cli/solver_options.hpp"
#include "morphorod/runtime.hpp"
#include "petsc/launcher.hpp"
#include "search/subject.hpp"
#include "studies/export_paraview.hpp"
#include "studies/failure.hpp"
#include "studies/result_commands.hpp"
#include "studies/summary.hpp"

namespace morphorod::cli {
namespace {

namespace exit_status = studies::exit_status;
using studies::Application;
using studies::failure_of;
using studies::report_failure;
using studies::shared_failure;

/// True on rank 0, and wherever MPI is not running.
bool is_first_process() {
  int started = 0;
  int ended = 0;
  int rank = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started != 0 && ended == 0) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

/// The work that one process does alone, without MPI, which some login nodes refuse. Returns the exit status.
int run_alone(const Application& application, const Invocation& invocation, const input::Job& job) {
  const auto& files = invocation.operands;
  if (!invocation.message.empty()) {
    fmt::print("{}", invocation.message);
  } else if (job.check) {
    check(application, job);
  } else if (invocation.command == "plot") {
    return plot(invocation.operands);
  } else if (invocation.command == "merge") {
    return studies::merge(application, files, job.options);
  } else if (invocation.command == "info") {
    studies::info(application, files.front(), job.options.json);
  } else if (invocation.csv) {
    studies::export_csv(application, files.front(), invocation.table);
  } else {
    studies::export_paraview(application.vocabulary, files.front(), invocation.orbit, job.options.output,
                             job.options.force);
  }
  return exit_status::done;
}

bool computes(const Invocation& invocation) {
  return invocation.message.empty() && invocation.operands.empty() && invocation.command != "plot" &&
         !invocation.asks_for("check");
}

/// Each rank reads the case itself, and a pipe or a node's own disk could give it another. Collective.
void require_same_case(const Invocation& invocation, const parallel::World& world) {
  std::string all = invocation.command;
  for (const auto& [name, entry] : invocation.entries) all += '\n' + name + '=' + entry.text;
  const auto fingerprint = static_cast<int>(std::hash<std::string>()(all));
  if (world.value_on(0, fingerprint) == fingerprint) return;
  throw InputError("the ranks have read different cases; use a case file that every node can read");
}

int compute(const Application& application, const Invocation& invocation, const parallel::World& world,
            bool json) {
  input::Job job{input::Request(application.vocabulary)};
  const auto bad_job = failure_of([&] {
    require_same_case(invocation, world);
    job = input::make_job(application.vocabulary, invocation.command, invocation.entries);
  });
  if (const auto status = shared_failure(world, bad_job, json)) return *status;
  const int status = studies::run(application, job.request, job.options);
  if (status == exit_status::done) warn_of_unused_options(invocation.solver_options, world);
  return status;
}

/// Shooting takes and frees megabytes at each solve. Given back to the system, they would cost a page fault
/// for every few cells when they are next taken.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_from_heap = 32 << 20, kept = 256 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);
  mallopt(M_TRIM_THRESHOLD, kept);
#endif
}

/// Starts MPI and computes, unless any rank has `bad_words`; returns the exit status.
int run_on_all_ranks(const Application& application, const Invocation& invocation,
                     const std::exception_ptr& bad_words, bool json) {
  keep_freed_memory();
  if (json) divert_solver_output();
  const Runtime runtime(invocation.solver_options);
  const parallel::World world;
  petsc::require_joined_ranks(world.size());
  const auto refusal = shared_failure(world, bad_words, json);
  const int status = refusal ? *refusal : compute(application, invocation, world, json);
  // A launcher may answer one rank's bad exit with SIGTERM to the rest, and then report that in its place.
  std::signal(SIGTERM, SIG_IGN);
  if (world.rank() == 0 && status == exit_status::done) studies::check_output();
  if (json) divert_remaining_output();
  return status;
}

}  // namespace

int run_program(const Application& application, const std::vector<std::string>& words) {
  io::program_name() = application.vocabulary.subject->family.name();
  bool json = std::find(words.begin(), words.end(), "--json") != words.end();
  Invocation invocation;
  bool needs_mpi = false;
  const auto bad_words = failure_of([&] {
    invocation = parse_command_line(application.vocabulary, words);
    json = json || invocation.asks_for("json");
    needs_mpi = computes(invocation);
  });
  const std::optional<int> rank = petsc::launched_rank();
  try {
    // Other ranks may have read a good case, and then wait for this one inside MPI.
    if (needs_mpi || (bad_words && rank)) return run_on_all_ranks(application, invocation, bad_words, json);
    if (bad_words) std::rethrow_exception(bad_words);
    if (rank.value_or(0) != 0) return exit_status::done;
    const int status =
        run_alone(application, invocation,
                  input::make_job(application.vocabulary, invocation.command, invocation.entries));
    studies::check_output();
    return status;
  } catch (const std::exception&) {
    return report_failure(std::current_exception(), json, is_first_process());
  }
}

}  // namespace morphorod::cli

namespace morphorod {

int run_program(const Family& family, int argc, char** argv) {
  // OpenBLAS's threads gain nothing on matrices this small, and would compete with the MPI ranks.
  if (void* limit = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(limit)(1);
  try {
    const search::Subject subject(family);
    return cli::run_program({input::vocabulary_of(subject)}, {argv + 1, argv + argc});
  } catch (const std::exception&) {
    return studies::report_failure(std::current_exception(), false, true);
  }
}

}  // namespace morphorod
