#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "continuation/floquet.hpp"
#include "continuation/linear_solver.hpp"
#include "continuation/shooting.hpp"

namespace morphorod::continuation {

/// A parameter that is free between two bounds.
struct Bounds {
  int parameter = 0;
  double lower = 0;
  double upper = 0;

  bool contains(double value) const { return lower <= value && value <= upper; }
};

/// The multipliers of one span for each block, without the neutral ones.
struct Spectrum {
  std::array<std::vector<Multiplier>, 2> blocks;
  double trivial_error = 0;
  /// From this modulus on, the lists are complete and converged. The rest only guides the step.
  double converged_above = 0;

  const std::vector<Multiplier>& of(Block block) const { return blocks[block == Block::own ? 0 : 1]; }
  int unstable_count() const;
  double largest_modulus() const;
};

/// Rounding must not move a multiplier that lies on the unit circle across it.
inline bool is_outside(Multiplier multiplier) {
  return std::abs(multiplier) > 1 + 1e-9;
}

/// The orbit with its multipliers over a whole period.
Cycle make_cycle(Orbit orbit, const Spectrum& spectrum);

/// Newton-Krylov shooting for periodic orbits, with the linear analysis of the orbit last corrected.
class OrbitSolver {
 public:
  /// `segments` of 0 lets the solver choose. `on_shot` may throw to interrupt the work.
  explicit OrbitSolver(std::vector<Bounds> free = {}, int segments = 0, std::function<void()> on_shot = {});

  const std::vector<Bounds>& free() const { return free_; }

  /// Weights of the coordinates in which a large change has length 1.
  Vector metric(const Orbit& orbit) const;
  double length(const Orbit& orbit, const Vector& direction) const;
  /// The plane through `orbit` that is perpendicular to `direction`.
  Constraint plane(const Orbit& orbit, const Vector& direction) const;
  /// True if the model's rotation survives changes of the free parameters.
  bool rotates(const Orbit& orbit) const;

  struct Effort {
    double accuracy = 1e-7;  ///< of the orbit, and of the one at which multipliers are then taken
    double growth = 1;       ///< the expected largest multiplier, from which segments are chosen
    bool rough_guess = false;
    /// True if the guess is close to the last orbit, whose Krylov space is then used again.
    bool continues = false;
    bool may_gain_symmetry = false;
  };

  /// The orbit near `guess` that meets one constraint for each free parameter, unless Newton's method
  /// fails or falls onto a steady state or a branch of higher symmetry.
  std::optional<Orbit> correct(const Orbit& guess, const std::vector<Constraint>& constraints,
                               const Effort& effort);

  /// One shot along an orbit that is already converged, for the analyses below. False if it fails.
  bool linearise(const Orbit& orbit);

  /// The unit direction along the family of orbits that keeps all constraints but the last, and raises that.
  std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double accuracy);
  Monodromy monodromy(Block block);
  Spectrum spectrum(const EigenvalueDemand& demand);

 private:
  std::optional<Orbit> iterate(Orbit guess, const std::vector<Constraint>& constraints, const Effort& effort);
  bool shoot(const Orbit& orbit, int segments, double residual_limit);

  std::vector<Bounds> free_;
  std::vector<int> varied_;
  int segments_;
  std::function<void()> on_shot_;
  std::unique_ptr<Shooting> shooting_;
  RecyclingSolver linear_solver_;
};

}  // namespace morphorod::continuation
