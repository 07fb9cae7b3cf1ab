#include "krylov/eigensolver.hpp"

#include <slepceps.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "morphorod/errors.hpp"
#include "petsc/linear_map.hpp"

namespace morphorod::krylov {

using dynamics::mapped;
using dynamics::Vector;
using petsc::check;

namespace {

using Eigensolver = petsc::Handle<EPS, EPSDestroy>;

/// Vectors of a Krylov space beyond two for each wanted eigenvalue; one pass then usually suffices.
constexpr int spare_vectors = 12;
/// Fewer will do after a start from the eigenvectors of a nearby map. From any other, a smaller space than
/// this restarts too often to converge.
constexpr int spare_vectors_after_start = 8, least_space = 18;
/// Such a start is already near the demand, and would leave the eigenvalues leaning towards the old ones.
constexpr double strictness_after_start = 10;
/// After about so many products, the first eigenvalue inside the circle ends the list.
constexpr int patient_products = 36;
/// A space that has not served after so many restarts is doubled, up to the largest.
constexpr int most_restarts = 4;
constexpr int largest_space = 300;
/// The slack inside the circle grows with the square of the space, from this at the usual one up to that.
constexpr double slack_of_usual_space = 0.005, largest_slack = 0.1;
/// A space that has served without a restart is this much smaller for the next map.
constexpr double shrinking = 0.85;
/// Closer to the circle the slack falls fast, since a map that is far from normal magnifies residuals.
constexpr double close_to_circle = 0.1;
/// Until a slender rod's eigenvalues have come apart, a Ritz value may miss by this many times the root of
/// its residual. They have come apart at that residual.
constexpr double miss_for_root_of_residual = 8;
constexpr double separating_residual = 1e-7;
/// Beside a larger eigenvalue, rounding puts any number of others outside the circle.
constexpr double swamping_modulus = 1e10;

std::vector<Eigenpair> converged_pairs(EPS solver, Mat matrix, int most) {
  PetscInt count = 0;
  check(EPSGetConverged(solver, &count));
  petsc::Vector real, imaginary;
  check(MatCreateVecs(matrix, real.out(), imaginary.out()));
  std::vector<Eigenpair> pairs;
  for (PetscInt i = 0; i < count; ++i) {
    double real_part = 0;
    double imaginary_part = 0;
    check(EPSGetEigenpair(solver, i, &real_part, &imaginary_part, real, imaginary));
    const std::complex value(real_part, imaginary_part);
    const bool completes_pair = i > 0 && imaginary_part != 0 && value == std::conj(pairs.back().value);
    if (i >= most && !completes_pair && std::abs(pairs.back().value) < 1) break;
    pairs.push_back({value, mapped(petsc::Reading(real).view()), mapped(petsc::Reading(imaginary).view())});
    check(EPSGetErrorEstimate(solver, i, &pairs.back().residual));
  }
  return pairs;
}

Eigensolver make_eigensolver(Mat matrix, EPSType type) {
  Eigensolver solver;
  check(EPSCreate(PETSC_COMM_SELF, solver.out()));
  check(EPSSetOperators(solver, matrix, nullptr));
  check(EPSSetProblemType(solver, EPS_NHEP));
  check(EPSSetType(solver, type));
  check(EPSSetWhichEigenpairs(solver, EPS_LARGEST_MAGNITUDE));
  return solver;
}

Eigensolver make_krylov_schur(Mat matrix, int count, int space, double accuracy) {
  Eigensolver solver = make_eigensolver(matrix, EPSKRYLOVSCHUR);
  check(EPSSetDimensions(solver, count, space, petsc::automatic));
  check(EPSSetTolerances(solver, accuracy, most_restarts));
  return solver;
}

std::vector<Eigenpair> solve(EPS solver, Mat matrix, int most) {
  check(EPSSetFromOptions(solver));
  check(EPSSolve(solver));
  return converged_pairs(solver, matrix, most);
}

std::vector<Eigenpair> dense_eigenpairs(int size, const Action& action, int most) {
  dynamics::Matrix columns(size, size);
  for (int j = 0; j < size; ++j) {
    const Vector unit = Vector::Unit(size, j);
    action(dynamics::entries(unit), dynamics::entries(columns.col(j)));
  }
  if (!columns.allFinite()) throw SolverError("the linearised equations are singular");
  petsc::Handle<Mat, MatDestroy> matrix;
  check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, columns.data(), matrix.out()));
  const Eigensolver solver = make_eigensolver(matrix, EPSLAPACK);
  check(EPSSolve(solver));
  return converged_pairs(solver, matrix, most);
}

