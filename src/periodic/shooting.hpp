#pragma once

#include <array>
#include <memory>
#include <vector>

#include "continuation/coordinates.hpp"
#include "dynamics/uniform_stepper.hpp"
#include "periodic/tape.hpp"

namespace morphorod::periodic {

using continuation::Constraint;
using continuation::entries;
using continuation::mapped;
using continuation::Matrix;
using continuation::Solution;
using continuation::Vector;
using dynamics::Panel;

/// One pass of the time stepper along an orbit, and its exact derivative.
///
/// What is shot is the whole history of the BDF formula. A periodic orbit then solves the same formula at
/// every step, whatever the number of segments. The steps' factorised Jacobians are kept for the tangents.
class Shooting {
 public:
  /// `varied` are the parameters that tangents may change.
  Shooting(std::shared_ptr<const Model> model, std::vector<int> varied);

  /// If set, it counts the work: the unknowns at all steps for each tangent, and several times that for a
  /// shot.
  double* work = nullptr;

  const std::shared_ptr<const Model>& model() const { return model_; }
  int history_length() const { return stepper_.order(); }

  /// How many times the formula magnifies noise in a history, on its way into any smooth disturbance.
  double gain_of_roughness() const;

  /// Integrates each segment from the states of `orbit` that precede it. False if a step failed.
  /// The Jacobians are taken where the relative residual is below `residual_limit`.
  bool shoot(const Solution& orbit, int segments, double residual_limit);

  /// The largest relative residual at which the last shot took a Jacobian.
  double largest_residual() const { return stepper_.largest_residual; }
  /// How many tangents cost about as much as one.
  int lanes() const { return tapes_[0]->place(0).lanes(); }

  /// The orbit that the last shot started from.
  const Solution& orbit() const { return orbit_; }
  const dynamics::Symmetry& symmetry() const { return *symmetry_; }
  /// The states before the first step.
  const Matrix& history() const { return history_; }
  /// Where the last shot went, less the orbit's own states.
  const Matrix& miss() const { return miss_; }

  /// What drives a tangent besides its history.
  struct Forcing {
    double log_span = 0;
    Vector parameters;  ///< one change for each varied parameter, or none
    /// Adds `miss()`, which makes the result Newton's update of the orbit.
    bool with_miss = false;
  };

  /// The change at every step that follows from a change of the history. Valid until the next call.
  Eigen::Map<const Matrix> propagate(Block block, ConstView history, const Forcing& forcing);
  /// The history that the last `propagate` hands to the next span, carried back by the closure.
  void next_history(Block block, View history) const;

  /// Histories side by side.
  using Histories = Eigen::Map<Panel>;
  /// Tangents that are carried side by side are shown to a visitor after every so many steps, and at the end.
  static constexpr int steps_per_visit = 12;
  /// Gets the changes at the steps from `first` on, and may alter the histories that end with the last of
  /// them.
  using Visitor = std::function<void(int first, const Histories& changes, Histories& histories)>;

  /// Turns each column into the history that it hands to the next span. `forcings` drive the first columns,
  /// and have no miss.
  void advance(Block block, Panel& histories, const std::vector<Forcing>& forcings, const Visitor& visit);

 private:
  const Tape& tape(Block block);
  void record(int step, const Instant& at);
  /// Adds what a forcing does at this step to the source and the rate's offset, which have this stride.
  void force(const Forcing& forcing, int step, double* source, double* rate_offset,
             Eigen::Index stride) const;
  bool has_source(const Forcing& forcing) const;
  double step_length(int step) const { return time_step_ * orbit_.pace_at(step); }

  std::shared_ptr<const Model> model_;
  std::vector<int> varied_;
  dynamics::UniformStepper stepper_;
  std::vector<double> formula_;  // BDF weights, the oldest state's first
  std::array<std::optional<Tape>, 2> tapes_;
  bool transverse_ready_ = false;

  Solution orbit_;
  std::optional<dynamics::Symmetry> symmetry_;
  std::vector<int> segment_starts_;
  double time_step_ = 0;
  Matrix history_, miss_, states_, rates_;
  Vector times_;
  std::vector<Matrix> parameter_derivatives_;
  Matrix span_derivatives_;  // of a forced model, by the logarithm of the span
  Matrix changes_, window_;
  Vector source_, rate_offset_;
};

}  // namespace morphorod::periodic
