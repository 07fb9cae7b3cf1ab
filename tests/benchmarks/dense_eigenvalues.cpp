// The paper's method for one point of a stability map: finite elements, then every eigenvalue by dgeev.
// Usage: dense_eigenvalues LAMBDA ETA XI CHI. Prints the x-z plane's leading eigenvalue and dgeev's time.

#include <fmt/format.h>

#include "dynamics/eigen.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "rod/gauss.hpp"
#include "rod/parameters.hpp"

extern "C" {
void dgeev_(const char* left, const char* right, const int* size, double* matrix, const int* stride,
            double* real, double* imaginary, double* left_vectors, const int* left_stride,
            double* right_vectors, const int* right_stride, double* work, const int* work_size, int* info,
            std::size_t left_length, std::size_t right_length);
void openblas_set_num_threads(int threads);
}

namespace {

using namespace morphorod;

constexpr int elements = 50;
constexpr double width = 1.0 / elements;
constexpr int deflections = 2 * (elements + 1);           // value and slope at each node
constexpr int unknowns = deflections + 2 * elements + 1;  // then kappa at nodes and midpoints
constexpr int timed_calls = 9;

/// The shape functions of an element at x in [0, 1], with derivatives in arclength.
struct Shapes {
  explicit Shapes(double x) {
    const double y = 1 - x;
    hermite << y * y * (1 + 2 * x), width * x * y * y, x * x * (1 + 2 * y), -width * x * x * y;
    slope << -6 * x * y / width, y * (1 - 3 * x), 6 * x * y / width, x * (1 - 3 * y);
    curvature << 6 * (x - y) / width, 6 * x - 4, 6 * (y - x) / width, 6 * x - 2;
    curvature /= width;
    lagrange << y * (y - x), 4 * x * y, x * (x - y);
  }

  Eigen::Vector4d hermite, slope, curvature;
  Eigen::Vector3d lagrange;
};

/// The matrix whose eigenvalues are the growth rates of the straight rod in the x-z plane.
Eigen::MatrixXd stability_matrix(const RodParameters& parameters) {
  const rod::Coefficients coefficients(parameters);
  const double bending = coefficients.stiffness[1] / coefficients.drag[0];
  const double drive = coefficients.sensitivity[1] * parameters.chi;
  Eigen::MatrixXd mass = Eigen::MatrixXd::Zero(unknowns, unknowns);
  Eigen::MatrixXd forces = mass;
  for (int point = 0; point < rod::stages; ++point) {
    const Shapes shapes(rod::gauss().points[point]);
    const double weight = width * rod::gauss().weights[point];
    const Eigen::Matrix3d kappa_mass = weight * shapes.lagrange * shapes.lagrange.transpose();
    for (int r = 0, kappa = deflections; r < 2 * elements; r += 2, kappa += 2) {
      mass.block<4, 4>(r, r) += weight * shapes.hermite * shapes.hermite.transpose();
      mass.block<3, 3>(kappa, kappa) += kappa_mass;
      forces.block<4, 4>(r, r) -= weight * bending * shapes.curvature * shapes.curvature.transpose();
      forces.block<4, 3>(r, kappa) += weight * bending * shapes.curvature * shapes.lagrange.transpose();
      forces.block<3, 4>(kappa, r) -= weight * drive * shapes.lagrange * shapes.slope.transpose();
      forces.block<3, 3>(kappa, kappa) -= coefficients.relaxation[1] * kappa_mass;
    }
  }
  // The two clamped unknowns stay, uncoupled, with an eigenvalue that never leads.
  constexpr int free = unknowns - 2;
  Eigen::MatrixXd matrix = -1e6 * Eigen::MatrixXd::Identity(unknowns, unknowns);
  matrix.bottomRightCorner(free, free) =
      mass.bottomRightCorner(free, free).llt().solve(forces.bottomRightCorner(free, free));
  return matrix;
}

struct Solve {
  double seconds, growth, frequency;
};

/// One call of dgeev, without eigenvectors and with ample workspace.
Solve timed_solve(Eigen::MatrixXd matrix) {
  const int work_size = unknowns * unknowns;
  const int one = 1;
  std::vector<double> real(unknowns), imaginary(unknowns), work(work_size);
  int info = 0;
  const auto start = std::chrono::steady_clock::now();
  dgeev_("N", "N", &unknowns, matrix.data(), &unknowns, real.data(), imaginary.data(), nullptr, &one, nullptr,
         &one, work.data(), &work_size, &info, 1, 1);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  if (info != 0) throw std::runtime_error(fmt::format("dgeev failed with code {}", info));
  const auto leading = std::max_element(real.begin(), real.end()) - real.begin();
  return {elapsed.count(), real[leading], std::abs(imaginary[leading])};
}

Solve median_solve(const Eigen::MatrixXd& matrix) {
  std::vector<Solve> solves(timed_calls);
  for (Solve& solve : solves) solve = timed_solve(matrix);
  std::sort(solves.begin(), solves.end(),
            [](const Solve& a, const Solve& b) { return a.seconds < b.seconds; });
  return solves[timed_calls / 2];
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 5) throw std::invalid_argument("expected LAMBDA ETA XI CHI");
  const RodParameters parameters{.lambda = std::stod(arguments[1]),
                                 .eta = std::stod(arguments[2]),
                                 .xi = std::stod(arguments[3]),
                                 .chi = std::stod(arguments[4])};
  rod::validate(parameters);
  openblas_set_num_threads(1);
  const Solve solve = median_solve(stability_matrix(parameters));
  fmt::print("{{\"seconds\": {}, \"growth\": {}, \"frequency\": {}}}\n", solve.seconds, solve.growth,
             solve.frequency);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "dense_eigenvalues: {}\n", error.what());
  return 1;
}
