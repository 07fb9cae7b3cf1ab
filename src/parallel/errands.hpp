#pragma once

#include <deque>
#include <exception>
#include <map>

#include "parallel/errand_board.hpp"
#include "parallel/tasks.hpp"

namespace morphorod::parallel {

/// A task's errands. Idle ranks run them, and the task's own rank runs those that are left.
class Errands {
 public:
  /// `poll` is called during the work on this rank, and while it waits. It may post and take.
  Errands(const Tasks& tasks, TaskContext& context, Poll poll);
  ~Errands();
  Errands(const Errands&) = delete;
  Errands& operator=(const Errands&) = delete;

  /// Long ones are begun first.
  int post(io::Record input, bool is_long);
  /// Forgets an errand, finished or not.
  void withdraw(int errand);
  /// Its next output, if that is there.
  std::optional<io::Record> take(int errand);
  /// Brings its next output nearer: by one piece of work on it, or on another if a different rank has it.
  /// Throws what the errand has thrown, once the outputs before that have been taken.
  void work_towards(int errand);

 private:
  struct Posted {
    Errand running;  ///< while it runs on this rank
    std::deque<io::Record> outputs;
    std::exception_ptr failure;
  };

  void collect(int errand);
  void run(int errand);
  void begin(const ErrandBoard::Claim& claim);

  const Tasks& tasks_;
  ErrandBoard own_board_;
  ErrandBoard& board_;
  Poll poll_;
  std::map<int, Posted> posted_;
};

}  // namespace morphorod::parallel
