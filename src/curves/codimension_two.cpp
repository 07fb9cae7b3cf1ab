#include "curves/codimension_two.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "curves/lyapunov_coefficient.hpp"
#include "dynamics/uneven_lagrange.hpp"
#include "periodic/cycle_problem.hpp"
#include "periodic/ends.hpp"

namespace morphorod::curves {
namespace {

using namespace continuation;
using enum CodimensionTwoType;

/// At a cusp the parameters stand still; a turn at which they keep this share of their speed is only sharp.
constexpr double cusp_speed = 0.05;
constexpr std::size_t extrapolation_points = 3;
/// The smaller cycles have four times the solver's error in the Lyapunov coefficient, and the larger ones
/// five times that of the terms left out.
constexpr std::array other_amplitudes{0.5, 0.7, 1.5};

CodimensionTwoType double_multiplier(const Solution& solution, double sign) {
  if (solution.steady()) return bogdanov_takens;
  return sign < 0 && solution.spans_per_period() == 1 ? resonance_1_2 : resonance_1_1;
}

bool is_standstill(const CurveProblem& problem, const Located& located) {
  const Solution& solution = located.point.solution;
  const auto tangent = located.point.linearised->tangent({problem.plane(solution, located.direction)}, 0);
  return !tangent || problem.parameter_part(solution, *tangent).norm() <
                         cusp_speed * (located.event.before - located.event.after);
}

/// A change of a parameter, as one of the first parameter in proportion.
double as_first(const Problem& problem, const Solution& solution, int parameter, double change) {
  return std::abs(change) * parameter_magnitude(solution, problem.free().front().parameter) /
         parameter_magnitude(solution, parameter);
}

/// How far cycles of other sizes would move a Bautin point. No finer grid shows that.
double bautin_error(const CurveProblem& problem, const Located& located, const Guide::Critical& critical) {
  double coefficient = 0, speed = 0;
  for (const double enlargement : other_amplitudes)
    coefficient = std::max(coefficient, std::abs(first_lyapunov_coefficient(problem, critical, enlargement)));
  const Solution& solution = located.point.solution;
  for (const Bounds& bounds : problem.free()) {
    speed = std::max(speed, as_first(problem, solution, bounds.parameter,
                                     located.direction[parameter_place(solution, bounds.parameter)]));
  }
  return speed * coefficient / std::abs(located.slope);
}

void name(const CurveProblem& problem, const Located& located, const Guide::Critical& critical,
          CodimensionTwoPoint& point) {
  const Solution& solution = located.point.solution;
  const Event& event = located.event;
  const double sign = critical.multipliers[0].real();
  if (event.kind == Event::Kind::test) {
    const std::array<CodimensionTwoType, test_count> types{double_multiplier(solution, sign), resonance_1_2,
                                                           resonance_1_3, resonance_1_4, bautin};
    point.type = types.at(event.test);
  } else if (event.kind == Event::Kind::turn) {
    point.type = problem.type() == BifurcationType::fold ? cusp : two_critical;
    if (point.type != cusp) point.other = BifurcationType::branch_point;
  } else if (!problem.has_critical_pair() && problem.type() != BifurcationType::branch_point &&
             event.crossing.block == critical.block && !event.crossing.is_pair() &&
             sign * located.multiplier.real() > 0) {
    point.type = double_multiplier(solution, sign);
  } else {
    point.other = periodic::type_of(solution, event.crossing.block, located.multiplier, true);
    if (solution.steady() && event.crossing.is_pair()) point.other = BifurcationType::hopf;
  }
}

}  // namespace

Meetings codimension_two_points(const CurveProblem& problem, const Tracer& tracer, const Stretch& whole,
                                double tolerance) {
  Stretch stretch = whole;
  const auto has_zero_eigenvalue =
      std::any_of(whole.events.begin(), whole.events.end(), [](const Event& event) {
        return event.kind == Event::Kind::crossing && event.crossing.block == Block::own &&
               event.crossing.passes_plus_one();
      });
  std::erase_if(stretch.events, [&](const Event& event) {
    // There the Lyapunov coefficient changes its sign through a pole.
    return has_zero_eigenvalue && event.kind == Event::Kind::test && event.test == lyapunov_coefficient;
  });
  if (stretch.events.empty()) return {};
  Meetings meetings;
  const Arc arc = stretch.arc();
  for (Located& rough : tracer.locate_events(stretch, arc)) {
    if (rough.event.kind == Event::Kind::turn && !is_standstill(problem, rough)) continue;
    const Located located = refine_location(problem, arc, std::move(rough), tolerance);
    const Solution& solution = located.point.solution;
    const Guide guide = located.point.linearised->guide({});
    CodimensionTwoPoint point{
        .parameters = solution.parameters, .period = solution.period(), .error = located.error};
    name(problem, located, *guide.critical, point);
    if (point.type == bautin) point.error += bautin_error(problem, located, *guide.critical);
    const bool ends = located.event.kind == Event::Kind::test && located.event.test == pair_is_complex;
    if (problem.type() == BifurcationType::hopf && !ends)
      point.period =
          2 * std::numbers::pi / eigenvalue_of(guide.critical->multipliers[0], solution.units.rate).imag();
    meetings.points.push_back(point);
    if (!ends) continue;
    meetings.end = point.type == bogdanov_takens
                       ? "ends in a Bogdanov-Takens point"
                       : std::string("ends in a 1:") + (point.type == resonance_1_1 ? "1" : "2") +
                             " resonance, where the pair of multipliers becomes real";
    break;
  }
  return meetings;
}

CodimensionTwoPoint end_of_curve(const Problem& problem, BifurcationType type, const Trace& trace,
                                 const std::vector<Bifurcation>& points, const Bifurcation& start) {
  const Sample& last = trace.samples.back();
  const periodic::Approach approach = periodic::nearest_junction(last);
  // A stretch with a fault has no point, so only a clean trace pairs its samples with its points.
  const std::size_t count = trace.faults.empty() ? std::min(extrapolation_points, trace.samples.size()) : 1;
  std::vector<double> squares;
  std::vector<const Bifurcation*> known;
  for (std::size_t back = 1; back <= count; ++back) {
    const Sample& sample = trace.samples[trace.samples.size() - back];
    squares.push_back(std::pow(
        approach.steady ? amplitude(sample.best()) : approach.distance + last.arclength - sample.arclength,
        2));
    known.push_back(back <= points.size() ? &points[points.size() - back] : &start);
  }
  const auto extrapolated = [&](std::size_t used) {
    const auto weights = dynamics::lagrange_values(std::span(squares).first(used), 0);
    Vector sum = Vector::Zero(static_cast<Eigen::Index>(start.parameters.size()) + 1);
    for (std::size_t i = 0; i < used; ++i)
      sum += weights[i] * (Vector(sum.size()) << mapped(known[i]->parameters), known[i]->period).finished();
    return sum;
  };
  const Vector best = extrapolated(count);
  const int first = problem.free().front().parameter;
  CodimensionTwoPoint point{.parameters = known.front()->parameters,
                            .period = best[best.size() - 1],
                            .error = known.front()->error};
  double change = std::abs(last.tangent[parameter_place(last.solution, first)]) * approach.distance;
  if (count > 1) change = 0;
  for (const Bounds& bounds : problem.free()) {
    const int index = bounds.parameter;
    point.parameters[index] = best[index];
    if (count > 1)
      change = std::max(
          change, as_first(problem, last.solution, index, best[index] - extrapolated(count - 1)[index]));
  }
  point.error += change;
  if (approach.steady && type == BifurcationType::fold) {
    point.type = bautin;
  } else {
    point.other = approach.steady ? BifurcationType::hopf
                                  : (approach.halves_period ? BifurcationType::period_doubling
                                                            : BifurcationType::pitchfork);
  }
  return point;
}

}  // namespace morphorod::curves
