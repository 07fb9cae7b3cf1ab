#include "stability/dense_spectrum.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "dynamics/eigen.hpp"
extern "C" void dggev_(const char*, const char*, const int*, double*, const int*, double*, const int*,
                       double*, double*, double*, double*, const int*, double*, const int*, double*,
                       const int*, int*, std::size_t, std::size_t);

namespace morphorod::test {
namespace {

using Eigen::MatrixXd;
using stability::Complex;

constexpr int degree = 48;

/// Integration from the clamp, on the coefficients of orthonormal Legendre polynomials.
MatrixXd integration() {
  MatrixXd matrix = MatrixXd::Zero(degree, degree);
  matrix(0, 0) = 0.5;
  for (int n = 1; n < degree; ++n) {
    matrix(n, n - 1) = 0.5 / std::sqrt(4.0 * n * n - 1);
    matrix(n - 1, n) = -matrix(n, n - 1);
  }
  return matrix;
}

}  // namespace

std::vector<Complex> dense_spectrum(const stability::PlaneProblem& problem) {
  // The unknowns are r'' and kappa. The transpose of `once` integrates from the tip.
  const MatrixXd once = integration();
  const MatrixXd twice = once * once;
  const MatrixXd identity = MatrixXd::Identity(degree, degree);
  const int size = 2 * degree;
  MatrixXd a(size, size), b = MatrixXd::Identity(size, size);
  a << -identity - problem.follower * twice.transpose(), identity, -problem.chi * once, -identity;
  b.topLeftCorner(degree, degree) = problem.sigma * twice.transpose() * twice;

  const int work_size = 16 * size, one = 1;
  std::vector<double> real(size), imaginary(size), divisor(size), work(work_size);
  int status = 0;
  dggev_("N", "N", &size, a.data(), &size, b.data(), &size, real.data(), imaginary.data(), divisor.data(),
         nullptr, &one, nullptr, &one, work.data(), &work_size, &status, 1, 1);
  EXPECT_EQ(status, 0);
  std::vector<Complex> spectrum;
  for (int i = 0; i < size; ++i) {
    const Complex omega = Complex(real[i], imaginary[i]) / divisor[i];
    const bool stiff_noise = !(std::abs(omega) * problem.sigma < 1e9);
    if (!stiff_noise && omega.imag() >= 0) spectrum.push_back(problem.rate * omega);
  }
  std::sort(spectrum.begin(), spectrum.end(), [](Complex x, Complex y) { return x.real() > y.real(); });
  return spectrum;
}

void expect_dense_agreement(const stability::PlaneProblem& problem, const stability::Eigenvalue& leading) {
  SCOPED_TRACE(testing::Message() << "sigma " << problem.sigma << ", chi " << problem.chi << ", follower "
                                  << problem.follower);
  auto spectrum = dense_spectrum(problem);
  if (problem.creeps()) {
    spectrum.erase(std::find_if(spectrum.begin(), spectrum.end(), [](Complex z) { return z.imag() == 0; }));
  }
  const Complex expected = spectrum.front();
  if (leading.accumulation) {
    EXPECT_EQ(leading.growth, -problem.rate);
    EXPECT_LT(expected.real(), -problem.rate * (1 - 1e-5));
  } else {
    EXPECT_LT(std::abs(Complex(leading.growth, leading.frequency) - expected),
              leading.error + 1e-6 * std::abs(expected))
        << leading.growth << " + " << leading.frequency << " i against " << expected;
  }
}

bool is_transition(const stability::Eigenvalue& a, const stability::Eigenvalue& b) {
  return (a.growth > 0) != (b.growth > 0) || a.accumulation != b.accumulation ||
         std::abs(a.frequency - b.frequency) > 0.03 * std::max(a.frequency, b.frequency);
}

}  // namespace morphorod::test
