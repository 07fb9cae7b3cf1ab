#include "stability/known_physics.hpp"

#include <algorithm>
#include <cmath>

#include "rod/fields.hpp"

namespace morphorod::stability {
namespace {

using namespace rod;
using Vectors = Named<Spatial, double, AllNames>;

/// Equal but for the rounding of another order of operations.
bool agree(const auto& a, const auto& b) {
  constexpr double rounding = 1e-13;
  const auto left = restricted<all_components>(a), right = restricted<all_components>(b);
  return std::ranges::equal(left.slots, right.slots, [](double x, double y) {
    return std::abs(x - y) <= rounding * (std::abs(x) + std::abs(y));
  });
}

/// A disturbance with no zeros and no pattern.
const Vectors irregular = [] {
  Vectors vectors;
  Vectors::for_each_component(vectors, [](int place, double& value) { value = std::sin(place + 1); });
  return vectors;
}();

}  // namespace

bool closed_form_holds(const RodParameters& parameters) {
  if (Form(parameters) != Form()) return false;
  const Law law = law_at(Coefficients(parameters), {}, 0);
  Vectors straight{};
  straight[z] = restricted<all_components>(k);
  straight[force] = restricted<all_components>(-law.follower * k);
  const Vectors& change = irregular;
  const Duals at{straight, change};
  const auto is_linear = [](const auto& actual, const auto& expected) {
    return agree(value_of(actual), zero) && agree(change_of(actual), expected);
  };
  const auto obeys = [&](auto name, const auto& source) {
    return agree(name.at_end(law), straight[name]) && is_linear(name.source(at, law), source);
  };
  const auto kappa = restricted<cross_section>(change[v]);
  return Kinematics<Spatial>::size == 9 && Loads<Spatial>::size == 6 && obeys(z, zero) &&
         obeys(w, change[u_dot]) && obeys(v, cross(change[w], k)) &&
         obeys(force, law.drag * change[v]) &&  // The spin of a straight rod does not bend it.
         obeys(moment, cross(change[force], k) + law.spin_resistance * lengthwise(change[w])) &&
         is_linear(elastic_moment(at[u], Dual{zero, kappa}, law), law.stiffness * (change[u] - kappa)) &&
         is_linear(activation(at, law), law.sensitivity * cross(k, law.chi * change[z]));
}

}  // namespace morphorod::stability
