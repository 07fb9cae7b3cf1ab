#pragma once

#include <string_view>

namespace morphorod::input {

enum class Dimension { none, length, time, pressure, viscosity, field, sensitivity, curvature, density };

/// The size of `unit` in SI units. Only a dimensionless number may have, and must have, an empty unit.
/// Letter case is forgiven unless it decides the meaning, as in mPa and MPa.
double unit_size(std::string_view unit, Dimension dimension);

/// A number and its unit, such as "12 mm", in SI units.
double parse_quantity(std::string_view text, Dimension dimension);

}  // namespace morphorod::input
