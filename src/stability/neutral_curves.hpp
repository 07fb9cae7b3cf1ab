#pragma once

#include <array>
#include <functional>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::stability {

/// An interval of the parameter at `index` in rod::parameter_table.
struct Side {
  int index;
  double from;
  double to;

  /// The value at `fraction` of the way, on the parameter's own scale, linear or logarithmic.
  double at(double fraction) const;
  double fraction_of(double value) const;
};

/// Lines across the box, each way, on which curves are sought. Its edges are among them.
inline constexpr int seed_lines = 33;

struct NeutralPoint {
  RodParameters parameters;
  double frequency;
  double error;   ///< distance from the true curve, as a fraction of the box
  bool boundary;  ///< no other mode of the plane is unstable
};

/// A closed one ends with its first point.
using NeutralCurve = std::vector<NeutralPoint>;

/// Every curve in the box on which a mode of `plane` neither grows nor decays, each once.
/// `after_line` is told the fraction of the work that is done.
std::vector<NeutralCurve> neutral_curves(
    const RodParameters& parameters, Motion plane, const std::array<Side, 2>& box, double tolerance,
    const std::function<void(double)>& after_line = [](double) {});

}  // namespace morphorod::stability
