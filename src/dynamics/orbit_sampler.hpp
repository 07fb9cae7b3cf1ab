#pragma once

#include "dynamics/algebra.hpp"
#include "dynamics/symmetry.hpp"

namespace morphorod::dynamics {

inline Eigen::Map<const Matrix> states_of(const Orbit& orbit) {
  return {orbit.states.data(), orbit.model->layout().size(), orbit.steps()};
}

/// `Symmetry::rotation_rate` of each column.
Matrix rotation_rates(const Symmetry& symmetry, const Matrix& states);

/// An orbit continued to all times by its closure. Positions count steps. The orbit must outlive it.
class OrbitSampler {
 public:
  explicit OrbitSampler(const Orbit& orbit);

  const Symmetry& symmetry() const { return symmetry_; }
  /// The states at `count` whole steps from `first` on.
  Matrix window(int first, int count) const;
  Vector state(double position) const { return blend(position, false); }
  /// The change of the state for each step.
  Vector slope(double position) const { return blend(position, true); }
  /// The slopes at `count` whole steps from `first` on.
  Matrix slopes(int first, int count) const;

 private:
  Vector blend(double position, bool derivative) const;

  const Orbit& orbit_;
  Symmetry symmetry_;
};

}  // namespace morphorod::dynamics
