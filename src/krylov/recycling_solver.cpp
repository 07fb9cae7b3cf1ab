#include "krylov/recycling_solver.hpp"

#include <petscksp.h>

#include <algorithm>

#include "petsc/linear_map.hpp"
#include "petsc/options.hpp"

namespace morphorod::krylov {

using dynamics::mapped;
using dynamics::Vector;
using petsc::check;

namespace {

/// A period map has few multipliers of any size, so GMRES seldom needs a third of this.
constexpr int restart = 100;
/// More would cost as much to apply as a pass along the orbit.
constexpr std::size_t most_known = 40;
/// The pairs stem from slightly different systems, so a smaller new part would be mostly that difference.
constexpr double least_novelty = 0.05;
/// Where the system magnifies more, its change from one solve to the next would swamp what was learnt.
constexpr double largest_gain = 1e3;
constexpr double rounding_residual = 1e-13;

}  // namespace

/// PETSc's objects, which serve every solve.
struct RecyclingSolver::Gmres {
  Gmres(int size, const RecyclingSolver& owner)
      : matrix(size, [this](ConstView input, View output) { action(input, output); }),
        inverse(size, [&owner](ConstView input, View output) { owner.precondition(input, output); }) {
    check(MatCreateVecs(matrix, unknowns.out(), right.out()));
    PC preconditioner = nullptr;
    check(KSPCreate(PETSC_COMM_SELF, solver.out()));
    check(KSPSetOptionsPrefix(solver, "shooting_"));
    check(KSPSetOperators(solver, matrix, inverse));
    check(KSPSetType(solver, KSPGMRES));
    check(KSPGMRESSetRestart(solver, restart));
    check(KSPGMRESSetCGSRefinementType(solver, KSP_GMRES_CGS_REFINE_ALWAYS));
    check(KSPGetPC(solver, &preconditioner));
    check(PCSetType(preconditioner, PCMAT));
    check(KSPSetPCSide(solver, PC_RIGHT));
  }

  Action action;
  petsc::LinearMap matrix, inverse;
  petsc::Vector unknowns, right;
  petsc::Handle<KSP, KSPDestroy> solver;
  bool has_options = petsc::has_option_with("-shooting_");
};

RecyclingSolver::RecyclingSolver() = default;
RecyclingSolver::~RecyclingSolver() = default;

void RecyclingSolver::learn_pair(Vector input, Vector image) {
  if (images_.size() >= most_known) return;
  const double length = image.norm();
  input -= image;
  for (std::size_t i = 0; i < images_.size(); ++i) {
    const double share = images_[i].dot(image);
    image -= share * images_[i];
    input -= share * corrections_[i];
  }
  const double remainder = image.norm();
  if (!(remainder > least_novelty * length)) return;
  images_.push_back(std::move(image /= remainder));
  corrections_.push_back(std::move(input /= remainder));
}

void RecyclingSolver::learn(const dynamics::Matrix& inputs, const dynamics::Matrix& images) {
  if (!(images.colwise().norm().array() <= largest_gain * inputs.colwise().norm().array()).all()) return;
  for (Eigen::Index i = 0; i < inputs.cols(); ++i) learn_pair(inputs.col(i), images.col(i));
}

void RecyclingSolver::precondition(ConstView input, View output) const {
  auto result = dynamics::writable(output);
  result = mapped(input);
  for (std::size_t i = 0; i < images_.size(); ++i) result += images_[i].dot(mapped(input)) * corrections_[i];
}

std::optional<Vector> RecyclingSolver::solve(const Action& action, const Vector& right, double accuracy) {
  if (!right.allFinite()) return std::nullopt;
  if (right.norm() <= accuracy) return Vector::Zero(right.size());
  // The last solve is learnt from only now, since there may have been no other.
  const Eigen::Index seen = std::ssize(seen_inputs_) / right.size();
  learn(mapped(seen_inputs_).reshaped(right.size(), seen), mapped(seen_images_).reshaped(right.size(), seen));
  seen_inputs_.clear();
  seen_images_.clear();

  if (!gmres_) gmres_ = std::make_unique<Gmres>(static_cast<int>(right.size()), *this);
  gmres_->action = [&](ConstView input, View output) {
    action(input, output);
    seen_inputs_.insert(seen_inputs_.end(), input.begin(), input.end());
    seen_images_.insert(seen_images_.end(), output.begin(), output.end());
  };
  dynamics::writable(petsc::Writing(gmres_->right).view()) = right;
  KSP solver = gmres_->solver;
  check(KSPSetTolerances(solver, rounding_residual, accuracy, petsc::unchanged, 4 * restart));
  if (gmres_->has_options) check(KSPSetFromOptions(solver));
  const petsc::QuietViewers quiet(!gmres_->has_options);
  check(KSPSolve(solver, gmres_->right, gmres_->unknowns));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(solver, &reason));
  if (reason > 0) return mapped(petsc::Reading(gmres_->unknowns).view());
  seen_inputs_.clear();
  seen_images_.clear();
  return std::nullopt;
}

}  // namespace morphorod::krylov
