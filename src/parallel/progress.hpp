#pragma once

#include <cstddef>
#include <string>

#include "parallel/stop.hpp"

namespace morphorod::parallel {

struct Progress {
  std::size_t total = 0;  ///< tasks
  std::size_t ended = 0;
  std::size_t failed = 0;
  double work = 0;        ///< tasks ended, and the done parts of those that run
  double head_start = 0;  ///< the part of `work` that earlier runs did
  std::string activity;
};

/// "42%, 21 of 50 tasks, 1 failed, 3 min 20 s left: locating the pitchfork"
std::string describe(const Progress& progress, double elapsed_seconds);

/// Shows progress on standard error: as a bar on a terminal, and otherwise as a plain line now and then.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(bool quiet);
  /// Clears the bar.
  ~ProgressDisplay();

  void show(const Progress& progress);

 private:
  Stopwatch elapsed_;
  bool quiet_;
  bool on_terminal_;
  bool bar_is_up_ = false;
  double next_showing_;
};

}  // namespace morphorod::parallel
