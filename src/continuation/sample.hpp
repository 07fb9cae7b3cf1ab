#pragma once

// The points of a branch, and the check of their stability.

#include <cmath>
#include <limits>
#include <optional>

#include "continuation/problem.hpp"

namespace morphorod::continuation {

/// Solver error moves a sample by no more than this many times the scan's accuracy.
inline constexpr double solver_shift = 5;

/// A computed point of a branch.
struct Sample {
  Solution solution;  ///< on the grid on which the branch is followed
  Vector tangent;
  Spectrum spectrum;  ///< that of `verified`, once there is one
  std::vector<double> tests = {};
  Guide guide = {};
  double arclength = 0;
  /// The same point on a finer grid, which has confirmed the side of the circle that each multiplier is on.
  std::optional<Solution> verified = {};

  const Solution& best() const { return verified ? *verified : solution; }
  /// How far the finer grid has moved a parameter.
  double grid_error(int parameter) const {
    return std::abs(best().parameters[parameter] - solution.parameters[parameter]);
  }
};

/// Which crossings of the unit circle a trace must see.
enum class Watch {
  nothing,
  stability,  ///< those that make a solution stable or unstable
  everything,
};

/// How closely a branch is followed. Located points are refined beyond this.
struct Scan {
  double accuracy = 1e-3;  ///< relative error of the grid on which it is followed
  double longest_step = 0.25;
  int max_points = 400;
  Watch watch = Watch::everything;
  /// Only a search whose result is checked afterwards may leave its samples unverified.
  bool verifies = true;
  /// Over a period. Beyond it, rounding spoils the other multipliers.
  double largest_multiplier = 1e10;
  int most_unstable = std::numeric_limits<int>::max();
  std::vector<double> stops = {};
  /// False if only what is located between them reaches the user.
  bool shows_samples = true;
};

/// True if the scan watches stability alone, and this spectrum is far from having it.
bool is_plainly_unstable(const Scan& scan, const Spectrum& spectrum);

/// Where a sample is to lie: on the plane through `guess` across `heading`, or at its value of one parameter.
struct Aim {
  Solution guess;
  Vector heading;
  std::optional<int> fixed = {};

  Constraint constraint(const Problem& problem) const;
  /// Gives a fixed parameter back the exact value that rounding has moved.
  void restore(Solution& solution) const;
};

/// Corrects the guess and analyses the solution, on the guess's grid. The tangent points the way of the
/// heading. A `neighbour` on the branch foretells the accuracy that this takes.
std::optional<Sample> solve_sample(const Problem& problem, const Scan& scan, const Aim& aim,
                                   const Guide& guide, const Sample* neighbour = nullptr);

/// Solves the sample again on ever finer grids, until two in a row put every multiplier on the same side of
/// the circle with room to spare. The coarser of these becomes its own. A multiplier that stays within its
/// error of the circle is made neutral. Returns how rough the first grid was, where more than 1 calls for a
/// finer one, or nothing if the sample does not survive. What the finer grid did to a `neighbour` on the
/// branch foretells what it does to this one.
std::optional<double> verify(const Problem& problem, const Scan& scan, Sample& sample,
                             std::optional<int> fixed, const Sample* neighbour = nullptr);

/// How far the grid that verified a sample has moved it; 0 if none has.
double displacement_of(const Problem& problem, const Sample& sample);

/// `solve_sample`, then `verify`.
std::optional<Sample> compute_sample(const Problem& problem, const Scan& scan, const Aim& aim,
                                     const Guide& guide, const Sample* neighbour = nullptr);

}  // namespace morphorod::continuation
