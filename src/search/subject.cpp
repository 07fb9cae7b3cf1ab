#include "search/subject.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "continuation/resolution.hpp"
#include "dynamics/lagrange.hpp"
#include "dynamics/orbit_sampler.hpp"
#include "morphorod/errors.hpp"
#include "search/grid_analysis.hpp"
#include "search/settling.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::search {
namespace {

using dynamics::entries;
using dynamics::mapped;
using dynamics::Matrix;

void require_plain(const std::string& name) {
  if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != name.npos)
    throw InputError(
        fmt::format("the name '{}' may hold only lower-case letters, digits and underscores", name));
}

}  // namespace

Subject::Subject(const Family& its_family)
    : family(its_family),
      parameters(family.parameters()),
      observables(family.observables()),
      planes(family.planes()),
      grid_analysis_(make_grid_analysis(*this)) {
  if (parameters.empty() || planes.empty() || family.name().empty())
    throw InputError("a family needs a name, a parameter and a plane");
  std::vector<std::string> names = measure_names();
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  std::set<std::string> seen;
  for (const std::string& name : names) {
    require_plain(name);
    if (!seen.insert(name).second) throw InputError("the family uses the name '" + name + "' twice");
  }
  validate(defaults());
  for (const int drive : drives()) validate(drive, 0);
}

Subject::~Subject() = default;

int Subject::index(std::string_view name) const {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found == parameters.end()) throw InputError(fmt::format("there is no parameter named '{}'", name));
  return static_cast<int>(found - parameters.begin());
}

Point Subject::defaults() const {
  Point point;
  for (const Parameter& parameter : parameters) point.push_back(parameter.value);
  return point;
}

std::vector<int> Subject::drives() const {
  std::vector<int> found;
  for (int i = 0; i < std::ssize(parameters); ++i) {
    if (parameters[i].drive) found.push_back(i);
  }
  return found;
}

void Subject::validate(int parameter, double value) const {
  const Parameter& info = parameters[parameter];
  if (!std::isfinite(value))
    throw InputError(fmt::format("{} must be a finite number, not {}", info.name, value));
  if (value <= info.above)
    throw InputError(fmt::format("{} must be greater than {}, not {}", info.name, info.above, value));
  if (value > info.at_most)
    throw InputError(fmt::format("{} must be at most {}, not {}", info.name, info.at_most, value));
}

void Subject::validate(const Point& point) const {
  for (int i = 0; i < std::ssize(parameters); ++i) validate(i, point[i]);
  family.validate(point);
}

double Subject::along(const Side& side, double fraction) const {
  if (fraction == 1) return side.to;
  return parameters[side.parameter].logarithmic ? side.from * std::pow(side.to / side.from, fraction)
                                                : std::lerp(side.from, side.to, fraction);
}

const LinearAnalysis& Subject::analysis(std::span<const Point> points) const {
  const bool known =
      std::ranges::all_of(points, [&](const Point& point) { return accelerator(point) != nullptr; });
  return known ? *accelerator(points.front()) : *grid_analysis_;
}

const LinearAnalysis& Subject::analysis(const Point& point, std::span<const Side> sides) const {
  return analysis(corners_of(point, sides));
}

Solution Subject::steady_state(const Point& point, const std::string& plane,
                               const std::vector<dynamics::Bounds>& free) const {
  auto model = family.make(point, plane);
  for (const dynamics::Bounds& bounds : free) {
    for (const double end : {bounds.lower, bounds.upper}) {
      Point farther = point;
      farther[bounds.parameter] = end;
      if (auto other = family.make(farther, plane); other->layout().cells > model->layout().cells)
        model = other;
    }
  }
  if (auto suited = model->suited_to({&point, 1})) model = std::move(suited);
  const std::vector<double> state = family.guess(*model, point);
  if (std::ssize(state) != model->layout().size() || model->parameter_names().size() != parameters.size())
    throw InputError("the family's model does not fit its guess or its parameters");
  return steady::find_steady_state({model, point, mapped(state)}, free);
}

std::vector<std::string> Subject::measure_names() const {
  std::vector<std::string> names;
  for (const auto& [name, description, summary] : observables) {
    if (summary == Observable::Summary::mean) names.push_back(name);
    if (summary == Observable::Summary::extent) names.insert(names.end(), {name + "_min", name + "_max"});
  }
  return names;
}

std::vector<double> Subject::measures(const Solution& solution) const {
  const bool steady = solution.steady();
  const int steps = solution.steps() * solution.spans_per_period(), margin = steady ? 0 : peak_margin;
  const int count = steps + 2 * margin;
  const dynamics::OrbitSampler sampler(solution);
  const Matrix states = steady ? solution.states : sampler.window(-margin, count);
  const Matrix rates = steady ? Matrix::Zero(states.rows(), 1) : sampler.rates(-margin, count);
  Matrix seen(count, observables.size());
  dynamics::Vector weights(count);
  for (int i = 0; i < count; ++i) {
    const double time = steady ? 0 : solution.span * sampler.clock().phase(i - margin);
    const auto values = family.observe(
        *solution.model, {time, entries(states.col(i)), entries(rates.col(i)), solution.parameters});
    if (values.size() != observables.size())
      throw InputError("the family must give a value for each observable");
    seen.row(i) = mapped(values).transpose();
    weights[i] = i >= margin && i < margin + steps ? solution.pace_at(i - margin) / steps : 0;
  }
  std::vector<double> result;
  const auto largest = [&](const dynamics::Vector& values) {
    return steady ? values[0] + 0.0 : peak(values);
  };
  for (int i = 0; i < seen.cols(); ++i) {
    if (observables[i].summary == Observable::Summary::mean) {
      result.push_back(weights.dot(seen.col(i)));
    } else {
      result.insert(result.end(), {0.0 - largest(-seen.col(i)), largest(seen.col(i))});
    }
  }
  return result;
}

