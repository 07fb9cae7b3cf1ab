#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dynamics/units.hpp"
#include "krylov/eigensolver.hpp"
#include "morphorod/family.hpp"
#include "search/flow.hpp"
#include "search/linear_analysis.hpp"

namespace morphorod::search {

using dynamics::Solution;

/// A family as the searches and the studies use it. The virtual functions work for any family; one that knows
/// more about itself overrides them.
class Subject {
 public:
  /// InputError if the family's declarations are not sound. The family must outlive this.
  explicit Subject(const Family& its_family);
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;
  virtual ~Subject();

  const Family& family;
  const std::vector<Parameter> parameters;
  const std::vector<Observable> observables;
  const std::vector<std::string> planes;

  /// InputError if there is no such parameter.
  int index(std::string_view name) const;
  Point defaults() const;
  std::vector<int> drives() const;
  /// Throws an InputError that names the parameter at fault.
  void validate(const Point& point) const;
  void validate(int parameter, double value) const;
  /// The value at `fraction` of the way along a side, on the parameter's own scale.
  double along(const Side& side, double fraction) const;

  /// The accelerator if it knows the physics at all of these points, and else SLEPc on the grid.
  const LinearAnalysis& analysis(std::span<const Point> points) const;
  const LinearAnalysis& analysis(const Point& point, std::span<const Side> sides) const;
  const LinearAnalysis& grid_analysis() const { return *grid_analysis_; }
  /// At `point`, on a grid that also suits the ends of the free parameters' ranges.
  Solution steady_state(const Point& point, const std::string& plane,
                        const std::vector<dynamics::Bounds>& free) const;

  /// The columns for the observables, and their values over a period.
  std::vector<std::string> measure_names() const;
  virtual std::vector<double> measures(const Solution& solution) const;

  /// Further columns, which only a whole period or a steady state gives. They tell no two motions apart.
  virtual std::vector<std::string> further_names() const { return {}; }
  virtual std::vector<double> further_measures(const Solution& /*solution*/) const { return {}; }
  /// At these rising times, the first of which is 0. None if the family has no geometry.
  virtual std::vector<Shape> shapes(const Orbit& orbit, const std::vector<double>& times) const;

  /// Where a solution's branch stands in tables.
  virtual std::string label(const Solution& solution) const;
  /// The word for a stable cycle or steady state among the attractors.
  virtual std::string kind_of(const Solution& solution) const {
    return solution.steady() ? "rest" : label(solution);
  }
  /// In messages.
  virtual std::string name_of_rest() const { return "the steady state"; }
  /// The planes in which a motion is sought, the likeliest first: its own, or all if it has none.
  virtual std::vector<std::string> planes_of(const std::string& motion, const Point& point) const;
  /// The motion that grows from a plane's modes: that plane, unless the parameters break its mirror.
  std::string motion_from(const std::string& plane, const Point& point) const;
  /// The first plane whose mirror holds, or else the first.
  std::string plane_of_rest(const Point& point) const;
  /// Where a plane has no model of its own, true for the modes that count as its.
  virtual bool lies_along(const std::string& /*plane*/, const Solution& /*state*/,
                          const krylov::Eigenpair& /*mode*/) const {
    return true;
  }
  /// Why the point has no steady state that stands for rest, or nothing. Its cycles then come from
  /// simulations.
  virtual std::string why_no_rest(const Point& /*point*/) const { return {}; }
  /// False if the solutions at one point are of no use at the other.
  virtual bool have_alike_models(const Point& /*a*/, const Point& /*b*/) const { return true; }

  /// Where the eigenvalues of the continuous problem accumulate.
  struct PileUp {
    std::optional<double> growth;
    bool creeps = false;  ///< see `Modes::creep`
  };
  virtual PileUp pile_up(const Point& /*point*/, const std::string& /*plane*/) const { return {}; }
  virtual Profiles profiles(const Solution& state, const krylov::Eigenpair& mode) const;

  /// The motion from a state with units.
  virtual std::unique_ptr<Flow> flow_from(const Solution& start, double time, double tolerance) const;
  /// A smooth change of a state with no symmetry, of any size. It depends on the seed alone.
  virtual dynamics::Vector disturbance(const Solution& state, unsigned seed) const;
  /// One period of the motion that a small disturbance settles on, if it does within about so many.
  virtual std::optional<Orbit> settled_orbit(const Point& point, const std::string& motion, int most_periods,
                                             const std::function<void()>& poll) const;
  /// A positive measure of a cycle, to which its error refers besides the period.
  virtual double size_of(const Solution& orbit) const;
  /// Of a cycle and its mirror images, the one to show.
  virtual Solution representative(Solution orbit) const { return orbit; }
  /// The cycle without multipliers that converge on no grid.
  virtual Cycle without_crowd(Cycle cycle) const { return cycle; }
  /// A coordinate in which a change of 1 is large. NaN if none is known; no threshold then predicts another.
  virtual double stretched(int parameter, double value) const;

 protected:
  /// A faster analysis, if there is one that knows the physics at this point.
  virtual const LinearAnalysis* accelerator(const Point& /*point*/) const { return nullptr; }

 private:
  std::unique_ptr<const LinearAnalysis> grid_analysis_;
};

/// Of the box that the sides span around a point.
std::vector<Point> corners_of(const Point& point, std::span<const Side> sides);

/// The largest value of a smooth, periodic function, from samples with `peak_margin` more at each end.
inline constexpr int peak_margin = 4;
double peak(const dynamics::Vector& values);

}  // namespace morphorod::search
