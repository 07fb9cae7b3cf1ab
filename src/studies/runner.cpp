#include "studies/runner.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "input/inputs.hpp"
#include "morphorod/errors.hpp"
#include "parallel/heartbeat.hpp"
#include "parallel/sweep.hpp"
#include "studies/economy.hpp"
#include "studies/failure.hpp"
#include "studies/summary.hpp"

namespace morphorod::studies {
namespace {

void require_consistent(const Request& request, const RunOptions& options) {
  if (options.part.index < 1 || options.part.index > options.part.count) {
    throw InputError("--part I/N needs I between 1 and N");
  }
  if (options.output.empty() && (options.resume || options.part.count > 1)) {
    throw InputError(
        fmt::format("{} needs a result file: give -o FILE.h5", options.resume ? "--resume" : "--part"));
  }
  std::error_code ignored;
  if (request.start() && std::filesystem::equivalent(request.text("from"), options.output, ignored)) {
    throw InputError(
        fmt::format("{} is the start of this run, so it cannot take the result", options.output));
  }
}

/// One line on why the run did not simply succeed, and what to do about it.
void tell_outcome(const io::ResultFile& result, const io::ResultStore& store, const RunOptions& options) {
  const io::Tally counts = result.tally();
  const bool kept = !options.output.empty() && !store.keeps_old_result();
  if (exit_status_of(result) == exit_status::stopped) {
    tell("stopped with " + describe(counts) +
         (kept ? "; add --resume to carry on " + options.output : "; nothing is kept without -o FILE.h5"));
  } else if (exit_status_of(result) == exit_status::failed) {
    const std::string reason = io::text(result.first_rows("failures", 1).at(0), "reason");
    tell("error: " + (counts.total == 1 ? reason
                                        : fmt::format("{} of {} tasks failed, the first because: {}",
                                                      counts.failed, counts.total, reason)));
    if (kept) tell(options.output + " holds what was computed; --resume tries the rest again");
    if (store.keeps_old_result()) tell("nothing was computed, so " + options.output + " is left as it was");
  }
}

/// Work that reached the journal is safe, though the result file could not be made of it.
int tell_unwritten(const io::StorageError& error, const io::ResultStore& store, const RunOptions& options) {
  if (options.output.empty() || store.keeps_old_result()) throw error;
  tell(std::string("error: ") + error.what());
  tell(fmt::format("stopped with {}; make room and add --resume to carry on {}", describe(store.tally()),
                   options.output));
  io::Report report;
  report.json["status"] = "stopped";
  report.json["error"] = error.what();
  print(report, options.json);
  return exit_status::stopped;
}

/// No rank can end in an orderly way without the others, but the journal already holds the work.
[[noreturn]] void abandon(const parallel::World& world, int silent_rank, const RunOptions& options) {
  const bool kept = !options.output.empty();
  const std::string cause =
      fmt::format("rank {} has given no sign of life for {:g} s", silent_rank, options.rank_timeout);
  tell(fmt::format("error: {}{}", cause, kept ? "; add --resume to carry on " + options.output : ""));
  if (options.json && world.rank() == 0) {
    const io::Row summary{{"status", std::string(kept ? "interrupted" : "failed")}, {"error", cause}};
    failure_of([&] { print(io::Json::object(summary).dump() + '\n'); });
  }
  world.abort(kept ? exit_status::stopped : exit_status::failed);
}

/// Writes the result and reports on it; returns the exit status.
int conclude(const Application& application, const Request& request, const RunOptions& options,
             const Study& study, io::ResultStore& store, const parallel::Ending& ending) {
  const io::Tally counts = store.tally();
  if (ending.rejected == store.header().task_count && ending.rejected > 0 && counts.with_work == 0) {
    store.discard();
    throw InputError(ending.first_rejection);
  }
  if (!ending.storage_error.empty()) tell("error: " + ending.storage_error);
  std::filesystem::path written;
  try {
    written = store.finish(ending.stopped);
  } catch (const io::StorageError& error) {
    return tell_unwritten(error, store, options);
  }
  const auto result = io::ResultFile::without_journal(written, input_defaults(*request.vocabulary));
  io::Report report = summarise(result, application, &request, &study);
  if (counts.total == 1) report.sections.pop_back();  // the one failure is told as an error
  print(report, options.json);
  tell_outcome(result, store, options);
  return exit_status_of(result);
}

}  // namespace

int run(const Application& application, const Request& request, const RunOptions& options) {
  const parallel::StopRequest stop(options.walltime);
  const parallel::World world;
  const parallel::Heartbeat heartbeat(world, options.rank_timeout,
                                      [&](int rank) { abandon(world, rank, options); });
  io::Record inputs;
  std::unique_ptr<Study> study;
  std::optional<io::ResultStore> store;
  const auto prepare = [&] {
    require_consistent(request, options);
    inputs = to_inputs(request);
    inputs.attributes.emplace_back("solver_options", input::pending_solver_options());
    study = make_study(application, request);
  };
  const auto open = [&] {
    if (world.rank() != 0) return;
    const io::RunHeader header{request.command,    inputs,
                               study->count(),     options.part,
                               io::code_version(), input_defaults(*request.vocabulary)};
    store.emplace(options.output, header, options.existing());
  };
  if (const auto status = shared_failure(world, failure_of(prepare), options.json)) return *status;
  if (const auto status = shared_failure(world, failure_of(open), options.json)) return *status;

  EconomicalTasks tasks(*study, request);
  const parallel::Ending ending = parallel::sweep(tasks, world, store ? &*store : nullptr, stop,
                                                  {options.checkpoint_interval, options.quiet});
  int status = exit_status::done;
  const auto finish = [&] {
    if (store) status = conclude(application, request, options, *study, *store, ending);
  };
  const auto failure = shared_failure(world, failure_of(finish), options.json);
  store.reset();  // before any rank exits, which a launcher may answer by killing the rest
  return world.value_on(0, failure.value_or(status));
}

}  // namespace morphorod::studies
