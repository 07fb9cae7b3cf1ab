#include "continuation/refinement.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "continuation/monitor.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr int most_levels = 24;

/// The error that one discretisation leaves in one quantity, from the changes under its refinement.
class ErrorEstimate {
 public:
  /// `gain` is the factor by which one refinement should cut the error. If `asymptotic`, even the first
  /// change is taken to follow that law.
  void add_change(double change, double gain, bool asymptotic) {
    // A change that fell faster than the order allows is luck, and is not believed.
    const double believed =
        std::isfinite(last_change_) ? std::max(change, last_change_ / (2 * gain)) : change;
    // Once changes fall fourfold, all later ones add up to less than a third of this one.
    const bool converging = std::isfinite(last_change_) ? 4 * believed <= last_change_ : asymptotic;
    error_ = converging ? believed / 3 : believed;
    last_change_ = change;
  }
  void make_exact() { error_ = 0; }
  double error() const { return error_; }

 private:
  double last_change_ = std::numeric_limits<double>::infinity();
  double error_ = std::numeric_limits<double>::infinity();
};

}  // namespace

std::vector<double> refine(const Orbit& start, const Level& level) {
  Resolution resolution = resolution_of(start);
  std::vector<Quantity> quantities = level(resolution);
  std::vector<ErrorEstimate> in_time(quantities.size()), in_space(quantities.size());
  if (!start.model->with_cells(resolution.cells)) {
    for (auto& estimate : in_space) estimate.make_exact();
  }

  for (int attempt = 0; attempt < most_levels; ++attempt) {
    std::vector<double> errors;
    std::size_t worst = 0;
    for (std::size_t i = 0; i < quantities.size(); ++i) {
      errors.push_back(in_time[i].error() + in_space[i].error());
      if (errors[i] / quantities[i].tolerance > errors[worst] / quantities[worst].tolerance) worst = i;
    }
    if (errors[worst] <= quantities[worst].tolerance) return errors;

    // Time comes first, while the grid is cheap. Its steps are in the asymptotic range from the start.
    const bool refine_time = in_time[worst].error() >= in_space[worst].error();
    int& count = refine_time ? resolution.steps : resolution.cells;
    const int before = std::exchange(count, refine_time ? more_steps(count) : more_cells(count));
    const double gain = std::pow(static_cast<double>(count) / before, refine_time ? 6 : 8);
    const auto finer = level(resolution);
    for (std::size_t i = 0; i < quantities.size(); ++i) {
      (refine_time ? in_time : in_space)[i].add_change(std::abs(finer[i].value - quantities[i].value), gain,
                                                       refine_time);
    }
    monitor("  refined to {} cells, {} steps: {:.9g}", resolution.cells, resolution.steps,
            finer.front().value);
    quantities = finer;
  }
  throw SolverError("the result did not settle as the resolution grew; try a larger tolerance");
}

}  // namespace morphorod::continuation
