#pragma once

#include <complex>
#include <vector>

#include "continuation/krylov.hpp"
#include "continuation/shooting.hpp"

namespace morphorod::continuation {

using Multiplier = std::complex<double>;

/// The linearised map over one span, followed by the inverse of the closure, for one block of the last shot.
/// Directions that a continuous symmetry keeps neutral are projected out.
class Monodromy {
 public:
  /// `rotates` says whether the model's rotation counts as such a symmetry.
  Monodromy(Shooting& shooting, Block block, bool rotates);

  /// The leading multipliers of one span, by falling modulus.
  std::vector<Multiplier> multipliers(const EigenvalueDemand& demand);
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
  Mode critical_mode(double multiplier, const EigenvalueDemand& demand);

 private:
  struct Neutral {
    Matrix path;  ///< the history, then all steps
    double multiplier;
    bool is_time;
  };

  void add_neutral(Neutral neutral);
  Vector scaled_history(const Neutral& neutral) const;
  void map(ConstView input, View output);
  std::vector<Eigenpair> eigenpairs(const EigenvalueDemand& demand);

  Shooting& shooting_;
  Block block_;
  Vector scale_, history_;
  std::vector<Neutral> neutrals_;
  std::vector<Vector> basis_;  // orthonormal, of the neutral histories
};

/// True if the motion is a rigid rotation to within this share of its speed.
bool rotates_rigidly(const Orbit& orbit, double share);

}  // namespace morphorod::continuation
