#pragma once

#include <array>
#include <complex>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::stability {

using Complex = std::complex<double>;

/// 1 / z without the library's guards against overflow, which cost more than the division.
inline Complex inverse(Complex z) {
  return std::conj(z) * (1 / std::norm(z));
}

/// |z|, likewise.
inline double modulus(Complex z) {
  return std::sqrt(std::norm(z));
}

/// Small motions r(s) exp(omega t) in one principal plane, in that plane's own unit of time:
///   m'' + follower r'' + sigma omega r = 0,   m = r'' - kappa,   (1 + omega) kappa = -chi r',
/// with r = r' = 0 at the clamp and m = m' = 0 at the tip.
struct PlaneProblem {
  double sigma = 1;
  double chi = 0;
  double follower = 0;
  double rate = 1;  ///< an eigenvalue of the rod is `rate` times omega

  bool operator==(const PlaneProblem&) const = default;

  /// No eigenvalue with a larger modulus lies near the imaginary axis or to its right.
  double spectral_bound() const;
  /// Far below both the relaxation rate and the slowest passive bending rate.
  double negligible_rate() const { return 1e-4 / std::max(1.0, sigma); }
  /// The distance over which the problem changes character near `omega`; the yardstick of tolerances.
  double scale_at(Complex omega) const;
  /// A reversed field alone leaves one real eigenvalue that is negative, but exponentially small.
  bool creeps() const { return chi < 0 && follower == 0; }
};

PlaneProblem reduce(const RodParameters& parameters, Motion plane);

/// The changes in log(sigma), chi and follower, the variables in which gradients are taken.
std::array<double, 3> difference(const PlaneProblem& from, const PlaneProblem& to);

/// Coordinates in which eigenvalues move about equally fast everywhere: a step of 0.1 changes sigma,
/// a strong field or a strong follower force by 10 %.
struct Place {
  explicit Place(const PlaneProblem& problem);

  double distance_to(const Place& other) const {
    return std::abs(sigma - other.sigma) + std::abs(chi - other.chi) + std::abs(follower - other.follower);
  }

  double sigma;
  double chi;
  double follower;
};

}  // namespace morphorod::stability
