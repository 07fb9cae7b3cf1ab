#include "search/threshold_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::search {
namespace {

using namespace continuation;

/// In stretched coordinates: between neighbours, and between two ends that are found from nothing.
constexpr double longest_stride = 0.08;
constexpr double longest_stretch = 0.5;
constexpr std::size_t extrapolation_points = 5;
/// The logarithm by which all other multipliers must stay inside the circle.
constexpr double least_margin = 0.02;
/// The ends have the same critical multiplier if it differs by less than this.
constexpr double same_multiplier = 0.5;
/// An onset may lie this share outside the range between those of the ends.
constexpr double onset_bulge = 0.05;
/// The march must foretell the far end to this share.
constexpr double arrival_gap = 0.01;
/// A predicted point is sought on a piece of its branch of this length.
constexpr double search_length = 0.2;
constexpr double solver_share = 0.1;
constexpr double tangent_accuracy = 1e-3;
constexpr Demand other_multipliers{.count = 2, .accuracy = 1e-3, .slack = 0.05};

/// True if two grids differ at most in their numbers of cells.
bool are_spaced_alike(const Model& a, const Model& b) {
  const auto other = b.with_cells(a.layout().cells);
  return !other || other->grid().coordinates == a.grid().coordinates;
}

/// The last few solutions of a march, which predict the next.
class Extrapolation {
 public:
  void add(double place, Vector value) {
    known_.emplace_back(place, std::move(value));
    if (known_.size() > extrapolation_points) known_.pop_front();
  }
  Vector at(double place) const {
    Vector result = Vector::Zero(known_.back().second.size());
    for (const auto& [here, value] : known_) {
      double weight = 1;
      for (const auto& other : known_)
        weight *= other.first == here ? 1 : (place - other.first) / (here - other.first);
      result += weight * value;
    }
    return result;
  }

 private:
  std::deque<std::pair<double, Vector>> known_;
};

class Sweep {
 public:
  Sweep(ThresholdSearch& search, const Point& start, int swept, const std::vector<double>& values)
      : search_(search),
        point_(start),
        swept_(swept),
        values_(values),
        anchors_(values.size()),
        results_(values.size()) {}

  std::vector<SweptThreshold> run() {
    const int last = static_cast<int>(values_.size()) - 1;
    anchor(0);
    if (last > 0) anchor(last);
    fill(0, last);
    return std::move(results_);
  }

 private:
  Point point(int index) const {
    Point result = point_;
    result[swept_] = values_[index];
    return result;
  }
  double place(int index) const { return search_.subject().stretched(swept_, values_[index]); }
  double drive(const std::vector<double>& parameters) const { return parameters[search_.parameter()]; }

  void begin_point() {
    const double share = 1.0 / static_cast<double>(values_.size());
    search_.set_portion(std::min(1 - share, share * points_begun_++), share);
  }

  void anchor(int index) {
    results_[index] = {};
    begin_point();
    try {
      anchors_[index] = search_.from_nothing(point(index));
      results_[index].threshold = anchors_[index].threshold;
    } catch (const SolverError& error) {
      results_[index].failure = error.what();
    }
  }

  void fill(int first, int last) {
    if (last - first < 2 || (alike(first, last) && march(first, last))) return;
    const int middle = (first + last) / 2;
    anchor(middle);
    fill(first, middle);
    fill(middle, last);
  }

  bool alike(int first, int last) const {
    const TrackedThreshold &a = anchors_[first], &b = anchors_[last];
    if (!a.critical || !b.critical || std::abs(place(last) - place(first)) > longest_stretch) return false;
    // The margin could vanish between the ends only by varying far more than it does from end to end.
    const bool clear = std::min(a.margin, b.margin) > std::max(least_margin, std::abs(a.margin - b.margin));
    const Crossing &one = a.critical->event.crossing, &other = b.critical->event.crossing;
    return clear && a.threshold.onset->plane == b.threshold.onset->plane && one.block == other.block &&
           one.rank == 0 && other.rank == 0 && !one.partner && !other.partner &&
           std::abs(a.critical->multiplier - b.critical->multiplier) < same_multiplier &&
           a.threshold.loss->type == b.threshold.loss->type && !a.critical->event.singular &&
           are_spaced_alike(*a.critical->point.solution.model, *b.critical->point.solution.model) &&
           a.critical->point.solution.pace.size() + b.critical->point.solution.pace.size() == 0;
  }

