#pragma once

#include <memory>
#include <vector>

#include "morphorod/model.hpp"

namespace morphorod::dynamics {

class BdfSolver;
class StepEquations;

/// Time integration of any model by BDF of order 5 or 6 with adaptive steps. The steps and their errors do
/// not depend on the units of state or time; see `ErrorNorm`.
class Integrator {
 public:
  struct Settings {
    /// The error allowed in one step, relative to how far the state has lately moved. A small disturbance
    /// is therefore followed as closely as a large motion.
    double tolerance = 1e-7;
    /// A time in which the state changes little. It sets the first step, and tells which steps are short.
    double time_scale = 1;
  };

  Integrator(std::shared_ptr<const Model> model, std::vector<double> parameters, const Settings& settings);
  Integrator(Integrator&&) noexcept;
  Integrator& operator=(Integrator&&) noexcept;
  ~Integrator();

  /// Forgets all earlier steps. The state's algebraic unknowns need not be consistent.
  void start(double time, ConstView state);
  /// Takes one step that ends at `limit` or before. A step that fails, or in which the model throws a
  /// SolverError, is cut and tried again. If that does not help, this throws one and keeps the last good
  /// state.
  void step(double limit);

  double time() const { return times_.front(); }
  /// Where the last step began; the same as `time` until one has been taken.
  double previous_time() const { return times_[times_.size() > 1 ? 1 : 0]; }
  const std::shared_ptr<const Model>& model() const { return model_; }
  ConstView state() const { return states_.front(); }
  /// The end of the last step. Its rate is zero until a step has been taken.
  Instant instant() const;
  /// The state at a time within the last step.
  std::vector<double> state_at(double time) const;

 private:
  void configure();
  void load(double time, ConstView state);
  void take_first_steps(double limit);
  void aim_at(double limit);
  void advance(double limit);
  void remember(double time);

  std::shared_ptr<const Model> model_;
  std::shared_ptr<StepEquations> equations_;
  std::unique_ptr<BdfSolver> solver_;
  double first_step_;
  double shortest_first_step_;
  double resolving_step_ = 0;  ///< shorter ones are of the highest order
  std::vector<double> times_;  ///< of the last few steps, newest first
  std::vector<std::vector<double>> states_;
  std::vector<double> rate_;
  bool under_way_ = false;  ///< false until PETSc has a history of steps
};

}  // namespace morphorod::dynamics
