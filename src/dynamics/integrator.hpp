#pragma once

#include <memory>
#include <vector>

#include "morphorod/model.hpp"

namespace morphorod::dynamics {

class BdfSolver;

/// Time integration of any model by BDF of order 5 with adaptive steps.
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
  /// Takes one step that ends at `limit` or before. A step that fails is cut and tried again; if that does
  /// not help, this throws a SolverError and keeps the last good state.
  void step(double limit);

  double time() const { return times_.front(); }
  ConstView state() const { return states_.front(); }
  /// The end of the last step. Its rate is zero until a step has been taken.
  Instant instant() const;
  /// The state at a time within the last step.
  std::vector<double> state_at(double time) const;

 private:
  void configure();
  void set_error_weights();
  void aim_at(double limit);
  void remember(double time);

  std::unique_ptr<BdfSolver> solver_;
  double tolerance_;
  double time_scale_;
  double first_step_;
  double newton_update_ = 0;  ///< relative, at which the iteration of an ordinary step ends
  std::vector<double> weights_;
  std::vector<double> unit_error_;  ///< an error of norm 1, spread evenly
  std::vector<double> times_;       ///< of the last few steps, newest first
  std::vector<std::vector<double>> states_;
  std::vector<double> rate_;
  std::vector<double> centre_;  ///< a running mean of the state
  double travel_ = 0;           ///< the recent distance from `centre_`
  int steps_since_start_ = 0;
};

}  // namespace morphorod::dynamics
