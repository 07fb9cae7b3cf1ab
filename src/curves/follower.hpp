#pragma once

#include <array>
#include <vector>

#include "curves/codimension_two.hpp"

namespace morphorod::curves {

/// One half of a curve of bifurcations, as far as it has been followed.
struct CurveHalf {
  continuation::Trace trace;
  std::vector<Bifurcation> points = {};  ///< refined, outward from the start
  std::vector<CodimensionTwoPoint> codimension_two = {};
  /// True once nothing more is to be added.
  bool closed = false;
  /// For a caller that has it traced elsewhere.
  std::optional<int> scout = {};
};

/// All the state of following one curve. The first half holds the starting point.
struct CurveTrace {
  BifurcationType type = BifurcationType::fold;
  std::array<CurveHalf, 2> halves;

  bool finished() const { return halves[0].closed && halves[1].closed; }
  CurveHalf& current() { return halves[halves[0].closed ? 1 : 0]; }
  Curve curve() const;
};

/// What one stretch adds to a half: the point at its end, unless the curve ends before that.
struct CurvePiece {
  Meetings met;
  std::optional<Bifurcation> point;
};

/// True if the point is of the curve's type, and within a small share of a step of it.
bool lies_on(const Curve& curve, const Bifurcation& point, const std::vector<continuation::Bounds>& free);

/// Follows curves of bifurcations on the solutions of a problem with two free parameters.
class CurveFollower {
 public:
  CurveFollower(const continuation::Problem& surface, const ContinuationOptions& options);

  /// `solution` lies at a bifurcation of that type.
  CurveTrace start(const Solution& solution, BifurcationType type) const;
  /// A trace from a point of a curve, whose tangent points roughly the way of `heading`.
  continuation::Trace trace_from(const Solution& solution, BifurcationType type,
                                 const continuation::Vector& heading) const;
  /// One piece of work on the first unfinished half. The curve changes only after the last solve.
  void advance(CurveTrace& curve) const;

  // The parts of `advance`, for a caller that spreads the first two over processes.
  continuation::Tracer tracer(const CurveProblem& problem) const { return {problem, scan_}; }
  CurvePiece examine(const CurveProblem& problem, const continuation::Stretch& stretch) const;
  /// Of the current half's stretch that was searched last.
  static void record(CurveTrace& curve, CurvePiece piece);
  /// Records the end of the current half, whose trace is finished.
  void close(CurveTrace& curve) const;

 private:
  Bifurcation refined(const CurveProblem& problem, const continuation::Sample& sample,
                      std::optional<int> fixed) const;
  std::optional<int> fixed_parameter(const Solution& solution) const;

  const continuation::Problem& surface_;
  double tolerance_;
  continuation::Scan scan_;
};

}  // namespace morphorod::curves
