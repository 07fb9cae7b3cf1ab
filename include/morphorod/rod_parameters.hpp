#pragma once

namespace morphorod {

/// The values of `RodParameters::base`.
inline constexpr double clamped_base = 0, pinned_base = 1, free_base = 2;

/// The rod's dimensionless parameters; docs/model.md defines them.
struct RodParameters {
  double lambda = 50;
  double eta = 0.9;
  double xi = 5e-6;
  double nu = 0.5;
  double chi = 100;
  double follower = 0;
  double distributed = 0;
  double weight = 0;
  double natural_x = 0;
  double natural_y = 0;
  double natural_twist = 0;
  double tilt = 0;       ///< in degrees
  double azimuth = 0;    ///< in degrees
  double spin_drag = 0;  ///< must be positive unless the base is clamped; 1 is the physical drag
  double base = clamped_base;
};

/// The space a motion stays in: a principal plane, or none.
enum class Motion { xz, yz, spatial };

}  // namespace morphorod
