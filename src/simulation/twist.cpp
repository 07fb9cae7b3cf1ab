#include "simulation/twist.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rod/parameters.hpp"
#include "simulation/bending.hpp"

namespace morphorod::simulation {
namespace {

using rod::StateField;
/// One value for each Gauss point, from the clamp to the tip.
using Profile = std::vector<double>;

/// Angles in radians: the push that tests a minimum, and the least spin that counts as leaving it.
constexpr double nudge = 0.2;
constexpr double least_snap = 0.02;
constexpr int max_descents = 200'000;
constexpr double balanced = 1e-7;

int place_of_point(std::size_t point, StateField field) {
  return place_of(static_cast<int>(point) / rod::stages, field, static_cast<int>(point) % rod::stages);
}

Profile twist_of(ConstView state) {
  Profile twist(state.size() / rod::state_field_count);
  for (std::size_t i = 0; i < twist.size(); ++i) twist[i] = state[place_of_point(i, StateField::u3)];
  return twist;
}

double largest(const Profile& values) {
  return std::accumulate(values.begin(), values.end(), 0.0,
                         [](double most, double value) { return std::max(most, std::abs(value)); });
}

/// The states that differ from one by the spin of its sections alone, each known by its twist.
class Spins {
 public:
  Spins(const RodParameters& parameters, const RodState& state)
      : state_(state), stiffness_(rod::Coefficients(parameters).stiffness), twist_(twist_of(state.values)) {
    for_each_bending(*state.model, state.values, [&](const Bending& point) { points_.push_back(point); });
  }

  const Profile& twist() const { return twist_; }

  /// The integral from the clamp, by the rod's own difference scheme.
  Profile integral(const Profile& slopes) const {
    const rod::Mesh& mesh = state_.model->mesh();
    Profile result;
    double at_node = 0;
    for (auto first = slopes.begin(); first != slopes.end(); first += rod::stages) {
      const double width = mesh.width(static_cast<int>(first - slopes.begin()) / rod::stages);
      const auto rise = [&](const auto& weights) {
        return width * std::inner_product(weights.begin(), weights.end(), first, 0.0);
      };
      for (const auto& weights : rod::gauss().integral) result.push_back(at_node + rise(weights));
      at_node += rise(rod::gauss().weights);
    }
    return result;
  }

  Profile angles(Profile twist) const {
    for (std::size_t i = 0; i < twist.size(); ++i) twist[i] -= twist_[i];
    return integral(twist);
  }

  /// The twist that M3' = u2 M1 - u1 M2 and M3(1) = 0 ask for, once the sections have spun by `angles`.
  Profile balancing_twist(const Profile& angles) const {
    Profile slopes(points_.size());
    double total = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const auto u = points_[i].u * std::polar(1.0, -angles[i]);
      const auto elastic = u - points_[i].kappa;
      slopes[i] = (u.imag() * stiffness_[0] * elastic.real() - u.real() * stiffness_[1] * elastic.imag()) /
                  stiffness_[2];
      total += points_[i].weight * slopes[i];
    }
    Profile result = integral(slopes);
    for (double& value : result) value -= total;
    return result;
  }

  /// Descends the elastic energy, whose gradient is the twist less the balancing one, to a minimum.
  std::optional<Profile> relaxed(Profile twist) const {
    const double step = 1 / steepest_curvature();
    for (int descent = 0; descent < max_descents; ++descent) {
      Profile change = balancing_twist(angles(twist));
      for (std::size_t i = 0; i < twist.size(); ++i) {
        change[i] -= twist[i];
        twist[i] += step * change[i];
      }
      if (largest(change) <= balanced * state_.model->curvature_scale()) return twist;
    }
    return std::nullopt;
  }

  RodState with_twist(const Profile& twist) const {
    RodState result = state_;
    const Profile spin = angles(twist);
    for (std::size_t i = 0; i < twist.size(); ++i) {
      const auto u = points_[i].u * std::polar(1.0, -spin[i]);
      result.values[place_of_point(i, StateField::u1)] = u.real();
      result.values[place_of_point(i, StateField::u2)] = u.imag();
      result.values[place_of_point(i, StateField::u3)] = twist[i];
    }
    return result;
  }

 private:
  /// A bound on the energy's second derivative by the twist.
  double steepest_curvature() const {
    const auto [soft, stiff] = std::minmax(stiffness_[0], stiffness_[1]);
    double bound = 1;
    for (const Bending& point : points_) {
      const double torque =
          std::abs(point.u) * ((stiff - soft) * std::abs(point.u) + stiff * std::abs(point.kappa));
      bound += point.weight * point.arclength * torque / stiffness_[2];
    }
    return bound;
  }

  const RodState& state_;
  std::array<double, 3> stiffness_;
  Profile twist_;
  std::vector<Bending> points_;
};

}  // namespace

void balance_twist(const RodParameters& parameters, RodState& state) {
  if (state.model->motion() != Motion::spatial) return;
  const Spins spins(parameters, state);
  const Profile twist = spins.balancing_twist(Profile(spins.twist().size()));
  for (std::size_t i = 0; i < twist.size(); ++i) state.values[place_of_point(i, StateField::u3)] = twist[i];
}

std::optional<RodState> snap_twist(const RodParameters& parameters, const RodState& state, ConstView rate) {
  if (state.model->motion() != Motion::spatial) return std::nullopt;
  const Spins spins(parameters, state);
  // As a minimum vanishes, the twist races along the direction in which the energy has become flat.
  Profile direction = twist_of(rate);
  if (!(largest(direction) > 0)) std::fill(direction.begin(), direction.end(), 1.0);
  const double size = largest(spins.integral(direction));
  for (const double push : {nudge, -nudge}) {
    Profile twist = spins.twist();
    for (std::size_t i = 0; i < twist.size(); ++i) twist[i] += push / size * direction[i];
    const auto relaxed = spins.relaxed(twist);
    if (relaxed && largest(spins.angles(*relaxed)) > least_snap) return spins.with_twist(*relaxed);
  }
  return std::nullopt;
}

}  // namespace morphorod::simulation
