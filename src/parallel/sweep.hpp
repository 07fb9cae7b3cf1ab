#pragma once

#include "parallel/coordinator.hpp"
#include "parallel/tasks.hpp"
#include "parallel/world.hpp"

namespace morphorod::parallel {

struct SweepOptions {
  double save_interval;  ///< seconds
  bool quiet;
};

/// Runs every task that `store` lacks. All ranks work; rank 0 also coordinates, from a second thread, and
/// alone has a store and gets the ending. A lone task with errands runs there, and the other ranks help it.
/// Collective.
Ending sweep(Tasks& tasks, const World& world, io::ResultStore* store, const StopRequest& stop,
             const SweepOptions& options);

}  // namespace morphorod::parallel
