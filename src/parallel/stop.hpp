#pragma once

#include <chrono>
#include <csignal>
#include <optional>
#include <utility>
#include <vector>

namespace morphorod::parallel {

/// Seconds since it was made.
class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// While it lives, SIGTERM, SIGUSR1, SIGINT, SIGHUP and SIGXCPU ask the run to stop and no longer end the
/// process; only a second Ctrl-C does. A file too large or a closed pipe is only an error of the write.
class StopRequest {
 public:
  /// The run must also stop after `walltime` seconds.
  explicit StopRequest(std::optional<double> walltime);
  ~StopRequest();
  StopRequest(const StopRequest&) = delete;
  StopRequest& operator=(const StopRequest&) = delete;

  bool is_made() const;

 private:
  Stopwatch age_;
  std::optional<double> walltime_;
  std::vector<std::pair<int, struct sigaction>> old_actions_;
};

}  // namespace morphorod::parallel
