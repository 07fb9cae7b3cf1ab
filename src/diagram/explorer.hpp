#pragma once

#include <vector>

#include "continuation/starts.hpp"
#include "periodic/departures.hpp"

namespace morphorod::diagram {

struct ExploredBranch {
  continuation::Trace trace;
  int parent = -1;
  int generation = 0;
  /// The parameter and period at the bifurcation that it leaves.
  double origin_value = 0;
  double origin_period = 0;
  /// True once its end has been recorded.
  bool closed = false;
  /// For a caller that has it traced elsewhere, to tell it from the others while those come and go.
  std::optional<int> scout = {};
};

struct ExploredPoint {
  Bifurcation bifurcation;
  double arclength = 0;
};

/// A bifurcation, with the branches that leave it.
struct Finding {
  ExploredPoint point;
  std::vector<continuation::Birth> births = {};
  /// Why those could not be started.
  std::string fault = {};
};

/// All that an exploration has found and still has to do. Branches are traced in order.
struct Exploration {
  std::vector<ExploredBranch> branches;
  std::vector<ExploredPoint> points;  ///< by branch, and along it

  /// The first branch that is not closed.
  std::size_t current() const;
  bool finished() const { return current() == branches.size(); }
  /// The samples whose stretches have been searched, and the points between them.
  Diagram diagram(int parameter) const;
};

/// Traces branches, locates their bifurcations and takes the branches that leave those.
class Explorer {
 public:
  /// With a second problem for steady states, the first is for cycles, and Hopf points bear those.
  Explorer(const continuation::BranchProblem& problem, const ContinuationOptions& options,
           const continuation::BranchProblem* steady_problem = nullptr);

  /// For cycles: adds the branch of each wave that the point bears, or of the one named.
  void add_hopf_start(Exploration& exploration, const HopfPoint& point,
                      std::optional<periodic::Wave> only = std::nullopt) const;
  /// `solution` must be converged.
  void add_start(Exploration& exploration, const continuation::Solution& solution, Direction direction) const;
  /// One piece of work on the first unfinished branch. The exploration changes only after the last solve.
  void advance(Exploration& exploration) const;

  // The parts of `advance`, for a caller that spreads the first two over processes.
  continuation::Tracer tracer(const continuation::Solution& any_of_branch, int generation) const;
  std::vector<Finding> examine(const continuation::Stretch& stretch, int generation) const;
  /// Of the current branch's stretch that was searched last.
  void record(Exploration& exploration, std::vector<Finding> findings) const;
  /// Records the end of the current branch, whose trace is finished.
  void close(Exploration& exploration) const;

  /// The branches that leave a refined bifurcation.
  std::vector<continuation::Birth> births_at(const continuation::Located& located,
                                             const Bifurcation& point) const;

 private:
  const continuation::BranchProblem& problem_of(const continuation::Solution& solution) const {
    return solution.steady() && steady_problem_ != nullptr ? *steady_problem_ : problem_;
  }
  std::vector<continuation::Birth> cycles_from(const HopfPoint& point,
                                               std::optional<periodic::Wave> only) const;
  std::optional<Finding> finding_at(const continuation::Stretch& stretch, const continuation::Arc& arc,
                                    continuation::Located located, int generation) const;
  bool was_met_before(const Exploration& exploration, const Bifurcation& point) const;
  void add_finding(Exploration& exploration, Finding finding) const;
  void drop_waiting_twins(Exploration& exploration, double value) const;

  const continuation::BranchProblem& problem_;
  const continuation::BranchProblem* steady_problem_;
  ContinuationOptions options_;
  continuation::Scan scan_;
  continuation::Bounds bounds_;
};

}  // namespace morphorod::diagram
