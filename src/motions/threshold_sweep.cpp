#include "motions/threshold_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"
#include "motions/measures.hpp"
#include "rod/parameters.hpp"

namespace morphorod::motions {
namespace {

using continuation::CriticalOrbit;
using continuation::Vector;

constexpr double longest_stride = 0.08;
constexpr double longest_stretch = 0.5;
constexpr std::size_t extrapolation_points = 5;

/// A coordinate in which a change of 1 is large.
double stretched(int parameter, double value) {
  const auto& info = rod::parameter_table[parameter];
  if (!info.logarithmic) return std::asinh(value);
  return std::log(value) * (info.member == &RodParameters::xi ? 0.5 : 2);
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
  Sweep(ThresholdSearch& search, const RodParameters& parameters, int swept,
        const std::vector<double>& values)
      : search_(search),
        parameters_(parameters),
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
  RodParameters point(int index) const {
    RodParameters result = parameters_;
    result.*rod::parameter_table[swept_].member = values_[index];
    return result;
  }
  double place(int index) const { return stretched(swept_, values_[index]); }
  double drive(const std::vector<double>& parameters) const { return parameters[search_.parameter()]; }

  void anchor(int index) {
    results_[index] = {};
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
    const bool clear = std::min(a.margin, b.margin) > std::max(0.02, std::abs(a.margin - b.margin));
    return clear && a.threshold.plane == b.threshold.plane && a.critical->block == b.critical->block &&
           std::abs(a.critical->multiplier - b.critical->multiplier) < 0.5 &&
           a.critical->type == b.critical->type && a.critical->type != BifurcationType::branch_point &&
           rod_of(a.critical->orbit).mesh().grading() == rod_of(b.critical->orbit).mesh().grading();
  }

  /// True if the onset lies on the way from one end's to the other's, and so belongs to the same mode.
  bool continues(const Threshold& threshold, int first, int last) const {
    const Threshold &a = anchors_[first].threshold, &b = anchors_[last].threshold;
    if (!threshold.onset || threshold.plane != a.plane) return false;
    const double from = drive(a.onset->parameters), to = drive(b.onset->parameters);
    return std::abs(drive(threshold.onset->parameters) - (from + to) / 2) <
           std::abs(to - from) / 2 + 0.05 * std::abs(from);
  }

  /// Solves the points between two anchors, and checks that this leads to the far one.
  bool march(int first, int last) {
    const auto resolution = [&](int index) {
      return continuation::resolution_of(anchors_[index].critical->orbit);
    };
    if (resolution(last).cells > resolution(first).cells) std::swap(first, last);
    const CriticalOrbit &near = *anchors_[first].critical, &far = *anchors_[last].critical;
    CriticalOrbit critical = regrid(
        near, continuation::regrid(near.orbit, {resolution(first).cells,
                                                std::max(resolution(first).steps, resolution(last).steps)}));
    const auto relative_error = [&](int index) {
      const Bifurcation& loss = *anchors_[index].threshold.loss;
      return loss.error / std::abs(drive(loss.parameters));
    };
    const double error = std::max(relative_error(first), relative_error(last));

    Extrapolation orbits;
    orbits.add(place(first), continuation::coordinates(critical.orbit));
    const int stride = last > first ? 1 : -1;
    for (int index = first + stride; index != last; index += stride) {
      Threshold threshold = search_.onset(point(index));
      if (!continues(threshold, first, last)) return false;
      critical.orbit = continuation::orbit_at(critical.orbit, orbits.at(place(index)));
      const double predicted = drive(critical.orbit.parameters);
      critical.orbit.parameters = rod::to_vector(point(index));
      critical.orbit.parameters[search_.parameter()] = predicted;
      critical.slope =
          std::lerp(near.slope, far.slope, (place(index) - place(first)) / (place(last) - place(first)));
      if (!solve(critical)) return false;
      orbits.add(place(index), continuation::coordinates(critical.orbit));
      threshold.loss =
          loss_at(search_.solver(), critical, error * std::abs(drive(critical.orbit.parameters)));
      results_[index] = {std::move(threshold), {}};
    }
    const double arrival =
        orbits.at(place(last))[continuation::parameter_place(critical.orbit, search_.parameter())];
    return std::abs(arrival / drive(far.orbit.parameters) - 1) < 0.01;
  }

  bool solve(CriticalOrbit& critical) {
    try {
      continuation::OrbitSolver& solver = search_.solver();
      if (!home_in(solver, critical, {}, search_.tolerance() / 10)) return false;
      auto direction = solver.tangent({solver.plane(critical.orbit, critical.direction)}, 1e-3);
      if (direction) critical.direction = std::move(*direction);
      return direction.has_value();
    } catch (const SolverError&) {
      return false;
    }
  }

  ThresholdSearch& search_;
  const RodParameters& parameters_;
  int swept_;
  const std::vector<double>& values_;
  std::vector<TrackedThreshold> anchors_;
  std::vector<SweptThreshold> results_;
};

}  // namespace

bool are_neighbours(int parameter, double a, double b) {
  return a != b && std::abs(stretched(parameter, a) - stretched(parameter, b)) <= longest_stride;
}

std::vector<SweptThreshold> sweep_thresholds(ThresholdSearch& search, const RodParameters& parameters,
                                             int swept, const std::vector<double>& values) {
  return Sweep(search, parameters, swept, values).run();
}

}  // namespace morphorod::motions
