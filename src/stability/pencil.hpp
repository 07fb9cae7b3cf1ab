#pragma once

#include <petscdm.h>
#include <petscmat.h>

#include <span>
#include <vector>

#include "petsc/handle.hpp"
#include "stability/plane_problem.hpp"

namespace morphorod::stability {

/// A mode at equally spaced points from the clamp to the tip.
struct ModeShape {
  std::vector<Complex> displacement;
  std::vector<Complex> kappa;  ///< spontaneous curvature, positive where it bends towards the displacement
};

/// A plane's problem as A x = (omega - i frequency) B x, by the one-step Gauss scheme on a DMDA whose cells
/// shrink towards both ends. With a frequency, each complex unknown is stored as two real ones.
/// The unknowns are the fields divided by exp(envelope s): in a slow rod modes grow or decay so steeply along
/// s that their eigenvalues are otherwise lost to rounding.
class Pencil {
 public:
  Pencil(const PlaneProblem& problem, int cells, double frequency = 0, double envelope = 0);

  Mat a() const { return a_; }
  Mat b() const { return b_; }
  bool is_complex() const { return parts_ == 2; }

  /// The mode with these unknowns, scaled so that its largest displacement is 1.
  ModeShape shape(std::span<const Complex> unknowns, int points) const;

 private:
  void assemble_cell(const PlaneProblem& problem, int cell, double frequency);
  /// What a cell's unknowns are divided by, at most 1.
  double weight(int cell) const;

  int parts_;
  double envelope_;
  std::vector<double> nodes_;
  petsc::Handle<DM, DMDestroy> grid_;
  petsc::Handle<Mat, MatDestroy> a_;
  petsc::Handle<Mat, MatDestroy> b_;
};

}  // namespace morphorod::stability
