#include "stability/neutral_curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/tracer.hpp"
#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "stability/neutral_problem.hpp"
#include "stability/onset.hpp"

namespace morphorod::stability {
namespace {

using namespace continuation;

/// The longest is reached only where the frequency falls to zero while the parameters stand still.
constexpr double first_step = longest_step_in_box / 8, longest_step = 0.1;
constexpr double accuracy = 1e-11;
/// Two solutions on one plane are the same if they are this close.
constexpr double same_solution = 1e-7;
constexpr int most_points = 100000;

using Path = std::vector<Sample>;

/// Finds the curves of one box, and keeps those that it has found.
class CurveFinder {
 public:
  CurveFinder(const RodParameters& parameters, Motion plane, const std::array<Side, 2>& box, double tolerance)
      : problem_(parameters, plane, box), plane_(plane), box_(box), tolerance_(tolerance) {}

  /// Follows the new curves through the Hopf points on a line across the box, along the given side.
  void search_line(int side, double offset) {
    const auto on_line = [&](double along) {
      return side == 0 ? std::array{along, offset} : std::array{offset, along};
    };
    const Side& scanned = box_.at(side);
    for (const HopfPoint& hopf : hopf_points(problem_.parameters_at(on_line(0)), plane_, scanned.index,
                                             scanned.from, scanned.to, tolerance_)) {
      const Solution guess =
          problem_.guess(on_line(std::clamp(scanned.fraction_of(hopf.value), 0.0, 1.0)), hopf.frequency);
      const auto seed =
          solve_sample(problem_, scan_, {guess, along_parameter(guess, 1 - side), 1 - side}, {});
      if (!seed) throw lost_at(guess);
      if (std::ranges::any_of(paths_, [&](const Path& path) { return lies_on(path, *seed); })) continue;
      if (Path path = path_through(*seed); path.size() > 1) paths_.push_back(std::move(path));
    }
  }

  std::vector<NeutralCurve> curves() const {
    std::vector<NeutralCurve> result;
    for (const Path& path : paths_) {
      NeutralCurve& curve = result.emplace_back();
      for (const Sample& sample : path) {
        curve.push_back(problem_.point_at(sample));
        if (!(curve.back().error <= tolerance_)) throw lost_at(sample.solution);
      }
    }
    return result;
  }

 private:
  SolverError lost_at(const Solution& solution) const {
    const auto place = [&](int side) {
      return fmt::format("{} = {}", rod::parameter_table[box_.at(side).index].name,
                         box_.at(side).at(solution.parameters[side]));
    };
    return SolverError(fmt::format("a neutral curve of the {} plane could not be followed at {}, {}",
                                   rod::name_of(plane_), place(0), place(1)));
  }

  /// Whether the stretch of curve between two samples passes through a third.
  bool passes_through(const Sample& from, const Sample& to, const Sample& sample) const {
    const auto is_far = [&](int side) {
      return std::abs(from.solution.parameters[side] - sample.solution.parameters[side]) >
             2 * (to.arclength - from.arclength);
    };
    if (is_far(0) || is_far(1)) return false;
    const Vector start = coordinates(from.solution), wanted = coordinates(sample.solution);
    const Vector chord = coordinates(to.solution) - start;
    const double length = problem_.length(sample.solution, chord);
    const Constraint plane = problem_.plane(sample.solution, chord);
    const double along = plane.normal.dot(wanted - start);
    if (along < -same_solution || along > length + same_solution ||
        problem_.length(sample.solution, start + along / length * chord - wanted) > length)
      return false;
    const Arc arc(from, to, from.solution);
    const auto point = problem_.correct(arc.solution(along / length * arc.length()), {plane}, {accuracy}, {});
    return point && problem_.length(sample.solution, coordinates(point->solution) - wanted) < same_solution;
  }

  bool lies_on(const Path& path, const Sample& sample) const {
    const auto holds = [&](const Sample& from, const Sample& to) { return passes_through(from, to, sample); };
    return std::ranges::adjacent_find(path, holds) != path.end();
  }

  /// From the seed to the box's edge, back to the seed, or to where the frequency vanishes.
  Trace walk(const Sample& seed) const {
    // The two sides of a narrow window would pass the tracer's own test for a loop, so its home is out of
    // reach.
    Trace trace{.samples = {seed}, .step = first_step, .home = problem_.guess({0, 0}, 1)};
    trace.home->parameters = {-1, -1};
    const Tracer tracer(problem_, scan_);
    while (!trace.finished()) {
      tracer.advance(trace);
      Path& path = trace.samples;
      if (path.size() <= 2 || !passes_through(path.end()[-2], path.back(), seed)) continue;
      const Sample& before = path.end()[-2];
      path.back() = seed;
      path.back().arclength =
          before.arclength +
          problem_.length(seed.solution, coordinates(seed.solution) - coordinates(before.solution));
      trace.ending = Ending::loop;
      break;
    }
    if (trace.failed() || trace.ending == Ending::point_limit) throw lost_at(trace.samples.back().solution);
    return trace;
  }

  Path path_through(Sample seed) const {
    const Trace ahead = walk(seed);
    if (ahead.ending == Ending::loop) return ahead.samples;
    seed.tangent *= -1;
    Path path = walk(seed).samples;
    std::ranges::reverse(path);
    for (Sample& sample : path) {
      sample.tangent *= -1;
      sample.arclength *= -1;
    }
    path.insert(path.end(), ahead.samples.begin() + 1, ahead.samples.end());
    return path;
  }

  NeutralProblem problem_;
  Scan scan_{.accuracy = accuracy,
             .longest_step = longest_step,
             .max_points = most_points,
             .watch = Watch::nothing,
             .verifies = false};
  Motion plane_;
  std::array<Side, 2> box_;
  double tolerance_;
  std::vector<Path> paths_;
};

}  // namespace

double Side::at(double fraction) const {
  if (fraction == 1) return to;
  return rod::parameter_table[index].logarithmic() ? from * std::pow(to / from, fraction)
                                                   : std::lerp(from, to, fraction);
}

double Side::fraction_of(double value) const {
  return rod::parameter_table[index].logarithmic() ? std::log(value / from) / std::log(to / from)
                                                   : (value - from) / (to - from);
}

std::vector<NeutralCurve> neutral_curves(const RodParameters& parameters, Motion plane,
                                         const std::array<Side, 2>& box, double tolerance,
                                         const std::function<void(double)>& after_line) {
  CurveFinder finder(parameters, plane, box, tolerance);
  for (int line = 0; line < 2 * seed_lines; ++line) {
    finder.search_line(line / seed_lines, (line % seed_lines) / (seed_lines - 1.0));
    after_line((line + 1.0) / (2 * seed_lines));
  }
  return finder.curves();
}

}  // namespace morphorod::stability
