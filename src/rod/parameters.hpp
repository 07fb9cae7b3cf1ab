#pragma once

#include <array>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::rod {

struct ParameterInfo {
  std::string_view name;
  double RodParameters::*member;
  double above;    ///< values must exceed this
  double at_most;  ///< and not exceed this
  bool logarithmic;
  std::string_view description;
};

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Every parameter, in the order of a model's parameter vector.
inline constexpr std::array<ParameterInfo, 6> parameter_table{{
    {"lambda", &RodParameters::lambda, 0, unbounded, true, "slenderness: length over semi-axis b"},
    {"eta", &RodParameters::eta, 0, unbounded, true, "aspect ratio of the section: a over b"},
    {"xi", &RodParameters::xi, 0, unbounded, true, "passive over active relaxation time"},
    {"nu", &RodParameters::nu, -1, 0.5, false, "Poisson's ratio"},
    {"chi", &RodParameters::chi, -unbounded, unbounded, false, "strength of the electric field"},
    {"follower", &RodParameters::follower, -unbounded, unbounded, false,
     "compressive follower force at the tip, in units of B1 / length^2"},
}};

/// The place of `name` in the table; InputError if there is none.
int parameter_index(std::string_view name);
std::vector<double> to_vector(const RodParameters& parameters);
RodParameters from_vector(std::span<const double> values);

/// Throws an InputError that names the parameter at fault.
void validate(const RodParameters& parameters);

/// "xz", "yz" or "3d".
std::string name_of(Motion motion);
Motion motion_named(std::string_view name);

/// The coefficients of the equations, with forces and moments in units of beta1.
struct Coefficients {
  explicit Coefficients(const RodParameters& parameters);

  double beta1;
  std::array<double, 3> stiffness;    ///< beta_i / beta1
  std::array<double, 3> drag;         ///< xi zeta_i / beta1
  std::array<double, 2> relaxation;   ///< 1 and 1 / eta^2
  std::array<double, 2> sensitivity;  ///< 1 and 1 / eta^3
};

}  // namespace morphorod::rod
