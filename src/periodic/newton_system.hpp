#pragma once

#include <optional>
#include <vector>

#include "krylov/recycling_solver.hpp"
#include "periodic/shooting.hpp"

namespace morphorod::periodic {

/// The linearised conditions for the last shot to close, with one constraint for each of the span, the
/// angle if it drifts, and the varied parameters. Segments are condensed, so only one history is unknown.
class NewtonSystem {
 public:
  NewtonSystem(Shooting& shooting, const std::vector<int>& varied, const std::vector<Constraint>& constraints,
               krylov::RecyclingSolver& solver);

  /// How far the shot is from closing and from meeting the constraints.
  double mismatch() const { return mismatch_; }

  /// Lets the solver deflate the leading modes, which these histories span, and the other unknowns.
  void deflate(const Matrix& subspace);

  /// Newton's update of the orbit's coordinates, for an orbit that is wanted to this accuracy, and whose
  /// error may be `amplification` times a residual. `prepare` is called if that takes iterations.
  std::optional<Vector> update(double accuracy, double amplification, const std::function<void()>& prepare);
  /// The direction along the family of orbits that raises the last constraint by 1 and keeps the others.
  std::optional<Vector> tangent(double accuracy);

 private:
  /// The change at all steps that follows from the unknowns.
  Eigen::Map<const Matrix> path(ConstView unknowns, bool with_miss);
  /// The linearised conditions.
  void respond(ConstView unknowns, bool with_miss, View defect);
  /// The change of the coordinates that come after the states.
  Vector scalar_changes(ConstView unknowns) const;
  Shooting::Forcing forcing_of(ConstView unknowns, bool with_miss) const;
  /// The defect, from the history's image and from the constraints' sums over the changes at all steps.
  void complete(ConstView unknowns, const Vector& next_history, const Vector& sums, View defect) const;
  std::optional<Vector> solve(const Vector& right, double accuracy, bool with_miss);

  Shooting& shooting_;
  const std::vector<int>& varied_;
  const std::vector<Constraint>& constraints_;
  krylov::RecyclingSolver& solver_;
  Eigen::Index history_size_;
  double mismatch_;
  Vector shortfalls_;
  Vector history_scale_, parameter_scale_, history_rotation_;
  Vector history_, next_history_;
};

/// The square roots of the weights of a history, so that its scaled length compares with an orbit's size.
Vector history_scale(const Shooting& shooting, Block block);

/// Conditions that stop an orbit near `reference` from sliding in time and, if it drifts, in angle. A forced
/// orbit cannot slide; its span must be the forcing's period, linearised in the varied parameters.
/// SolverError if the forcing has no period near that span.
std::vector<Constraint> phase_conditions(const Solution& reference, const std::vector<int>& varied);

}  // namespace morphorod::periodic
