#include "stability/neutral_problem.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "continuation/tracer.hpp"
#include "morphorod/ode.hpp"
#include "rod/parameters.hpp"
#include "stability/census.hpp"
#include "stability/characteristic.hpp"

namespace morphorod::stability {
namespace {

using namespace continuation;

/// Beside a double eigenvalue, ln omega moves with the square root of the parameters. So the change of it
/// that counts as much as a side of the box is this share of the root of the box's size.
constexpr double log_frequency_share = 0.5;
/// Only the reduction to sigma, chi and follower is differenced.
constexpr double difference_step = 1e-5;
constexpr int most_iterations = 10;
/// A larger update may lead to another mode.
constexpr double largest_update = 0.01;
/// An update this small that has stopped falling is rounding.
constexpr double rounding_update = 1e-8;
constexpr double least_error = 1e-12;
/// In radians. Straight lines between the points then draw a curve well.
constexpr double turn_in_step = 0.1;
/// No turn shortens a step further, since the tracer gives up at a tenth of this.
constexpr double shortest_outlook = 1e-4;
/// Hopf points are not sought below this many times a plane's negligible rate.
constexpr double least_frequency = 2;
/// A curve that is stuck below this share of its highest frequency is taken to have lost that too.
constexpr double vanishing_share = 0.1;

double frequency_of(const Solution& solution) {
  return std::exp(solution.states(0, 0));
}

}  // namespace

/// The characteristic function, linearised in ln omega and the two parameters.
class NeutralProblem::Equations final : public Linearised {
 public:
  Equations(const NeutralProblem& problem, const Solution& solution)
      : position_(coordinates(solution)),
        places_{0, parameter_place(solution, 0), parameter_place(solution, 1)} {
    const Complex omega(0, frequency_of(solution));
    Wavenumbers wavenumbers{};
    const Characteristic function = characteristic(problem.problem_at(solution), omega, wavenumbers);
    Eigen::RowVector3cd slopes(omega * function.slope, 0, 0);
    for (const int side : {0, 1}) {
      const Vector step = difference_step * along_parameter(solution, side);
      const auto change = difference(problem.problem_at(displaced(solution, -step)),
                                     problem.problem_at(displaced(solution, step)));
      for (std::size_t i = 0; i < change.size(); ++i)
        slopes[1 + side] += function.gradient.at(i) * change.at(i) / (2 * difference_step);
    }
    value_ = function.value / slopes.norm();
    slopes_ = slopes.normalized();
  }

  std::optional<Vector> update(const Constraint& constraint) const {
    return solve(constraint,
                 {-value_.real(), -value_.imag(), constraint.value - constraint.normal.dot(position_)});
  }
  std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double /*accuracy*/) override {
    return solve(constraints.back(), {0, 0, 1});
  }
  Spectrum spectrum(const Demand& /*demand*/, std::optional<Block> /*only*/) override { return {}; }

 private:
  std::optional<Vector> solve(const Constraint& constraint, const Eigen::Vector3d& right) const {
    Eigen::Matrix3d matrix;
    matrix << slopes_.real(), slopes_.imag(), constraint.normal(places_).transpose();
    Vector change = Vector::Zero(position_.size());
    change(places_) = Eigen::Vector3d(matrix.partialPivLu().solve(right));
    return change.allFinite() ? std::optional(change) : std::nullopt;
  }

  Vector position_;
  std::array<Eigen::Index, 3> places_;  // of the three unknowns among the coordinates
  Complex value_;
  Eigen::RowVector3cd slopes_;
};

NeutralProblem::NeutralProblem(const RodParameters& parameters, Motion plane, const std::array<Side, 2>& box)
    : Problem({{0, 0, 1}, {1, 0, 1}}, {}),
      parameters_(parameters),
      plane_(plane),
      box_(box),
      // The tracer takes only its names and its layout.
      model_(make_ode(
          {1, {"first side", "second side"}, [](ConstView, ConstView, View rate) { rate[0] = 0; }})) {}

