#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "stability/plane_problem.hpp"
#include "stability/wavenumbers.hpp"

namespace morphorod::stability {

/// An eigenvalue as a zero of the characteristic function. One with a positive imaginary part stands for its
/// conjugate too.
struct Root {
  Complex value;
  double error = 0;
  std::array<Complex, 3> gradient{};  ///< in log(sigma), chi and follower
  Wavenumbers wavenumbers{};

  bool is_real() const { return value.imag() == 0; }
  /// To first order, how far it moves from one problem to another.
  Complex shift(const PlaneProblem& from, const PlaneProblem& to) const;
};

using Roots = std::vector<Root>;

/// The logarithmic slope of the polynomial whose zeros are `roots` and their conjugates.
Complex deflation_slope(std::span<const Root> roots, Complex omega);

/// Whether `omega` is one of `roots`.
bool is_among(const PlaneProblem& problem, std::span<const Root> roots, Complex omega);

/// Newton's method from `guess`, kept away from the `known` roots. Empty if it finds no other.
std::optional<Root> polish(const PlaneProblem& problem, Root guess, std::span<const Root> known = {});

/// A root of `from`, predicted and polished for `to`.
std::optional<Root> carry(Root root, const PlaneProblem& from, const PlaneProblem& to,
                          std::span<const Root> known = {});

/// Carries each of `roots`, and leaves out those that get lost.
Roots carry_all(const Roots& roots, const PlaneProblem& from, const PlaneProblem& to);

/// Whether the gradients at both ends account for a step, so that `start` and `end` are the same mode.
bool is_smooth_step(const Root& start, const PlaneProblem& from, const Root& end, const PlaneProblem& to);

}  // namespace morphorod::stability
