#include "motions/rod_subject.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/orbit_sampler.hpp"
#include "motions/propulsion.hpp"
#include "motions/rod_flow.hpp"
#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "rod/shape.hpp"
#include "simulation/outcome.hpp"
#include "simulation/settle.hpp"
#include "stability/straight_rod.hpp"

namespace morphorod::motions {
namespace {

using dynamics::entries;
using dynamics::Matrix;
using dynamics::Solution;
using rod::rod_of;

/// The places of the tip's extent among the measures.
enum Extent { x_min = 1, x_max, y_min, y_max };

/// The tip's largest distance from the z axis.
double reach(const Solution& orbit) {
  const Matrix states =
      dynamics::OrbitSampler(orbit).window(-search::peak_margin, orbit.steps() + 2 * search::peak_margin);
  dynamics::Vector radii(states.cols());
  for (int i = 0; i < states.cols(); ++i) {
    const auto tip = rod::tip_position(rod_of(*orbit.model), entries(states.col(i)));
    radii[i] = std::hypot(tip[0], tip[1]);
  }
  return search::peak(radii);
}

class RodSubject final : public stability::StraightRod {
 public:
  /// An orbit that drifts takes its tip all round the axis.
  std::vector<double> measures(const Solution& solution) const override {
    std::vector<double> values = Subject::measures(solution);
    if (!solution.closure.drifts) return values;
    values[x_max] = values[y_max] = reach(solution);
    values[x_min] = values[y_min] = -values[x_max];
    return values;
  }

  std::vector<std::string> further_names() const override { return propulsion_names(); }
  std::vector<double> further_measures(const Solution& solution) const override {
    return values_of(propulsion_of(solution));
  }
  std::vector<Shape> shapes(const Orbit& orbit, const std::vector<double>& times) const override {
    const bool travels = orbit.span > 0 && rod_of(*orbit.model).form().jointed;
    return travels ? shapes_along_path(orbit, times) : Subject::shapes(orbit, times);
  }

  std::string label(const Solution& solution) const override {
    constexpr double rounding_bend = 1e-9;
    if (!solution.steady()) return Subject::label(solution);
    Matrix bend = solution.states;
    bend.bottomRows(bend.rows() - rod_of(*solution.model).size_in_cells()).setZero();
    return mean_size(solution, bend) < rounding_bend ? "straight" : Subject::label(solution);
  }

  /// A spatial cycle whose tip goes round the axis is a rotation, and so is a shape that turns as a rigid
  /// body.
  std::string kind_of(const Solution& orbit) const override {
    constexpr int samples_per_step = 4;
    if (orbit.steady()) {
      const bool may_turn =
          rod_of(*orbit.model).form().jointed && rod::is_loaded(rod::from_vector(orbit.parameters));
      return may_turn && propulsion_of(orbit).turn_rate != 0 ? "rotation" : "rest";
    }
    if (orbit.model->unconfined()) return label(orbit);
    const dynamics::OrbitSampler sampler(orbit);
    const Matrix tips =
        dynamics::between_steps(orbit.steps() * orbit.spans_per_period(), samples_per_step, [&](int step) {
          return dynamics::Vector(
              dynamics::mapped(rod::tip_position(rod_of(*orbit.model), entries(sampler.window(step, 1)))));
        });
    std::vector<simulation::Sample> path;
    for (const auto& tip : tips.colwise()) path.push_back({.tip = {tip[0], tip[1], tip[2]}});
    return circles_axis(path, !orbit.closure.drifts) ? "rotation" : label(orbit);
  }

  std::unique_ptr<search::Flow> flow_from(const Solution& start, double time,
                                          double tolerance) const override {
    return rod_flow(start, time, tolerance);
  }
  dynamics::Vector disturbance(const Solution& state, unsigned seed) const override {
    return seeded_bend(state, seed);
  }

  std::optional<Orbit> settled_orbit(const search::Point& point, const std::string& motion, int most_periods,
                                     const std::function<void()>& poll) const override {
    return simulation::settled_orbit(rod::from_vector(point), rod::motion_named(motion), most_periods, poll);
  }

  /// The mean power.
  double size_of(const Solution& orbit) const override {
    const Matrix rates = dynamics::OrbitSampler(orbit).rates(0, orbit.steps());
    double total = 0;
    for (int step = 0; step < orbit.steps(); ++step) {
      const Instant at{0, entries(orbit.states.col(step)), entries(rates.col(step)), orbit.parameters};
      total += orbit.pace_at(step) * rod_of(*orbit.model).power(at);
    }
    return total / orbit.steps();
  }

  /// The one whose tip keeps more to y > 0.
  Solution representative(Solution orbit) const override {
    constexpr double symmetric_lean = 1e-6;
    const std::vector<double> values = measures(orbit);
    const unsigned mirror = rod_of(*orbit.model).closure_bit(rod::mirror_y);
    if (values[y_min] + values[y_max] > -symmetric_lean) return orbit;
    const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
    for (int step = 0; step < orbit.steps(); ++step)
      symmetry.reflect(mirror, Block::own, entries(orbit.states.col(step)));
    return orbit;
  }

  /// They crowd around exp(-period) and exp(-period / eta^2), and stand for ever finer ripples of the
  /// spontaneous curvature. The leading one always stays.
  Cycle without_crowd(Cycle cycle) const override {
    const double eta = rod::from_vector(cycle.orbit.parameters).eta;
    constexpr double crowd_width = 0.8;  // its members reach to about this share of its exponent
    const double edge = std::exp(-crowd_width * cycle.orbit.period() * std::min(1.0, 1 / (eta * eta)));
    auto& values = cycle.multipliers;
    while (!values.empty() && std::abs(values.back()) < std::min(edge, std::abs(values.front())))
      values.pop_back();
    return cycle;
  }

  double stretched(int parameter, double value) const override {
    const rod::ParameterInfo& info = rod::parameter_table[parameter];
    // Between its values, a symmetry or the unknowns may change.
    if (info.role == rod::Role::imperfection || info.role == rod::Role::choice) return NAN;
    return info.logarithmic() ? std::log(value) / info.large_factor : std::asinh(value);
  }
};

}  // namespace

const search::Subject& rod_subject() {
  static const RodSubject rod;
  return rod;
}

}  // namespace morphorod::motions
