#pragma once

// One diagram on many ranks. A scout is an errand that steps along a trace, and supposes that the examination
// of each stretch will succeed. Each examination is an errand too. The task takes their outputs up in the
// order in which one rank would compute them, and sends a new scout where the supposition fails. So neither
// its result nor its checkpoints depend on who did what.

#include <deque>
#include <map>
#include <memory>

#include "continuation/tracer.hpp"
#include "parallel/errands.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::studies {

/// What a study does along a trace.
class TracingJob {
 public:
  virtual ~TracingJob() = default;

  virtual continuation::Tracer tracer(const continuation::Trace& trace) const = 0;
  virtual bool examines(const continuation::Stretch& stretch) const = 0;
  /// A SolverError has the stretch traced again.
  virtual io::Record examine(const continuation::Stretch& stretch) const = 0;
};

/// For an input that `Scouts` has posted. Its attributes are the terms, which describe the job.
parallel::Errand tracing_errand(const Subject& subject, const io::Record& input,
                                std::shared_ptr<const TracingJob> job);

/// The task's side.
class Scouts {
 public:
  /// `poll` is called only while every trace is in a state that can be saved.
  Scouts(const Subject& subject, const parallel::Tasks& tasks, parallel::TaskContext& context,
         parallel::Poll poll);

  int send(const continuation::Trace& trace, io::Row terms);
  void recall_all_but(const std::vector<int>& scouts);
  /// Does to the scout's trace what `Tracer::advance` would. Returns what an examination has found, if there
  /// was one.
  std::optional<io::Record> advance(int scout, continuation::Trace& trace);

  /// Prints the work so far, and its longest chain of dependent parts, under -continuation_monitor.
  void monitor_times() const;

 private:
  struct Move {
    io::Record change;
    std::optional<int> examination;
  };
  struct Scout {
    io::Row terms;
    int errand = 0;
    std::deque<Move> moves = {};
    std::size_t known_faults = 0;
    double clock = 0;  ///< as `chain_`, after the last move that was taken up
  };

  void start(Scout& scout, const continuation::Trace& trace);
  void stop(Scout& scout);
  /// Takes in all moves that have come, and posts their examinations.
  void gather();
  io::Record await(int errand);

  const Subject& subject_;
  parallel::Errands errands_;
  std::map<int, Scout> scouts_;
  int sent_ = 0;
  /// Seconds of all errands taken up, and those that they would have taken with a rank for each.
  double work_ = 0, chain_ = 0;
};

}  // namespace morphorod::studies
