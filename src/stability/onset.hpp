#pragma once

#include <optional>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::stability {

/// A conjugate pair of the straight rod's eigenvalues on the imaginary axis.
struct HopfPoint {
  Motion plane;
  double value;          ///< of the parameter that was varied
  double frequency;      ///< angular
  double error;          ///< in `value`
  bool destabilising;    ///< growth rises with the parameter
  bool boundary = true;  ///< no other mode of the plane is unstable, so the plane's stability changes here
};

/// Every crossing of any mode as the parameter at `parameter_index` in rod::parameter_table goes from `from`
/// to `to`, in that order. `tolerance` is relative.
std::vector<HopfPoint> hopf_points(const RodParameters& parameters, Motion plane, int parameter_index,
                                   double from, double to, double tolerance);

/// The first of them, without a search for the others.
std::optional<HopfPoint> first_hopf_point(const RodParameters& parameters, Motion plane, int parameter_index,
                                          double from, double to, double tolerance);

}  // namespace morphorod::stability
