#pragma once

#include <functional>
#include <vector>

#include "continuation/starts.hpp"
#include "continuation/tracer.hpp"

namespace morphorod::continuation {

struct ExploredBranch {
  Trace trace;
  int parent = -1;
  int generation = 0;
  /// The parameter and period at the bifurcation that it leaves.
  double origin_value = 0;
  double origin_period = 0;
  /// Failures that did not end it.
  std::string faults;

  bool failed() const { return trace.ending == Ending::failure || !faults.empty(); }
};

struct ExploredPoint {
  Bifurcation bifurcation;
  double arclength = 0;
};

/// All that an exploration has found and still has to do. Branches are traced in order.
struct Exploration {
  std::vector<ExploredBranch> branches;
  std::vector<ExploredPoint> points;  ///< by branch, and along it

  /// The first branch that has not ended.
  std::size_t current() const;
  bool finished() const { return current() == branches.size(); }
  Diagram diagram() const;
};

/// Traces branches, locates their bifurcations and takes the branches that leave those.
class Explorer {
 public:
  Explorer(OrbitSolver& solver, const ContinuationOptions& options);

  /// Adds the branch of each wave that the point bears, or of the one named.
  void add_hopf_start(Exploration& exploration, const HopfPoint& point,
                      std::optional<Wave> only = std::nullopt);
  /// `orbit` must be converged.
  void add_orbit_start(Exploration& exploration, const Orbit& orbit, Direction direction);
  /// One step on the first unfinished branch.
  void advance(Exploration& exploration);

 private:
  void record(Exploration& exploration, int branch, Event event);
  void record_arrival(Exploration& exploration, int branch);
  void drop_waiting_twins(Exploration& exploration, int branch, double value, double period);

  OrbitSolver& solver_;
  ContinuationOptions options_;
  Scan scan_;
  Bounds bounds_;
};

}  // namespace morphorod::continuation
