#pragma once

#include <array>
#include <optional>

#include "continuation/sample.hpp"
#include "stability/neutral_curves.hpp"
#include "stability/plane_problem.hpp"

namespace morphorod::stability {

/// As a share of the box's sides.
inline constexpr double longest_step_in_box = 0.01;

/// The zeros i omega of one plane's characteristic function, as curves for the tracer. A solution's two
/// parameters are its place in a box that is scaled to the unit square, and its one unknown is ln omega. With
/// that third coordinate, a curve stays smooth beside a double eigenvalue.
class NeutralProblem final : public continuation::Problem {
 public:
  using Solution = continuation::Solution;

  NeutralProblem(const RodParameters& parameters, Motion plane, const std::array<Side, 2>& box);

  RodParameters parameters_at(const std::array<double, 2>& place) const;
  /// A guess for the mode with this angular frequency, in the rod's unit of time.
  Solution guess(const std::array<double, 2>& place, double frequency) const;
  NeutralPoint point_at(const continuation::Sample& sample) const;

  std::optional<continuation::Corrected> correct(
      const Solution& guess, const std::vector<continuation::Constraint>& constraints,
      const continuation::Effort& effort, std::unique_ptr<continuation::Linearised> nearby) const override;
  std::unique_ptr<continuation::Linearised> linearise(const Solution& solution,
                                                      const continuation::Guide& guide) const override;
  Solution adapted(const Solution& solution, continuation::Accuracy /*accuracy*/) const override {
    return solution;
  }
  /// A curve ends where its frequency vanishes.
  continuation::Outlook outlook(const continuation::Trace& trace, bool stuck) const override;

 private:
  class Equations;

  PlaneProblem problem_at(const Solution& solution) const;

  RodParameters parameters_;
  Motion plane_;
  std::array<Side, 2> box_;
  std::shared_ptr<const Model> model_;
};

}  // namespace morphorod::stability
