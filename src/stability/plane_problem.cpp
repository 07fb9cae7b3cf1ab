#include "stability/plane_problem.hpp"

#include <algorithm>
#include <cmath>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"

namespace morphorod::stability {

double PlaneProblem::spectral_bound() const {
  // Beyond the bound, the field's and the force's terms are small beside those of the passive beam,
  // whose wavenumber is max(1, |sigma omega|^(1/4)) and whose eigenvalues are real and negative.
  constexpr double small = 0.3;
  const double field = std::abs(chi) / small;
  const double force = std::abs(follower) / small;
  const double field_bound = 1 + std::min(field, std::pow(field, 0.8) * std::pow(sigma, -0.2));
  return std::max({4.0, field_bound, force > 1 ? force * force / sigma : 0});
}

double PlaneProblem::scale_at(Complex omega) const {
  const double from_origin = std::max(modulus(omega), negligible_rate());
  return chi == 0 ? from_origin : std::min(from_origin, modulus(1.0 + omega));
}

PlaneProblem reduce(const RodParameters& parameters, Motion plane) {
  if (plane == Motion::spatial) throw InputError("the straight rod's modes lie in the plane xz or yz");
  const rod::Coefficients rod(parameters);
  const int along = plane == Motion::xz ? 0 : 1;
  const int about = 1 - along;
  const double rate = rod.relaxation[about];
  const PlaneProblem problem{rod.drag[along] * rate / rod.stiffness[about],
                             parameters.chi * rod.sensitivity[about] / rate,
                             parameters.follower / rod.stiffness[about], rate};
  if (!std::isnormal(problem.sigma) || !std::isfinite(problem.spectral_bound())) {
    throw SolverError("the rod's coefficients are beyond the range of floating-point numbers");
  }
  return problem;
}

std::array<double, 3> difference(const PlaneProblem& from, const PlaneProblem& to) {
  return {to.sigma == from.sigma ? 0 : std::log(to.sigma / from.sigma), to.chi - from.chi,
          to.follower - from.follower};
}

Place::Place(const PlaneProblem& problem)
    : sigma(std::log(problem.sigma)),
      chi(std::asinh(problem.chi / 15)),
      follower(std::asinh(problem.follower / 10)) {}

}  // namespace morphorod::stability