RodParameters NeutralProblem::parameters_at(const std::array<double, 2>& place) const {
  RodParameters result = parameters_;
  for (const int side : {0, 1})
    result.*rod::parameter_table[box_.at(side).index].member = box_.at(side).at(place.at(side));
  return result;
}

PlaneProblem NeutralProblem::problem_at(const Solution& solution) const {
  return reduce(parameters_at({solution.parameters[0], solution.parameters[1]}), plane_);
}

Solution NeutralProblem::guess(const std::array<double, 2>& place, double frequency) const {
  const double log_frequency = std::log(frequency / reduce(parameters_at(place), plane_).rate);
  const auto corner = [&](double first, double second) {
    return Place(reduce(parameters_at({first, second}), plane_));
  };
  const double size = corner(0, 0).distance_to(corner(1, 0)) + corner(1, 0).distance_to(corner(1, 1));
  const double log_frequency_scale = log_frequency_share * std::sqrt(size);
  return {.model = model_,
          .parameters = {place[0], place[1]},
          .states = Matrix::Constant(1, 1, log_frequency),
          .units = {Vector::Constant(1, log_frequency_scale), Vector::Constant(1, log_frequency),
                    Vector::Ones(2), Vector::Constant(2, 0.5)}};
}

NeutralPoint NeutralProblem::point_at(const Sample& sample) const {
  const Solution& solution = sample.solution;
  const PlaneProblem problem = problem_at(solution);
  const auto update = Equations(*this, solution).update(plane(solution, sample.tangent));
  const Root root{{0, frequency_of(solution)}};
  return {parameters_at(
              {std::clamp(solution.parameters[0], 0.0, 1.0), std::clamp(solution.parameters[1], 0.0, 1.0)}),
          problem.rate * frequency_of(solution),
          update ? 2 * length(solution, *update) + least_error : INFINITY,
          others_are_stable(problem, polish(problem, root).value_or(root))};
}

std::optional<Corrected> NeutralProblem::correct(const Solution& guess,
                                                 const std::vector<Constraint>& constraints,
                                                 const Effort& effort,
                                                 std::unique_ptr<Linearised> /*nearby*/) const {
  Solution solution = guess;
  double last_size = INFINITY;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    auto equations = std::make_unique<Equations>(*this, solution);
    const auto update = equations->update(constraints.back());
    if (!update) break;
    const double size = length(solution, *update);
    const bool falls = 2 * size < std::exchange(last_size, size);
    if (size <= effort.accuracy || (!falls && size < rounding_update))
      return Corrected{std::move(solution), std::move(equations)};
    if (!falls || size > largest_update) break;
    solution = displaced(solution, *update);
  }
  return std::nullopt;
}

std::unique_ptr<Linearised> NeutralProblem::linearise(const Solution& solution,
                                                      const Guide& /*guide*/) const {
  return std::make_unique<Equations>(*this, solution);
}

Outlook NeutralProblem::outlook(const Trace& trace, bool stuck) const {
  const Sample& last = trace.samples.back();
  const double frequency = frequency_of(last.solution);
  const auto is_far_higher = [&](const Sample& each) {
    return vanishing_share * frequency_of(each.solution) > frequency;
  };
  const bool is_negligible = frequency < least_frequency * problem_at(last.solution).negligible_rate();
  if (last.tangent[0] < 0 && (is_negligible || (stuck && std::ranges::any_of(trace.samples, is_far_higher))))
    return {.ending = Ending::codimension_two, .reason = "ends where its frequency vanishes"};
  const double within_box = longest_step_in_box / parameter_part(last.solution, last.tangent).norm();
  if (trace.samples.size() < 2) return {within_box};
  const Sample& before = trace.samples.end()[-2];
  const double curvature =
      length(last.solution, last.tangent - before.tangent) / (last.arclength - before.arclength);
  return {std::min(within_box, std::max(shortest_outlook, turn_in_step / curvature))};
}

}  // namespace morphorod::stability
