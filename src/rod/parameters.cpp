#include "rod/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "morphorod/errors.hpp"

namespace morphorod::rod {
namespace {

double slenderness_log(const RodParameters& parameters) {
  return std::log(2 * parameters.lambda / (1 + parameters.eta));
}

/// Slender-body drag must be positive, and smaller along the rod than across it.
void require_slender(const RodParameters& parameters) {
  const double least_log = 1 + std::max(parameters.eta, 1.0) / (1 + parameters.eta);
  if (slenderness_log(parameters) > least_log) return;
  throw InputError(
      fmt::format("the rod is too stubby for the drag law: at eta = {}, lambda must exceed {:.3g}, not {}",
                  parameters.eta, std::exp(least_log) * (1 + parameters.eta) / 2, parameters.lambda));
}

void require_sound_base(const RodParameters& parameters) {
  if (parameters.base != std::round(parameters.base))
    throw InputError(fmt::format("base must be clamped, pinned or free, not {}", parameters.base));
  if (parameters.spin_drag < 0)
    throw InputError(fmt::format("spin_drag must be at least 0, not {}", parameters.spin_drag));
  if (parameters.base != clamped_base && parameters.spin_drag == 0)
    throw InputError(
        "a pinned or free rod needs a spin_drag above 0: without it, nothing decides how fast a straight rod "
        "spins about its axis, and every command looks at disturbances in 3D");
}

double sine_of_degrees(double angle) {
  return std::remainder(angle, 180) == 0 ? 0 : std::sin(angle * std::numbers::pi / 180);
}

}  // namespace

int parameter_index(std::string_view name) {
  for (std::size_t i = 0; i < parameter_table.size(); ++i) {
    if (parameter_table[i].name == name) return static_cast<int>(i);
  }
  throw InputError(fmt::format("the rod has no parameter named '{}'", name));
}

std::vector<double> to_vector(const RodParameters& parameters) {
  std::vector<double> values;
  for (const auto& info : parameter_table) values.push_back(parameters.*info.member);
  return values;
}

RodParameters from_vector(std::span<const double> values) {
  RodParameters parameters;
  for (std::size_t i = 0; i < std::min(values.size(), parameter_table.size()); ++i)
    parameters.*parameter_table[i].member = values[i];
  return parameters;
}

void validate(const RodParameters& parameters) {
  for (const auto& info : parameter_table) {
    const double value = parameters.*info.member;
    if (!std::isfinite(value)) {
      throw InputError(fmt::format("{} must be a finite number, not {}", info.name, value));
    }
    if (value <= info.above) {
      throw InputError(fmt::format("{} must be greater than {}, not {}", info.name, info.above, value));
    }
    if (value > info.at_most) {
      throw InputError(fmt::format("{} must be at most {}, not {}", info.name, info.at_most, value));
    }
  }
  require_slender(parameters);
  require_sound_base(parameters);
}

bool is_loaded(const RodParameters& parameters) {
  return std::ranges::any_of(parameter_table, [&](const ParameterInfo& info) {
    return info.role == Role::load && parameters.*info.member != 0;
  });
}

std::array<double, 3> field_direction(const RodParameters& parameters) {
  if (parameters.tilt == 0) return {0, 0, 1};
  const double across = sine_of_degrees(parameters.tilt);
  return {across * sine_of_degrees(90 - parameters.azimuth), across * sine_of_degrees(parameters.azimuth),
          sine_of_degrees(90 - parameters.tilt)};
}

std::string name_of(Motion motion) {
  if (motion == Motion::spatial) return "3d";
  return motion == Motion::xz ? "xz" : "yz";
}

Motion motion_named(std::string_view name) {
  for (const Motion motion : {Motion::xz, Motion::yz, Motion::spatial}) {
    if (name_of(motion) == name) return motion;
  }
  throw InputError(fmt::format("a motion is xz, yz or 3d, not '{}'", name));
}

Coefficients::Coefficients(const RodParameters& parameters) : RodParameters(parameters) {
  using std::numbers::pi;
  const double eta2 = eta * eta;
  const double lambda2 = lambda * lambda;
  const double log = slenderness_log(parameters);
  beta1 = pi * eta / (4 * lambda2 * lambda2);
  stiffness = {1, eta2, 2 * eta2 / ((1 + eta2) * (1 + nu))};
  compliance = {1 / stiffness[0], 1 / stiffness[1], 1 / stiffness[2]};
  const double viscous = 4 * pi * xi / beta1;
  drag = {viscous / (log + eta / (1 + eta)), viscous / (log + 1 / (1 + eta)), viscous / (2 * log - 1)};
  relaxation = {1, 1 / eta2};
  sensitivity = {1, 1 / (eta2 * eta)};
  // The curvature about d2 bends towards +x, and that about d1 towards -y.
  natural = {-natural_y, natural_x, natural_twist};
  spin_resistance = spin_drag * 2 * pi * xi * (1 + eta2) / (lambda2 * beta1);
}

}  // namespace morphorod::rod