/// The residual at which a Ritz value is surely on its side of the circle.
double residual_for_side(double modulus) {
  return std::max(separating_residual, std::pow((1 - modulus) / miss_for_root_of_residual, 2));
}

/// How many times the accuracy the residual of this eigenvalue may be.
double leeway(const Demand& demand, double modulus) {
  const double distance = 1 - modulus, share = std::min(1.0, distance / close_to_circle);
  const double usual =
      std::max({modulus, 1.0, demand.inside_slack * distance * share * share / demand.accuracy});
  return std::abs(distance) < close_to_circle ? std::min(usual, residual_for_side(modulus) / demand.accuracy)
                                              : usual;
}

/// SLEPc's tests of one solve. It would stop at the first wanted values that converge, though the next might
/// still pass them and the circle.
struct Convergence {
  Demand demand;
  int space = 0;
  /// Of the last value that has converged.
  double least_modulus = std::numeric_limits<double>::infinity();
  /// Of the first value that has not converged since the last restart.
  std::optional<bool> next_is_in_doubt = {};
  /// True if the restarts ran out while that one was awaited.
  bool left_in_doubt = false;

  static PetscErrorCode weigh(EPS, PetscScalar real, PetscScalar imaginary, PetscReal residual,
                              PetscReal* error, void* context) {
    auto& self = *static_cast<Convergence*>(context);
    const double modulus = std::hypot(real, imaginary);
    *error = residual / leeway(self.demand, modulus);
    if (self.next_is_in_doubt) return petsc::success;
    if (*error < self.demand.accuracy) {
      self.least_modulus = std::min(self.least_modulus, modulus);
    } else {
      const bool may_pass = std::abs(1 - modulus) < close_to_circle && residual > residual_for_side(modulus);
      const bool has_passed = modulus > std::max(self.least_modulus, 1 - close_to_circle);
      self.next_is_in_doubt = may_pass || has_passed;
    }
    return petsc::success;
  }

  static PetscErrorCode stop(EPS solver, PetscInt restarts, PetscInt most, PetscInt converged,
                             PetscInt wanted, EPSConvergedReason* reason, void* context) {
    auto& self = *static_cast<Convergence*>(context);
    const bool in_doubt = std::exchange(self.next_is_in_doubt, {}).value_or(false);
    const bool has_inside = self.least_modulus < 1;
    // Each restart keeps half of the space.
    if (self.demand.all_outside && has_inside && self.space * (restarts + 1) / 2 >= patient_products)
      wanted = converged;
    // SLEPc cannot restart a space that is almost all converged.
    const bool waits = (in_doubt || (self.demand.all_outside && !has_inside)) && 2 * converged < self.space;
    self.left_in_doubt = waits && in_doubt;
    return EPSStoppingBasic(solver, restarts, most, converged, waits ? converged + 1 : wanted, reason,
                            nullptr);
  }
};

struct Attempt {
  std::vector<Eigenpair> pairs;
  bool suffices = false;
  bool restarted = false;
};

/// One solve in a Krylov space of this size, from SLEPc's own random vector if `start` is empty.
Attempt attempt_in(Mat matrix, const Demand& demand, int space, const Vector& start) {
  const Eigensolver solver = make_krylov_schur(matrix, demand.count, space, demand.accuracy);
  Convergence convergence{demand, space};
  check(EPSSetConvergenceTestFunction(solver, Convergence::weigh, &convergence, nullptr));
  check(EPSSetStoppingTestFunction(solver, Convergence::stop, &convergence, nullptr));
  if (start.size() > 0) {
    petsc::Vector first;
    check(MatCreateVecs(matrix, first.out(), nullptr));
    dynamics::writable(petsc::Writing(first).view()) = start;
    Vec handle = first;
    check(EPSSetInitialSpace(solver, 1, &handle));
  }
  Attempt attempt{solve(solver, matrix, demand.count)};
  auto& pairs = attempt.pairs;
  for (Eigenpair& pair : pairs) pair.residual *= leeway(demand, std::abs(pair.value));
  attempt.suffices =
      !pairs.empty() && !convergence.left_in_doubt &&
      (std::abs(pairs.front().value) > swamping_modulus ||
       (demand.all_outside ? std::abs(pairs.back().value) < 1 : std::ssize(pairs) >= demand.count));
  if (!pairs.empty() && std::abs(pairs.front().value) > swamping_modulus) {
    const double rounding = std::abs(pairs.front().value) / swamping_modulus;
    std::erase_if(pairs, [&](const Eigenpair& pair) { return std::abs(pair.value) < rounding; });
  }
  PetscInt passes = 0;
  check(EPSGetIterationNumber(solver, &passes));
  attempt.restarted = passes > 1;
  return attempt;
}

