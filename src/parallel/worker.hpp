#pragma once

#include "parallel/messages.hpp"
#include "parallel/stop.hpp"
#include "parallel/tasks.hpp"

namespace morphorod::parallel {

/// Runs the tasks that the coordinator hands out through `exchange`, until it is dismissed.
/// A long task is told to save every `save_interval` seconds, and posts its errands on `board`, which may be
/// null.
void work(Tasks& tasks, const Exchange& exchange, const StopRequest& stop, double save_interval,
          ErrandBoard* board);

}  // namespace morphorod::parallel
