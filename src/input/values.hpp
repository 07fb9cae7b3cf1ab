#pragma once

#include <string_view>
#include <variant>
#include <vector>

#include "input/request.hpp"
#include "input/units.hpp"
#include "morphorod/family.hpp"

namespace morphorod::input {

inline constexpr int most_values_on_an_axis = 1'000'000;

/// What a parameter is given: a number, an interval, or the points of a grid or a list.
using Values = std::variant<double, Range, std::vector<double>>;

/// Reads X, A:B, A:B:COUNT, A:B:COUNT:log or X,Y,Z. A unit at the very end serves every number that has
/// none. Each number is taken to SI units and multiplied by `scale`.
Values parse_values(std::string_view text, Dimension dimension = Dimension::none, double scale = 1);

/// For a parameter with choices, a list of their words or numbers.
Values parse_parameter(const Parameter& parameter, std::string_view text);

}  // namespace morphorod::input
