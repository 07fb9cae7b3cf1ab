#pragma once

// Periodic orbits of any model, their branches and their bifurcations. Nothing here is collective.
// Bad arguments throw InputError; a computation that fails throws SolverError.

#include <optional>
#include <string>
#include <vector>

#include "morphorod/orbit.hpp"

namespace morphorod {

/// The range over which a parameter may vary.
struct Interval {
  std::string parameter;
  double from = 0;
  double to = 0;
};

struct ContinuationOptions {
  double tolerance = 1e-5;  ///< relative, for cycles and located points
  int depth = 1;            ///< generations of branches after the first
  int max_points = 400;     ///< on one branch, or on each half of a curve
  int segments = 0;         ///< for shooting; 0 lets the solver choose
  /// Branches after the first are left where more multipliers than this lie outside the unit circle.
  int max_unstable = 3;
};

/// A steady state with a pair of eigenvalues on the imaginary axis.
struct HopfPoint {
  std::shared_ptr<const Model> model;
  std::vector<double> parameters;
  std::vector<double> state;
  double frequency = 0;  ///< angular
  double error = 0;      ///< in the parameter that was varied
  /// True if the pair's growth rises with that parameter.
  bool destabilising = true;
};

enum class BifurcationType { hopf, pitchfork, branch_point, fold, torus, period_doubling };
enum class Criticality { unknown, supercritical, subcritical, transcritical };

std::string name_of(BifurcationType type);
/// Empty for `unknown`.
std::string name_of(Criticality criticality);

struct Bifurcation {
  BifurcationType type = BifurcationType::hopf;
  std::vector<double> parameters;
  double period = 0;
  /// Of the varied parameter; on a curve, of the first one, with the second in proportion.
  double error = 0;
  Criticality criticality = Criticality::unknown;
  /// Its place in a diagram: the branch, and how many of that branch's cycles come before it.
  int branch = 0;
  int cycles_before = 0;
  /// Absent at a Hopf point. The critical multipliers do not count as unstable.
  std::optional<Cycle> cycle;
};

struct Branch {
  int parent = -1;  ///< the branch that this one leaves
  int origin = -1;  ///< the bifurcation at which it does so
  std::vector<Cycle> cycles;
  std::string end;      ///< why it goes no further
  bool failed = false;  ///< true if a computation failed on it; `end` says which
};

struct Diagram {
  std::vector<Branch> branches;
  std::vector<Bifurcation> bifurcations;
};

enum class Direction { up, down, both };

/// The Hopf points, in order, of the steady state that Newton's method reaches from `state` at
/// `interval.from`.
std::vector<HopfPoint> find_hopf_points(std::shared_ptr<const Model> model, std::vector<double> parameters,
                                        std::vector<double> state, const Interval& interval,
                                        const ContinuationOptions& options = {});

/// A guess for `converge_cycle`: the motion from `state` over about one period.
Orbit orbit_through(std::shared_ptr<const Model> model, std::vector<double> parameters,
                    const std::vector<double>& state, double period);

/// The periodic orbit near `guess`, with its least period and all its symmetries.
Cycle converge_cycle(const Orbit& guess, const ContinuationOptions& options = {});

/// The branch born at a Hopf point, and those that leave it.
Diagram trace(const HopfPoint& start, const Interval& interval, const ContinuationOptions& options = {});
/// The branch through the orbit near `start`, and those that leave it.
Diagram trace(const Orbit& start, const Interval& interval, Direction direction = Direction::both,
              const ContinuationOptions& options = {});

struct Curve {
  std::vector<Bifurcation> points;  ///< in order along the curve
  std::string start_reason, end_reason;
  bool failed = false;
};

/// The curve in two parameters along which a bifurcation of cycles persists, around its turning points.
Curve follow(const Bifurcation& start, const Interval& first, const Interval& second,
             const ContinuationOptions& options = {});

}  // namespace morphorod
