#pragma once

#include <complex>

#include "rod/gauss.hpp"
#include "rod/rod_model.hpp"

namespace morphorod::simulation {

/// The bending at one Gauss point as complex numbers, which a rotation of a round rod turns alike.
/// A motion in the x-z plane has only imaginary parts, one in the y-z plane only real parts.
struct Bending {
  double arclength;
  double weight;               ///< in an integral along the rod
  std::complex<double> u;      ///< u1 + i u2
  std::complex<double> kappa;  ///< kappa1 + i kappa2
};

/// The index of one unknown in an unconfined state.
inline int place_of(int cell, rod::StateField field, int stage) {
  return (cell * rod::state_field_count + static_cast<int>(field)) * rod::stages + stage;
}

/// Calls `visit` with the bending at each Gauss point.
template <class Visitor>
void for_each_bending(const rod::RodModel& model, ConstView state, Visitor&& visit) {
  const rod::Mesh& mesh = model.mesh();
  const std::vector<double> full_state = model.unconfine(state);
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    for (int stage = 0; stage < rod::stages; ++stage) {
      const auto value = [&](rod::StateField field) { return full_state[place_of(cell, field, stage)]; };
      using enum rod::StateField;
      visit(Bending{mesh.point(cell, stage),
                    mesh.width(cell) * rod::gauss().weights[stage],
                    {value(u1), value(u2)},
                    {value(kappa1), value(kappa2)}});
    }
  }
}

/// The root mean square distance of `points` from the line through zero that fits them best.
inline double distance_from_line(const std::vector<std::complex<double>>& points) {
  std::complex<double> squares;
  for (const auto& point : points) squares += point * point;
  const auto back = std::abs(squares) > 0 ? std::conj(std::sqrt(squares / std::abs(squares))) : 1.0;
  double total = 0;
  for (const auto& point : points) total += std::pow((point * back).imag(), 2);
  return std::sqrt(total / static_cast<double>(points.size()));
}

}  // namespace morphorod::simulation
