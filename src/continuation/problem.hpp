#pragma once

// What the tracer needs to know of a family of solutions. Steady states, cycles and curves implement it.

#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "continuation/spectrum.hpp"
#include "krylov/eigensolver.hpp"

namespace morphorod::continuation {

using krylov::Demand;

/// With a larger residual, a multiplier is not known to three decimals, and is not shown.
inline constexpr double shown_residual = 3e-4;

struct Trace;
struct Subspace;

/// The dominant subspace of each block; null where none is known.
using Subspaces = std::array<std::shared_ptr<const Subspace>, 2>;

/// What one solution tells the solves near it.
struct Guide {
  double largest_multiplier = 1;  ///< of the own block

  /// On a curve, the multiplier that is held on the unit circle, and how to bring it back there.
  struct Critical {
    Solution solution;
    Block block = Block::own;
    /// The second is the other one of a pair, or 0 if there is none nearby.
    std::array<Multiplier, 2> multipliers;
    Vector across;     ///< a unit direction that leaves the curve
    double slope = 0;  ///< of the test function along it; 0 if unknown
  };
  std::shared_ptr<const Critical> critical = {};
  Subspaces subspaces = {};
  /// A bound on the amplification that those state, where a constraint is known to keep the equations
  /// regular.
  double largest_amplification = INFINITY;

  /// How many times its residual a solve may err, or `unknown`.
  double amplification(double unknown) const;
};

struct Effort {
  double accuracy = 1e-7;  ///< of the solution, and of the one at which it is linearised
  Guide guide = {};
  bool rough_guess = false;
  bool may_gain_symmetry = false;
};

/// The equations linearised at one solution.
class Linearised {
 public:
  virtual ~Linearised() = default;

  /// The direction in the family of solutions that keeps all constraints but the last, and raises that by 1.
  virtual std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double accuracy) = 0;
  /// The leading multipliers of one block, or of all. SolverError if they do not converge.
  virtual Spectrum spectrum(const Demand& demand, std::optional<Block> only = std::nullopt) = 0;
  /// Further test functions, whose zeros are events.
  virtual std::vector<double> tests() { return {}; }
  virtual Guide guide(const Spectrum& spectrum) const {
    const Multipliers& own = spectrum.of(Block::own);
    return {own.empty() ? 1 : std::abs(own.front()), {}, subspaces()};
  }
  /// Those that its last `spectrum` has found, or else that it has inherited.
  virtual Subspaces subspaces() const { return {}; }
};

struct Corrected {
  Solution solution;
  std::unique_ptr<Linearised> linearised;
  /// How far the linearisation may be from the solution, if that is known to be less than was asked.
  double error = INFINITY;
};

/// The relative errors wanted of the two discretisations.
struct Accuracy {
  double time = 0;
  double space = 0;
};

/// What lies ahead of a trace.
struct Outlook {
  double longest_step = 1;
  Ending ending = Ending::none;
  std::string reason = {};
  /// The first parameter at the point that the trace runs into.
  double arrival = 0;
};

class Problem {
 public:
  /// Called before each piece of work on a solution. It may throw to interrupt it.
  using Poll = std::function<void(const Solution&)>;

  Problem(std::vector<Bounds> free, Poll poll) : free_(std::move(free)), poll_(std::move(poll)) {}
  virtual ~Problem() = default;

  const std::vector<Bounds>& free() const { return free_; }
  void poll(const Solution& solution) const {
    if (poll_) poll_(solution);
  }

  /// Weights of the coordinates in which a large change has length 1.
  Vector metric(const Solution& solution) const;
  double length(const Solution& solution, const Vector& direction) const;
  /// The plane through `solution` that is perpendicular to `direction`.
  Constraint plane(const Solution& solution, const Vector& direction) const;
  /// The free parameters' part of a direction, in that metric.
  Vector parameter_part(const Solution& solution, const Vector& direction) const;

  /// The solution near `guess` that meets the constraints, one for each dimension of the family.
  /// `nearby` is a linearisation on the same grid that is no longer needed, and speeds the solve.
  virtual std::optional<Corrected> correct(const Solution& guess, const std::vector<Constraint>& constraints,
                                           const Effort& effort,
                                           std::unique_ptr<Linearised> nearby = {}) const = 0;
  /// At a solution that is already converged. Null if that fails.
  virtual std::unique_ptr<Linearised> linearise(const Solution& solution, const Guide& guide) const = 0;
  /// The solution on a grid that should meet the accuracy, judged by its smoothness. Grids change only if
  /// they are too coarse or far too fine. No reported error rests on this.
  virtual Solution adapted(const Solution& solution, Accuracy accuracy) const = 0;
  /// If the trace is `stuck`, it ends anyway, and weaker evidence may name the reason.
  virtual Outlook outlook(const Trace& /*trace*/, bool /*stuck*/) const { return {}; }

 private:
  std::vector<Bounds> free_;
  Poll poll_;
};

/// `direction` less its part along `other`, in the problem's metric.
Vector perpendicular(const Problem& problem, const Solution& solution, const Vector& direction,
                     const Vector& other);

}  // namespace morphorod::continuation