/// The demand in a space of so many times the usual size. The first eigenvalue inside the circle need only
/// show its side, and in a crowd it hardly converges; the larger the space, the less can hide behind it.
Demand eased(Demand demand, double enlargement) {
  const double slack = std::min(largest_slack, slack_of_usual_space * enlargement * enlargement);
  if (demand.all_outside && enlargement > 1) demand.inside_slack = std::max(demand.inside_slack, slack);
  return demand;
}

/// A vector whose Krylov space soon holds all these eigenvectors.
Vector start_from(const std::vector<Eigenpair>& pairs) {
  Vector sum = Vector::Zero(pairs.front().real.size());
  for (const Eigenpair& pair : pairs) {
    if (pair.value.imag() >= 0) sum += pair.real + pair.imaginary;
  }
  return sum;
}

PetscErrorCode nearer_first(PetscScalar a_real, PetscScalar a_imaginary, PetscScalar b_real,
                            PetscScalar b_imaginary, PetscInt* order, void* context) {
  const auto target = *static_cast<const std::complex<double>*>(context);
  const double a = std::norm(std::complex(a_real, std::abs(a_imaginary)) - target);
  const double b = std::norm(std::complex(b_real, std::abs(b_imaginary)) - target);
  *order = static_cast<PetscInt>(a > b) - static_cast<PetscInt>(a < b);
  return petsc::success;
}

}  // namespace

std::vector<Eigenpair> all_eigenpairs(int size, const Action& action) {
  return dense_eigenpairs(size, action, size);
}

std::vector<Eigenpair> outer_eigenpairs(int size, const Action& action, const Demand& demand,
                                        Experience& experience) {
  if (size <= largest_dense_size) return dense_eigenpairs(size, action, demand.count);
  const petsc::LinearMap matrix(size, action);
  const auto concluded = [&](std::vector<Eigenpair> pairs) {
    experience.start = start_from(pairs);
    experience.found = static_cast<int>(pairs.size());
    experience.demand = demand;
    return pairs;
  };
  // Other eigenvalues hardly show in such a start, so it serves only to find the same ones again.
  if (experience.found > 0 && experience.demand.count == demand.count &&
      experience.demand.all_outside == demand.all_outside) {
    Demand again = demand;
    again.count = std::min(demand.count, experience.found);
    again.accuracy /= strictness_after_start;
    Attempt attempt = attempt_in(
        matrix, again, std::min(2 * experience.found + spare_vectors_after_start, size), experience.start);
    if (attempt.suffices) return concluded(std::move(attempt.pairs));
  }
  // A larger space helps both where many eigenvalues lie outside and where they crowd together.
  const int usual = std::max(least_space, 2 * demand.count + spare_vectors);
  for (int space = std::max(usual, experience.space);; space *= 2) {
    Attempt attempt = attempt_in(matrix, eased(demand, 1.0 * space / usual), std::min(space, size), {});
    const int next = attempt.restarted ? space : static_cast<int>(shrinking * space);
    experience.space = next > usual ? next : 0;
    if (attempt.suffices) return concluded(std::move(attempt.pairs));
    if (space >= std::min(size, largest_space)) throw SolverError("the Floquet multipliers did not converge");
  }
}

std::vector<Eigenpair> ready_eigenpairs(int size, const Action& action, int count, double accuracy) {
  const petsc::LinearMap matrix(size, action);
  return solve(make_krylov_schur(matrix, count, std::min(2 * (count + spare_vectors), size), accuracy),
               matrix, size);
}

Eigenpair nearest_eigenpair(int size, const Action& action, std::complex<double> target, double accuracy) {
  const auto best_of = [&](std::vector<Eigenpair> pairs) {
    return std::move(*std::min_element(pairs.begin(), pairs.end(), [&](const auto& a, const auto& b) {
      return std::abs(a.value - target) < std::abs(b.value - target);
    }));
  };
  if (size <= largest_dense_size) return best_of(all_eigenpairs(size, action));
  const petsc::LinearMap matrix(size, action);
  for (int space = 4 + spare_vectors; space < 2 * std::min(size, largest_space); space *= 2) {
    const Eigensolver solver = make_krylov_schur(matrix, 1, std::min(space, size), accuracy);
    check(EPSSetEigenvalueComparison(solver, nearer_first, &target));
    if (auto pairs = solve(solver, matrix, 2); !pairs.empty()) return best_of(std::move(pairs));
  }
  throw SolverError("the critical Floquet multiplier did not converge");
}

}  // namespace morphorod::krylov
