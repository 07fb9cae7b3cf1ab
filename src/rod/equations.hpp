#pragma once

// The rod's equations, loads and end conditions, at one point and as in docs/model.md. The residual, both
// forms of the Jacobian, the twist balance and the test of the closed form are derived from this file.
//
// The state is u and kappa. Every other field y is carried along the rod from one end, by
//
//     y' = -u x y + source,
//
// where a source may read u, its rate, and the fields that stand before it. One that reads no such field may
// say so, which shortens a factorisation.

#include <algorithm>

#include "rod/dual.hpp"
#include "rod/form.hpp"
#include "rod/named_fields.hpp"
#include "rod/parameters.hpp"

namespace morphorod::rod {

/// The coefficients at one time.
struct Law : Coefficients {
  double strength = 0;                       ///< chi, times its schedule
  std::array<double, 3> direction{0, 0, 1};  ///< of the field, in the laboratory
};

inline constexpr struct Strain : Axial {
} u;
inline constexpr struct StrainRate : Axial {
} u_dot;

/// The laboratory's z axis.
inline constexpr struct Vertical : Polar {
  static constexpr auto name = "z";
  static constexpr bool reads_strain_alone = true;
  static auto source(const auto& /*at*/, const Law& /*law*/) { return zero; }
  static auto at_end(const Law& /*law*/) { return k; }
} z;

/// The part of the field's direction that lies across z.
inline constexpr struct Across : Oblique {
  static constexpr auto name = "n";
  static constexpr bool reads_strain_alone = true;
  static auto source(const auto& /*at*/, const Law& /*law*/) { return zero; }
  static auto at_end(const Law& law) { return Nodal<cross_section>{{law.direction[0], law.direction[1]}}; }
} across;

inline constexpr struct AngularVelocity : Axial {
  static constexpr auto name = "w";
  static constexpr bool reads_strain_alone = true;
  static auto source(const auto& at, const Law& /*law*/) { return at[u_dot]; }
  static auto at_end(const Law& /*law*/) { return zero; }
} w;

inline constexpr struct Velocity : Polar {
  static constexpr auto name = "v";
  static auto source(const auto& at, const Law& /*law*/) { return cross(at[w], k); }
  static auto at_end(const Law& /*law*/) { return zero; }
} v;

inline constexpr struct Force : Polar {
  static constexpr auto name = "C";
  static auto source(const auto& at, const Law& law) {
    return law.drag * at[v] + law.distributed * k + law.weight * at[z];
  }
  static auto at_end(const Law& law) { return -law.follower * k; }
} force;

inline constexpr struct Moment : Axial {
  static constexpr auto name = "M";
  static auto source(const auto& at, const Law& law) {
    return cross(at[force], k) + law.spin_resistance * lengthwise(at[w]);
  }
  static auto at_end(const Law& /*law*/) { return zero; }
} moment;

using FromBase = List<Vertical, Across, AngularVelocity, Velocity>;
using FromTip = List<Force, Moment>;

/// M = B (u - kappa - c)
inline auto elastic_moment(const auto& strain, const auto& kappa, const Law& law) {
  return law.stiffness * (strain - kappa - Nodal<all_components>{law.natural});
}

/// The right side of d(kappa)/dt + R kappa = S (k x e). It may read the fields from the base.
inline auto activation(const auto& at, const Law& law) {
  const auto e = law.strength * (law.direction[2] * at[z] + at[across]);
  return law.sensitivity * cross(k, e);
}

/// A base names the fields whose values there are unknowns of the whole rod, such as its attitude and its
/// velocity. These follow the cells in a state, and `condition(name, at, rates, law)` = 0 stands in place of
/// each one's `at_end`. A clamp has none.
struct Clamp {
  using Unknowns = List<>;
};

/// A ball joint, which is fixed or goes with a swimming rod. Its attitude is known by how it sees z and n,
/// and its place not at all, so a motion that repeats after a shift, or a turn about z, is a cycle.
struct Joint {
  using Unknowns = FromBase;

  /// The rate at which errors in the lengths and the angle of z and n decay: well beyond the gel's own rates.
  static double restoring(const Law& law) { return 10 * std::max(law.relaxation[0], law.relaxation[1]); }

  /// An attitude that nothing heeds would be a neutral mode, so it stays upright.
  static auto condition(Vertical /*name*/, const auto& at, const auto& rates, const Law& law) {
    const double heeded = heeds_attitude(law) ? 1 : 0;
    const auto excess = dot_times(at[z], at[z], at[z]) - at[z];
    return rates[z] + heeded * (cross(at[w], at[z]) + restoring(law) / 2 * excess) +
           (1 - heeded) * restoring(law) * (at[z] - k);
  }
  static auto condition(Across /*name*/, const auto& at, const auto& rates, const Law& law) {
    const double square = law.direction[0] * law.direction[0] + law.direction[1] * law.direction[1];
    const auto n = at[across];
    const auto excess = (square > 0 ? 1 / square : 0) * dot_times(n, n, n) - n;
    return rates[across] + cross(at[w], n) + restoring(law) * (0.5 * excess + dot_times(n, at[z], at[z]));
  }
  static auto condition(AngularVelocity /*name*/, const auto& at, const auto& /*rates*/, const Law& /*law*/) {
    return at[moment];
  }
  static auto condition(Velocity /*name*/, const auto& at, const auto& /*rates*/, const Law& law) {
    const double swims = law.base == free_base ? 1 : 0;
    return swims * at[force] + (1 - swims) * at[v];
  }
};

}  // namespace morphorod::rod
