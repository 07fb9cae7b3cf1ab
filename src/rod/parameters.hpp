#pragma once

#include <array>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::rod {

enum class Role {
  material,      ///< of the rod or the fluid
  field,         ///< drives the rod, and is raised from zero
  load,          ///< likewise, and is a force in units of B1 / length^2, or such a force for each length
  imperfection,  ///< breaks a symmetry unless it is zero
  choice,        ///< of a few cases, which are numbered
};

struct ParameterInfo {
  std::string_view name;
  double RodParameters::*member;
  Role role;
  std::string_view symbol;  ///< in TeX
  std::string_view label;   ///< in figures
  std::string_view unit;
  std::string_view description;
  double above = -std::numeric_limits<double>::infinity();   ///< values must exceed this
  double at_most = std::numeric_limits<double>::infinity();  ///< and not exceed this
  /// If not 0, it varies on a logarithmic scale, where this many e-folds are a large change.
  double large_factor = 0;

  constexpr bool logarithmic() const { return large_factor > 0; }
};

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Every parameter, in the order of a model's parameter vector. A new one goes last.
/// The ratio of drag to stiffness goes with the fourth power of both lengths, hence their small factors.
inline constexpr auto parameter_table = std::to_array<ParameterInfo>({
    {"lambda", &RodParameters::lambda, Role::material, R"(\lambda)", "slenderness", "",
     "slenderness: length over semi-axis b", 0, unbounded, 0.5},
    {"eta", &RodParameters::eta, Role::material, R"(\eta)", "aspect ratio", "",
     "aspect ratio of the section: a over b", 0, unbounded, 0.5},
    {"xi", &RodParameters::xi, Role::material, R"(\xi)", "ratio of relaxation times", "",
     "passive over active relaxation time", 0, unbounded, 2},
    {"nu", &RodParameters::nu, Role::material, R"(\nu)", "Poisson's ratio", "", "Poisson's ratio", -1, 0.5},
    {"chi", &RodParameters::chi, Role::field, R"(\chi)", "field", "", "strength of the electric field"},
    {"follower", &RodParameters::follower, Role::load, "F", "follower force", "B1 / length^2",
     "compressive follower force at the tip"},
    {"distributed", &RodParameters::distributed, Role::load, "f", "distributed follower force",
     "B1 / length^3", "compressive follower force along the rod"},
    {"weight", &RodParameters::weight, Role::load, "G", "weight", "B1 / length^3",
     "weight less buoyancy for each length, along -z"},
    {"natural_x", &RodParameters::natural_x, Role::imperfection, "c_x", "natural curvature towards x",
     "1 / length", "curvature at rest, towards +x"},
    {"natural_y", &RodParameters::natural_y, Role::imperfection, "c_y", "natural curvature towards y",
     "1 / length", "curvature at rest, towards +y"},
    {"natural_twist", &RodParameters::natural_twist, Role::imperfection, "c_t", "natural twist", "1 / length",
     "twist at rest"},
    {"tilt", &RodParameters::tilt, Role::imperfection, R"(\theta)", "tilt of the field", "degrees",
     "angle of the field from z", -180, 180},
    {"azimuth", &RodParameters::azimuth, Role::imperfection, R"(\varphi)", "azimuth of the field", "degrees",
     "direction of the field's tilt, from x towards y"},
    {"spin_drag", &RodParameters::spin_drag, Role::material, "S", "spin drag", "",
     "drag on a section's spin, over the physical one; 1 by default for a pinned or free rod"},
    {"base", &RodParameters::base, Role::choice, R"(\mathrm{base})", "base", "",
     "how the base is held; a pinned one is a ball joint, and a free rod swims", -1, free_base},
});

/// In the order of their values.
inline constexpr std::array base_names{"clamped", "pinned", "free"};

/// Those of the first release, which every parameter vector has.
inline constexpr std::size_t required_parameters = 6;

/// The place of `name` in the table; InputError if there is none.
int parameter_index(std::string_view name);
std::vector<double> to_vector(const RodParameters& parameters);
/// Parameters beyond the end of `values` keep their defaults.
RodParameters from_vector(std::span<const double> values);

/// Throws an InputError that names the parameter at fault.
void validate(const RodParameters& parameters);

/// True if a load acts.
bool is_loaded(const RodParameters& parameters);
/// The unit vector of `tilt` and `azimuth`, with exact zeros.
std::array<double, 3> field_direction(const RodParameters& parameters);

/// "xz", "yz" or "3d".
std::string name_of(Motion motion);
Motion motion_named(std::string_view name);

/// The parameters with the coefficients that follow from them. Forces and moments are in units of beta1.
struct Coefficients : RodParameters {
  Coefficients() = default;
  explicit Coefficients(const RodParameters& parameters);

  double beta1 = 0;
  std::array<double, 3> stiffness{};    ///< beta_i / beta1
  std::array<double, 3> compliance{};   ///< its inverse
  std::array<double, 3> drag{};         ///< xi zeta_i / beta1
  std::array<double, 2> relaxation{};   ///< 1 and 1 / eta^2
  std::array<double, 2> sensitivity{};  ///< 1 and 1 / eta^3
  std::array<double, 3> natural{};      ///< the strain at rest
  double spin_resistance = 0;           ///< S 2 pi xi (1 + eta^2) / (lambda^2 beta1)
};

}  // namespace morphorod::rod
