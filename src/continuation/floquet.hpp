#pragma once

#include <array>
#include <complex>
#include <vector>

#include "continuation/eigensolver.hpp"
#include "continuation/shooting.hpp"

namespace morphorod::continuation {

using Multiplier = std::complex<double>;

/// Positive outside the unit circle.
inline double height(Multiplier value) {
  return std::log(std::abs(value));
}
inline bool is_real(Multiplier value) {
  return std::abs(value.imag()) < 1e-5;
}

/// The linearised map over one span, followed by the inverse of the closure, for one block of the last shot.
/// Directions that a continuous symmetry keeps neutral are projected out.
class Monodromy {
 public:
  /// `rotates` says whether the model's rotation counts as such a symmetry.
  Monodromy(Shooting& shooting, Block block, bool rotates);

  /// The leading multipliers of one span, by falling modulus.
  std::vector<Multiplier> multipliers(const EigenvalueDemand& demand);
  /// After `multipliers`, the modulus from which on they are converged to three decimals.
  double converged_above() const { return converged_above_; }
  /// The multiplier nearest to `target`. The search begins with the history `start` if that has the right
  /// size, and the real part of the result is such a history.
  Eigenpair nearest(Multiplier target, double accuracy, const Vector& start);
  /// The relative amount by which the direction of the motion fails to return to itself.
  double trivial_error();

  /// The disturbance with a real multiplier at +1 or -1. After one span it is that multiple of itself,
  /// carried by the closure, plus a change of period and a turn.
  struct Mode {
    Matrix states;
    double log_span = 0;
    double angle = 0;

    /// In the coordinates of an orbit with as many states.
    Vector direction(const Orbit& orbit) const;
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

  void add_neutral(Neutral neutral);
  Vector scaled_history(const Neutral& neutral) const;
  void map(ConstView input, View output);
  Action projected_map();

  Shooting& shooting_;
  Block block_;
  double converged_above_ = 0;
  Vector scale_, history_;
  std::vector<Neutral> neutrals_;
  std::vector<Vector> basis_;  // orthonormal, of the neutral histories
};

/// A history of one block, moved from the grid of `orbit` to that of `target`.
Vector regrid_history(const Orbit& orbit, Block block, const Vector& history, const Orbit& target);

}  // namespace morphorod::continuation
