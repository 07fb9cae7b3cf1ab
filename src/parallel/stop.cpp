#include "parallel/stop.hpp"

#include <atomic>
#include <ctime>

namespace morphorod::parallel {
namespace {

/// When the first signal came, in milliseconds; 0 before that.
std::atomic<long> signalled_at = 0;

void note_signal(int number) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const long now = time.tv_sec * 1000 + time.tv_nsec / 1000000 + 1;
  long first = 0;
  if (signalled_at.compare_exchange_strong(first, now)) return;
  // One interrupt can arrive twice, from a parent and through the process group.
  if (number == SIGINT && now - first > 1000) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

StopRequest::StopRequest(std::optional<double> walltime) : walltime_(walltime) {
  signalled_at = 0;
  for (const int number : {SIGTERM, SIGUSR1, SIGINT, SIGHUP, SIGXCPU, SIGXFSZ, SIGPIPE}) {
    struct sigaction old {};
    sigaction(number, nullptr, &old);
    if (number == SIGHUP && old.sa_handler == SIG_IGN) continue;  // under nohup
    struct sigaction action {};
    action.sa_handler = number == SIGXFSZ || number == SIGPIPE ? SIG_IGN : note_signal;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
    old_actions_.emplace_back(number, old);
  }
}

StopRequest::~StopRequest() {
  // After one signal more may follow, which must not turn an orderly exit into a killing.
  if (signalled_at != 0) return;
  for (const auto& [number, old] : old_actions_) sigaction(number, &old, nullptr);
}

bool StopRequest::is_made() const {
  return signalled_at != 0 || (walltime_ && age_.seconds() >= *walltime_);
}

}  // namespace morphorod::parallel
