#include "search/grid_analysis.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "curves/follower.hpp"
#include "morphorod/errors.hpp"
#include "search/grid_modes.hpp"
#include "steady/hopf.hpp"
#include "steady/newton_start.hpp"

namespace morphorod::search {
namespace {

using continuation::Bounds;

/// Each line costs a scan of its own.
constexpr int lines_across_box = 5;
/// A curve of steady bifurcations is cheap enough for many more points than one of cycles.
constexpr int most_curve_points = 4000;

Bounds bounds_of(const Side& side) {
  return {side.parameter, std::min(side.from, side.to), std::max(side.from, side.to)};
}

class GridAnalysis final : public LinearAnalysis {
 public:
  explicit GridAnalysis(const Subject& subject) : subject_(subject), grid_modes_(subject) {}

  Modes modes(const Point& point, const std::string& plane, int count, double tolerance) const override {
    require_rest(point);
    return grid_modes_(point, plane, count, tolerance);
  }

  std::vector<Leader> leaders(std::span<const Point> points, const std::string& plane, double tolerance,
                              const Progress& progress) const override {
    std::vector<Leader> found;
    for (const Point& point : points) {
      progress(static_cast<double>(found.size()) / static_cast<double>(points.size()));
      try {
        found.push_back({Eigenvalue(modes(point, plane, 1, tolerance).leading.front()), {}});
      } catch (const SolverError& error) {
        found.push_back({{NAN, NAN, NAN}, error.what()});
      }
    }
    return found;
  }

  bool shares_model(const Point& point, const std::string& plane) const override {
    return search::shares_model(subject_, point, plane);
  }

  std::vector<Onset> scan(const Point& point, const std::vector<std::string>& planes, const Side& side,
                          Wanted wanted, double tolerance, const Progress& progress) const override {
    for (const Point& end : corners_of(point, {&side, 1})) require_rest(end);
    Point start = point;
    start[side.parameter] = side.from;
    std::vector<steady::ModeKind> kinds;
    for (const std::string& plane : planes) {
      kinds.emplace_back([&](const Solution& state, const krylov::Eigenpair& mode) {
        return subject_.lies_along(plane, state, mode);
      });
    }
    const steady::CrossingSearch search{
        .tolerance = tolerance,
        .real_too = wanted != Wanted::first_hopf,
        .first_only = wanted != Wanted::all,
        .own_only = !planes.front().empty(),
        .poll =
            [&](const Solution& state) {
              progress(std::clamp((state.parameters[side.parameter] - side.from) / (side.to - side.from), 0.0,
                                  1.0));
            },
        .kinds = planes.front().empty() ? decltype(kinds)() : kinds};
    std::vector<Onset> found;
    for (auto& crossing :
         steady::scan_for_crossings(subject_.steady_state(start, planes.front(), {bounds_of(side)}),
                                    side.parameter, side.to, search))
      found.push_back({std::move(crossing.point), planes.at(crossing.kind), crossing.type, crossing.alone});
    return found;
  }

  std::vector<NeutralCurve> neutral_curves(const Point& point, const std::string& plane,
                                           const std::array<Side, 2>& box, double tolerance,
                                           const Progress& progress) const override {
    std::vector<Curve> curves;
    for (int line = 0; line < 2 * lines_across_box; ++line) {
      const auto poll = [&](double /*share*/) { progress(line / (2.0 * lines_across_box)); };
      const Side &fixed = box.at(line / lines_across_box), &searched = box.at(1 - line / lines_across_box);
      Point start = point;
      start[fixed.parameter] = subject_.along(fixed, (line % lines_across_box) / (lines_across_box - 1.0));
      for (const Onset& seed : onsets(start, {plane}, searched, Wanted::all, tolerance, poll)) {
        const auto passes = [&](const Curve& curve) {
          return curves::lies_on(curve, as_bifurcation(seed), {bounds_of(box[0]), bounds_of(box[1])});
        };
        if (seed.type == BifurcationType::hopf && std::ranges::none_of(curves, passes))
          curves.push_back(curve_through(seed, box, tolerance, poll));
      }
    }
    std::vector<NeutralCurve> found;
    for (const Curve& curve : curves) {
      NeutralCurve& points = found.emplace_back();
      for (const Bifurcation& each : curve.points) {
        points.push_back({each.parameters, 2 * std::numbers::pi / each.period,
                          each.error / std::abs(box[1].to - box[1].from), each.steady_state->stable()});
      }
    }
    return found;
  }

  int seed_lines() const override { return lines_across_box; }

 private:
  void require_rest(const Point& point) const {
    if (const std::string reason = subject_.why_no_rest(point); !reason.empty()) throw InputError(reason);
  }

  static Curve curve_through(const Onset& seed, const std::array<Side, 2>& box, double tolerance,
                             const Progress& poll) {
    const steady::SteadyProblem surface(
        {bounds_of(box[1]), bounds_of(box[0])}, [&](const Solution&) { poll(0); }, !seed.plane.empty());
    const curves::CurveFollower follower(surface, {.tolerance = tolerance, .max_points = most_curve_points});
    auto trace = follower.start(with_curve_units(steady::solution_of(seed, surface.free()), surface.free()),
                                seed.type);
    while (!trace.finished()) follower.advance(trace);
    for (const curves::CurveHalf& half : trace.halves) {
      if (half.trace.failed() || half.trace.ending == Ending::point_limit)
        throw SolverError("a neutral curve " + half.trace.end_words());
    }
    return trace.curve();
  }

  const Subject& subject_;
  mutable GridModes grid_modes_;
};

}  // namespace

std::unique_ptr<const LinearAnalysis> make_grid_analysis(const Subject& subject) {
  return std::make_unique<GridAnalysis>(subject);
}

}  // namespace morphorod::search
