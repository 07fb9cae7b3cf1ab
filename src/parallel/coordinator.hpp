#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "io/result_store.hpp"
#include "parallel/errand_board.hpp"
#include "parallel/messages.hpp"
#include "parallel/progress.hpp"
#include "parallel/recorder.hpp"

namespace morphorod::parallel {

/// How a sweep ended, beyond what its store holds.
struct Ending {
  bool stopped = false;  ///< with tasks left to try
  std::string storage_error;
  std::size_t rejected = 0;  ///< tasks that failed on bad input
  std::string first_rejection;
};

/// Hands out the tasks that a store lacks, in order, and stores what comes back. It knows nothing of MPI.
class Coordinator {
 public:
  /// With a board, worker 0 gets the tasks and the others their errands.
  Coordinator(io::ResultStore& store, int worker_count, const StopRequest& stop, bool quiet,
              ErrandBoard* board);

  /// Safe to call from several threads. A failure to store stops the run instead of throwing.
  Reply answer(int worker, const Notice& notice);
  /// Waits until all that came back is stored.
  Ending finish();

 private:
  struct Assignment {
    std::int64_t task = -1;
    double fraction = 0;
    bool carries_on = false;  ///< from a save, and has not yet said how far that was
    int errand = -1;
  };

  void take_in(Assignment& assignment, const Notice& notice);
  void hand_out(Assignment& assignment, Reply& reply);
  void answer_helper(int worker, const Notice& notice, Reply& reply);
  void advance(Assignment& assignment, double fraction);

  std::mutex mutex_;
  const io::ResultStore& store_;
  Recorder recorder_;
  const StopRequest& stop_;
  std::vector<Assignment> assignments_;
  std::size_t next_task_ = 0;
  bool stopping_ = false;
  ErrandBoard* board_;
  bool needs_helpers_ = true;
  Ending ending_;
  Progress progress_;
  ProgressDisplay display_;
};

}  // namespace morphorod::parallel
