#pragma once

#include <array>
#include <complex>
#include <vector>

#include "continuation/subspace.hpp"
#include "krylov/eigensolver.hpp"
#include "periodic/shooting.hpp"

namespace morphorod::periodic {

using continuation::Multiplier;

/// The linearised map over one span, followed by the inverse of the closure, for one block of the last shot.
/// Directions that a continuous symmetry keeps neutral are projected out, at the end and every few steps. A
/// disturbance may turn into a shift in time that is vastly larger, and whose errors would swamp the rest.
class Monodromy {
 public:
  /// `rotates` says whether the model's rotation counts as such a symmetry.
  /// `inherited` is on the shot's grid, or null.
  Monodromy(Shooting& shooting, Block block, bool rotates, const continuation::Subspace* inherited);

  /// The leading multipliers of one span, by falling modulus.
  std::vector<Multiplier> multipliers(krylov::Demand demand);
  /// After `multipliers`, the histories that span their modes; null for a small model.
  std::shared_ptr<const continuation::Subspace> subspace() const;
  /// After `multipliers`, the modulus from which on they are converged to three decimals.
  double converged_above() const { return converged_above_; }
  /// The relative amount by which the direction of the motion fails to return to itself; 0 if it is forced.
  double trivial_error();

  /// The disturbance with a real multiplier at +1 or -1. After one span it is that multiple of itself,
  /// carried by the closure, plus a change of period and a turn.
  struct Mode {
    Matrix states;
    double log_span = 0;
    double angle = 0;

    /// In the coordinates of an orbit with as many states.
    Vector direction(const Solution& orbit) const;
  };
  Mode critical_mode(double multiplier);
  /// The real and imaginary parts, at all steps, of the disturbance with a complex multiplier.
  std::array<Matrix, 2> oscillating_mode(Multiplier multiplier);

 private:
  struct Neutral {
    Matrix path;  ///< the history, then all steps
    double multiplier;
    bool is_time;
  };

  /// The neutral's history before this step.
  Vector scaled_history(const Neutral& neutral, int step = 0) const;
  /// An orthonormal basis of those of all neutrals.
  std::vector<Vector> neutral_basis(int step) const;
  void map(ConstView input, View output);
  krylov::BlockAction projected_map();

  Shooting& shooting_;
  Block block_;
  double converged_above_ = 0, amplification_ = 0;
  Vector scale_, history_;
  krylov::DominantSubspace subspace_;  // scaled
  std::vector<Neutral> neutrals_;
  std::vector<std::vector<Vector>> bases_;  // before every so many steps
};

}  // namespace morphorod::periodic
