#include "curves/follower.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/step.hpp"
#include "curves/codimension_two.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::curves {
namespace {

using namespace continuation;

/// Every point is refined, so the scan need only keep to the curve.
constexpr double scan_accuracy = 2e-4;
/// Short enough for a smooth line.
constexpr double first_step = 0.04, longest_step = 0.12;
constexpr double solver_share = 0.1;

}  // namespace

Curve CurveTrace::curve() const {
  const auto& [first, second] = halves;
  Curve result{{first.points.rbegin(), first.points.rend()},
               first.trace.end_words(),
               second.trace.end_words(),
               first.trace.failed() || second.trace.failed(),
               {first.codimension_two.rbegin(), first.codimension_two.rend()}};
  result.points.insert(result.points.end(), second.points.begin(), second.points.end());
  result.codimension_two.insert(result.codimension_two.end(), second.codimension_two.begin(),
                                second.codimension_two.end());
  return result;
}

bool lies_on(const Curve& curve, const Bifurcation& point, const std::vector<Bounds>& free) {
  constexpr double share_of_step = 0.1, least_gap = 1e-3;
  const auto offset = [&](const Bifurcation& other) {
    const auto scaled = [&](const Bounds& bounds) {
      return (other.parameters[bounds.parameter] - point.parameters[bounds.parameter]) /
             (bounds.upper - bounds.lower);
    };
    return Eigen::Vector3d(scaled(free[0]), scaled(free[1]),
                           point.period > 0 ? std::log(other.period / point.period) : 0);
  };
  const auto& points = curve.points;
  for (std::size_t i = 0; i < points.size() && points[i].type == point.type; ++i) {
    const Eigen::Vector3d from = offset(points[i]);
    const Eigen::Vector3d chord = offset(points[std::min(i + 1, points.size() - 1)]) - from;
    const double along = chord.isZero(0) ? 0 : std::clamp(-from.dot(chord) / chord.squaredNorm(), 0.0, 1.0);
    if ((from + along * chord).norm() < share_of_step * chord.norm() + least_gap) return true;
  }
  return false;
}

CurveFollower::CurveFollower(const Problem& surface, const ContinuationOptions& options)
    : surface_(surface),
      tolerance_(options.tolerance),
      scan_{.accuracy = scan_accuracy,
            .longest_step = longest_step,
            .max_points = options.max_points,
            .stops = options.stops} {}

CurveTrace CurveFollower::start(const Solution& solution, BifurcationType type) const {
  const CurveProblem problem(surface_, type);
  const Guide guide = problem.first_guide(solution);
  const int first = surface_.free()[0].parameter, second = surface_.free()[1].parameter;
  // The start keeps its second parameter where the curve allows, since that is often a bound.
  constexpr double least_crossing = 0.05;
  const Vector across = problem.parameter_part(solution, guide.critical->across);
  const bool crosses_level = type == BifurcationType::fold || std::abs(across[0]) > least_crossing;
  for (const int fixed : {crosses_level ? second : first, crosses_level ? first : second}) {
    for (const Solution& guess : {problem.adapted(solution, {scan_accuracy, scan_accuracy}), solution}) {
      auto sample = compute_sample(problem, scan_, {guess, along_parameter(guess, fixed), fixed}, guide);
      if (!sample) continue;
      CurveTrace curve;
      curve.type = type;
      curve.halves[0].points.push_back(refined(problem, *sample, fixed));
      for (CurveHalf& half : curve.halves) half.trace = {{*sample}, first_step};
      const bool rises = sample->tangent[parameter_place(sample->solution, second)] >= 0;
      curve.halves[rises ? 0 : 1].trace.samples.front().tangent *= -1;
      return curve;
    }
  }
  throw SolverError("no curve could be started from this bifurcation");
}

Trace CurveFollower::trace_from(const Solution& solution, BifurcationType type, const Vector& heading) const {
  const CurveProblem problem(surface_, type);
  auto sample = compute_sample(problem, scan_, {solution, heading, fixed_parameter(solution)},
                               problem.first_guide(solution));
  if (!sample) throw SolverError("the curve could not be taken up again");
  return {{std::move(*sample)}, first_step};
}

std::optional<int> CurveFollower::fixed_parameter(const Solution& solution) const {
  for (const Bounds& bounds : surface_.free()) {
    const double value = solution.parameters[bounds.parameter];
    const bool is_stop =
        &bounds == surface_.free().data() && std::count(scan_.stops.begin(), scan_.stops.end(), value) > 0;
    if (value == bounds.lower || value == bounds.upper || is_stop) return bounds.parameter;
  }
  return std::nullopt;
}

Bifurcation CurveFollower::refined(const CurveProblem& problem, const Sample& sample,
                                   std::optional<int> fixed) const {
  Corrected point{first_level(problem, sample.solution, tolerance_)};
  Guide guide = sample.guide;
  const auto errors = refine(Solution(point.solution), [&](Resolution resolution) {
    const Solution guess = regrid(point.solution, resolution);
    const Aim aim{regrid(sample.solution, guess), regrid(sample.solution, sample.tangent, guess), fixed};
    point.linearised.reset();
    auto next = problem.correct(guess, {aim.constraint(problem)}, {solver_share * tolerance_, guide});
    if (!next) throw SolverError("the curve was lost on a finer grid near " + describe_place(problem, guess));
    point = std::move(*next);
    aim.restore(point.solution);
    guide = point.linearised->guide({});
    return location_quantities(problem, point.solution, tolerance_);
  });
  Bifurcation result = problem.bifurcation(point.solution, *point.linearised,
                                           location_error(problem, point.solution, errors, tolerance_));
  if (const double coefficient = sample.tests.at(lyapunov_coefficient); coefficient != 0)
    result.criticality = coefficient < 0 ? Criticality::supercritical : Criticality::subcritical;
  return result;
}

void CurveFollower::close(CurveTrace& curve) const {
  CurveHalf& half = curve.current();
  half.closed = true;
  if (half.trace.ending == Ending::hopf || half.trace.ending == Ending::junction) {
    const auto& start = curve.halves[0].points.front();
    half.codimension_two.push_back(end_of_curve(surface_, curve.type, half.trace, half.points, start));
  }
  if (half.trace.ending != Ending::loop) return;
  half.points.back() = curve.halves[0].points.front();
  if (curve.halves[1].closed) return;
  curve.halves[1].trace.cut(Ending::loop, half.trace.reason);
  curve.halves[1].closed = true;
}

CurvePiece CurveFollower::examine(const CurveProblem& problem, const Stretch& stretch) const {
  CurvePiece piece{codimension_two_points(problem, tracer(problem), stretch, tolerance_)};
  if (piece.met.end.empty()) piece.point = refined(problem, stretch.to, fixed_parameter(stretch.to.solution));
  return piece;
}

void CurveFollower::record(CurveTrace& curve, CurvePiece piece) {
  CurveHalf& half = curve.current();
  if (piece.point) half.points.push_back(std::move(*piece.point));
  half.codimension_two.insert(half.codimension_two.end(), piece.met.points.begin(), piece.met.points.end());
  if (!piece.met.end.empty()) half.trace.cut(Ending::codimension_two, piece.met.end);
}

void CurveFollower::advance(CurveTrace& curve) const {
  Trace& trace = curve.current().trace;
  if (trace.finished()) return close(curve);
  const CurveProblem problem(surface_, curve.type);
  CurvePiece piece;
  tracer(problem).advance(trace, [&](const Stretch& stretch) { piece = examine(problem, stretch); });
  record(curve, std::move(piece));
}

}  // namespace morphorod::curves
