#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace morphorod::parallel {

/// What a worker tells the coordinator, which answers each notice with a Reply.
struct Notice {
  enum class Kind : std::uint8_t {
    progress,  ///< the body is the activity
    saved,     ///< the body is the work so far
    output,    ///< the body is an output of the errand in hand
    // The rest ask for a task.
    idle,
    done,      ///< the body is the task's record
    failed,    ///< the body is the failure
    rejected,  ///< the same, and the cause is bad input
  };

  struct Head {
    Kind kind = Kind::idle;
    bool stop = false;  ///< this rank was told to stop
    double fraction = 0;
  } head;
  std::string body;
};

struct Reply {
  struct Head {
    bool stop = false;       ///< the work in hand is no longer wanted
    std::int64_t task = -1;  ///< the next one; -1 dismisses a worker that asked
    bool is_errand = false;  ///< of that task
    bool waits = false;      ///< there is no errand yet, so the question must be put again
  } head;
  std::string body;  ///< what that task last saved, or the errand's input
};

using Exchange = std::function<Reply(const Notice&)>;

}  // namespace morphorod::parallel