  /// True if the onset lies on the way from one end's to the other's, and so belongs to the same mode.
  bool continues(const Threshold& threshold, int first, int last) const {
    const Threshold &a = anchors_[first].threshold, &b = anchors_[last].threshold;
    if (!threshold.onset || threshold.onset->plane != a.onset->plane) return false;
    const double from = drive(a.onset->parameters), to = drive(b.onset->parameters);
    return std::abs(drive(threshold.onset->parameters) - (from + to) / 2) <
           std::abs(to - from) / 2 + onset_bulge * std::abs(from);
  }

  /// Solves the points between two anchors, and checks that this leads to the far one.
  bool march(int first, int last) {
    const auto resolution = [&](int index) {
      return resolution_of(anchors_[index].critical->point.solution);
    };
    if (resolution(last).cells > resolution(first).cells) std::swap(first, last);
    const Located &near = *anchors_[first].critical, &far = *anchors_[last].critical;
    Solution orbit = regrid(near.point.solution, {resolution(first).cells,
                                                  std::max(resolution(first).steps, resolution(last).steps)});
    Vector direction = regrid(near.point.solution, near.direction, orbit);
    const auto relative_error = [&](int index) {
      const Bifurcation& loss = *anchors_[index].threshold.loss;
      return loss.error / std::abs(drive(loss.parameters));
    };
    const double error = std::max(relative_error(first), relative_error(last));

    Extrapolation orbits;
    orbits.add(place(first), coordinates(orbit));
    const int stride = last > first ? 1 : -1;
    for (int index = first + stride; index != last; index += stride) {
      begin_point();
      Threshold threshold = search_.onset(point(index));
      if (!continues(threshold, first, last)) return false;
      orbit = solution_at(orbit, orbits.at(place(index)));
      const double predicted = drive(orbit.parameters);
      orbit.parameters = point(index);
      orbit.parameters[search_.parameter()] = predicted;
      const double slope =
          std::lerp(near.slope, far.slope, (place(index) - place(first)) / (place(last) - place(first)));
      auto located = solve(orbit, direction, near, slope);
      if (!located) return false;
      orbits.add(place(index), coordinates(located->point.solution));
      direction = located->direction;
      located->error = error * std::abs(drive(located->point.solution.parameters));
      threshold.loss = loss_at(search_.problem(), *located);
      if (threshold.loss->type != anchors_[first].threshold.loss->type) return false;
      results_[index] = {std::move(threshold), {}, true};
    }
    const double arrival = orbits.at(place(last))[parameter_place(orbit, search_.parameter())];
    return std::abs(arrival / drive(far.point.solution.parameters) - 1) < arrival_gap;
  }

  /// The loss of stability near a predicted orbit, unless another multiplier comes near the circle there.
  std::optional<Located> solve(const Solution& guess, const Vector& direction, const Located& like,
                               double slope) const {
    const Problem& problem = search_.problem();
    const Arc arc(displaced(guess, -search_length / 2 * direction), direction, 0 * direction, search_length);
    Event event = like.event;
    event.after = slope * search_length / 2;
    event.before = -event.after;
    try {
      Located located = locate(problem, arc, event, like.guide, solver_share * search_.tolerance());
      Linearised& linearised = *located.point.linearised;
      const Spectrum spectrum = linearised.spectrum(other_multipliers);
      int near_circle = 0;
      for (const Multipliers& block : spectrum.blocks)
        near_circle += static_cast<int>(std::count_if(
            block.begin(), block.end(), [](Multiplier value) { return log_modulus(value) > -least_margin; }));
      const auto tangent =
          linearised.tangent({problem.plane(located.point.solution, direction)}, tangent_accuracy);
      if (!tangent || near_circle != (event.crossing.is_pair() ? 2 : 1)) return std::nullopt;
      located.direction = *tangent / problem.length(located.point.solution, *tangent);
      return located;
    } catch (const SolverError&) {
      return std::nullopt;
    }
  }

  ThresholdSearch& search_;
  const Point& point_;
  int swept_;
  const std::vector<double>& values_;
  std::vector<TrackedThreshold> anchors_;
  std::vector<SweptThreshold> results_;
  int points_begun_ = 0;
};

}  // namespace

bool are_neighbours(const Subject& subject, int parameter, double a, double b) {
  return a != b &&
         std::abs(subject.stretched(parameter, a) - subject.stretched(parameter, b)) <= longest_stride;
}

std::vector<SweptThreshold> sweep_thresholds(ThresholdSearch& search, const Point& start, int swept,
                                             const std::vector<double>& values) {
  return Sweep(search, start, swept, values).run();
}

}  // namespace morphorod::search