double Subject::size_of(const Solution& orbit) const {
  if (!continuation::has_grid(orbit)) return amplitude(orbit);
  // A sum over the cells converges at first order only; the observables converge as the model does.
  const std::vector<double> values = measures(orbit);
  double size = 0;
  auto next = values.begin();
  for (const Observable& observable : observables) {
    const bool is_mean = observable.summary == Observable::Summary::mean;
    size += is_mean ? std::abs(next[0]) : next[1] - next[0];
    next += is_mean ? 1 : 2;
  }
  return size > 0 ? size : orbit.period();
}

std::string Subject::label(const Solution& solution) const {
  std::string motion = family.motion_of(*solution.model);
  if (!motion.empty()) return motion;
  return solution.steady() ? "steady" : "periodic";
}

std::vector<std::string> Subject::planes_of(const std::string& motion, const Point& /*point*/) const {
  return std::ranges::count(planes, motion) > 0 ? std::vector{motion} : planes;
}

std::string Subject::motion_from(const std::string& plane, const Point& point) const {
  return plane.empty() ? plane : family.motion_of(*family.make(point, plane));
}

std::string Subject::plane_of_rest(const Point& point) const {
  const auto holds = [&](const std::string& plane) { return motion_from(plane, point) == plane; };
  const auto found = std::ranges::find_if(planes, holds);
  return found != planes.end() ? *found : planes.front();
}

std::vector<Shape> Subject::shapes(const Orbit& orbit, const std::vector<double>& times) const {
  std::vector<Shape> result;
  for (const double time : times) {
    auto shape =
        family.shape(*orbit.model, orbit.span == 0 ? orbit.states : orbit.state_at(time), orbit.parameters);
    if (!shape) return {};
    result.push_back(std::move(*shape));
  }
  return result;
}

Profiles Subject::profiles(const Solution& state, const krylov::Eigenpair& mode) const {
  Grid grid = state.model->grid();
  const auto [cells, fields] = state.model->layout();
  for (int i = static_cast<int>(grid.coordinates.size()); i < cells; ++i) grid.coordinates.push_back(i);
  for (int i = static_cast<int>(grid.fields.size()); i < fields; ++i)
    grid.fields.push_back(fmt::format("x{}", i));
  Eigen::Index top = 0;
  (mode.real.cwiseAbs2() + mode.imaginary.cwiseAbs2()).maxCoeff(&top);
  Profiles result{grid.coordinates, {}};
  for (Eigen::Index i = 0; i < mode.real.size(); ++i) {
    result.fields[grid.fields[i % fields]].push_back(std::complex(mode.real[i], mode.imaginary[i]) /
                                                     std::complex(mode.real[top], mode.imaginary[top]));
  }
  return result;
}

std::optional<Orbit> Subject::settled_orbit(const Point& point, const std::string& motion, int most_periods,
                                            const std::function<void()>& poll) const {
  return settle(disturbed_rest(*this, point, planes_of(motion, point).front()), most_periods, poll);
}

std::unique_ptr<Flow> Subject::flow_from(const Solution& start, double time, double tolerance) const {
  return std::make_unique<Trajectory>(start, time, tolerance);
}

dynamics::Vector Subject::disturbance(const Solution& state, unsigned seed) const {
  return blend_of_modes(state, seed);
}

double Subject::stretched(int /*parameter*/, double /*value*/) const {
  return NAN;
}

std::vector<Point> corners_of(const Point& point, std::span<const Side> sides) {
  std::vector<Point> corners{point};
  for (const Side& side : sides) {
    for (std::size_t i = 0, count = corners.size(); i < count; ++i) {
      corners.push_back(corners[i]);
      corners[i][side.parameter] = side.from;
      corners.back()[side.parameter] = side.to;
    }
  }
  return corners;
}

double peak(const dynamics::Vector& values) {
  Eigen::Index top = 0;
  values.segment(peak_margin, values.size() - 2 * peak_margin).maxCoeff(&top);
  const auto at = [&](double place) {
    const auto weights = dynamics::value_weights(2 * peak_margin + 1, place);
    return values.segment(top, 2 * peak_margin + 1).dot(dynamics::mapped(weights));
  };
  double low = peak_margin - 1;
  double high = peak_margin + 1;
  for (int narrowing = 0; narrowing < 20; ++narrowing) {
    const double third = (high - low) / 3;
    if (at(low + third) < at(high - third)) {
      low += third;
    } else {
      high -= third;
    }
  }
  return at((low + high) / 2) + 0.0;
}

}  // namespace morphorod::search
