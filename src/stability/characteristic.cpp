#include "stability/characteristic.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::stability {
namespace {

/// Each pair of wavenumbers, and then the other two.
constexpr std::array<std::array<int, 4>, 6> pairings{
    {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}}};

/// The moment of the wave exp(k s), and its partial derivatives.
struct Moment {
  Complex value;
  Complex by_k;
  Complex by_p;
  Complex by_q;
  double by_follower;
};

/// The dispersion relation gives the moment two forms; this takes the one that cancels less.
Moment moment_of(Complex k, Complex p, double follower, Complex q) {
  const double size = std::norm(k);
  if (size * (size + std::norm(p)) <= follower * follower + std::norm(q) / (size * size)) {
    return {k * (k + p), 2.0 * k + p, k, 0, 0};
  }
  const Complex length = inverse(k);
  const Complex area = length * length;
  return {-follower - q * area, 2.0 * q * area * length, 0, -area, -1};
}

/// The sum over pairs of m_i m_j exp(k_i + k_j) / prod(k_a - k_b), with a in the pair and b outside it.
struct PairSum {
  std::array<Complex, 6> terms;
  std::array<Complex, 4> by_k{};
  std::array<Complex, 4> by_moment{};
  std::array<Complex, 4> k_by_q;
};

/// The wavenumbers come by falling real part, and the sum is divided by |exp(k_0 + k_1)|.
PairSum sum_pairs(const Wavenumbers& k, const std::array<Moment, 4>& moments) {
  std::array<std::array<Complex, 4>, 4> closeness;
  for (const auto& pair : pairings) {
    closeness[pair[0]][pair[1]] = inverse(k[pair[0]] - k[pair[1]]);
    closeness[pair[1]][pair[0]] = -closeness[pair[0]][pair[1]];
  }
  PairSum sum;
  std::array<Complex, 4> waves;
  for (int i = 0; i < 4; ++i) {
    waves[i] = std::polar(i < 2 ? 1 : std::exp(k[i].real() - k[1].real()), k[i].imag());
    sum.k_by_q[i] = -closeness[i][(i + 1) % 4] * closeness[i][(i + 2) % 4] * closeness[i][(i + 3) % 4];
  }
  const double without_first = std::exp(k[1].real() - k[0].real());
  for (int n = 0; n < 6; ++n) {
    const auto [i, j, a, b] = pairings[n];
    const Complex weight = (i == 0 ? 1 : without_first) * waves[i] * waves[j] *
                           (closeness[i][a] * closeness[i][b]) * (closeness[j][a] * closeness[j][b]);
    const Complex term = weight * moments[i].value * moments[j].value;
    sum.terms[n] = term;
    sum.by_moment[i] += weight * moments[j].value;
    sum.by_moment[j] += weight * moments[i].value;
    sum.by_k[i] += term * (1.0 - closeness[i][a] - closeness[i][b]);
    sum.by_k[j] += term * (1.0 - closeness[j][a] - closeness[j][b]);
    sum.by_k[a] += term * (closeness[i][a] + closeness[j][a]);
    sum.by_k[b] += term * (closeness[i][b] + closeness[j][b]);
  }
  return sum;
}

}  // namespace

Characteristic characteristic(const PlaneProblem& problem, Complex omega, Wavenumbers& wavenumbers) {
  const double least = 1e-8 * problem.negligible_rate();  // wavenumbers coincide at omega = 0
  if (std::norm(omega) < least * least) omega = least;
  const Complex response = problem.chi == 0 && omega == -1.0 ? 0 : inverse(1.0 + omega);
  const Complex p = problem.chi * response;
  const Complex q = problem.sigma * omega;
  const Complex p_by_omega = -p * response;

  Wavenumbers& k = wavenumbers;
  solve_dispersion(p, problem.follower, q, k);
  for (const auto& pair : pairings) {
    if (k[pair[0]].real() < k[pair[1]].real()) std::swap(k[pair[0]], k[pair[1]]);
  }
  std::array<Moment, 4> moments;
  for (int i = 0; i < 4; ++i) moments[i] = moment_of(k[i], p, problem.follower, q);
  const PairSum sum = sum_pairs(k, moments);

  Complex by_p, by_q, by_follower;
  std::array<Complex, 4> k_by_omega;
  for (int i = 0; i < 4; ++i) {
    const Complex square = k[i] * k[i];
    const Complex through_k = (sum.by_k[i] + sum.by_moment[i] * moments[i].by_k) * sum.k_by_q[i];
    by_p += through_k * square * k[i] + sum.by_moment[i] * moments[i].by_p;
    by_q += through_k + sum.by_moment[i] * moments[i].by_q;
    by_follower += through_k * square + sum.by_moment[i] * moments[i].by_follower;
    k_by_omega[i] = sum.k_by_q[i] * (problem.sigma + square * k[i] * p_by_omega);
  }

  Characteristic result;
  result.slope = by_p * p_by_omega + by_q * problem.sigma;
  result.gradient = {by_q * q, by_p * response, by_follower};
  result.terms = sum.terms;
  for (int n = 0; n < 6; ++n) {
    result.value += sum.terms[n];
    result.exponents[n] = k_by_omega[pairings[n][0]] + k_by_omega[pairings[n][1]];
  }
  result.log_scale = k[0].real() + k[1].real();
  return result;
}

}  // namespace morphorod::stability
