#include "stability/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "morphorod/errors.hpp"
#include "stability/search.hpp"

namespace morphorod::stability {
namespace {

// Distances as `Place` measures them.
constexpr double census_spacing = 0.1;
constexpr double longest_carry = 1;

struct Stop {
  std::size_t index;
  Place place;
};

/// Goes on to the nearest problem not yet visited, and so along whichever axis of a grid is finest.
std::vector<Stop> plan_route(std::span<const PlaneProblem> problems) {
  std::vector<Stop> route;
  for (std::size_t i = 0; i < problems.size(); ++i) route.push_back({i, Place(problems[i])});
  for (std::size_t next = 1; next < route.size(); ++next) {
    std::size_t nearest = next;
    double shortest = std::numeric_limits<double>::infinity();
    for (std::size_t i = next; i < route.size(); ++i) {
      const double distance = route[next - 1].place.distance_to(route[i].place);
      if (distance < shortest) {
        shortest = distance;
        nearest = i;
      }
    }
    std::swap(route[next], route[nearest]);
  }
  return route;
}

/// Carries the leading eigenvalue and its rivals along a route. Each run of stops starts and ends with a
/// census, and a rival that the closing census discovers is followed back through the run.
class Sweep {
 public:
  Sweep(std::span<const PlaneProblem> problems, double tolerance)
      : problems_(problems), route_(plan_route(problems)), tolerance_(tolerance), results_(problems.size()) {}

  std::vector<SweepResult> run() && {
    for (std::size_t stop = 0; stop < route_.size(); ++stop) {
      try {
        visit(stop);
      } catch (const SolverError&) {
        for (std::size_t unsure = std::min(counted_up_to_, stop); unsure <= stop; ++unsure)
          solve_alone(unsure);
        counted_up_to_ = stop + 1;
      }
    }
    return std::move(results_);
  }

 private:
  const PlaneProblem& problem(std::size_t stop) const { return problems_[route_[stop].index]; }
  double distance(std::size_t a, std::size_t b) const { return route_[a].place.distance_to(route_[b].place); }

  /// No rival may have time to lead and fall back between them. Near -1, the spectrum also changes abruptly
  /// with the sign of the field.
  bool share_run(std::size_t a, std::size_t b) const {
    return b < route_.size() && distance(a, b) <= census_spacing &&
           certificate_.pace.between(problem(a), problem(b)) <= 2 &&
           (problem(a).chi < 0) == (problem(b).chi < 0) && (problem(a).chi > 0) == (problem(b).chi > 0);
  }

  void visit(std::size_t stop) {
    if (stop > 0 && distance(stop - 1, stop) > longest_carry) roots_.clear();
    const bool carried = stop > 0 && move(roots_, stop - 1, stop);
    if (!carried || !share_run(counted_up_to_ - 1, stop + 1) || !share_run(stop - 1, stop) ||
        !stays_clear_of_edge(stop)) {
      certificate_ = find_rightmost(problem(stop), 1, roots_);
      if (stop > counted_up_to_ && has_newcomer(stop)) retrace(stop);
      counted_up_to_ = stop + 1;
    }
    store(stop, roots_);
  }

  /// False if a root was lost on the way.
  bool move(Roots& roots, std::size_t from, std::size_t to) {
    const std::size_t count = roots.size();
    roots = carry_all(roots, problem(from), problem(to));
    carried_ = roots;
    return roots.size() == count;
  }

  bool stays_clear_of_edge(std::size_t stop) {
    const auto leaders = contenders(problem(stop), roots_);
    const double edge = certificate_.edge;
    return leaders.empty() ? edge <= -1 + pile_up_width : leaders.front()->value.real() > edge;
  }

  bool has_newcomer(std::size_t stop) const {
    return std::any_of(roots_.begin(), roots_.end(),
                       [&](const Root& root) { return !is_among(problem(stop), carried_, root.value); });
  }

  void retrace(std::size_t last) {
    Roots roots = roots_;
    for (std::size_t stop = last; stop-- > counted_up_to_;) {
      const double known_growth = results_[route_[stop].index].leading.growth;
      if (!move(roots, stop + 1, stop)) find_rightmost(problem(stop), 1, roots);
      if (leader(stop, roots).growth > known_growth) store(stop, roots);
    }
  }

  void solve_alone(std::size_t stop) {
    try {
      roots_.clear();
      certificate_ = find_rightmost(problem(stop), 1, roots_);
      store(stop, roots_);
    } catch (const SolverError& error) {
      constexpr double none = std::numeric_limits<double>::quiet_NaN();
      results_[route_[stop].index] = {{none, none, none}, error.what()};
      roots_.clear();
      certificate_ = {};
    }
  }

  Eigenvalue leader(std::size_t stop, Roots& roots) const {
    const PlaneProblem& here = problem(stop);
    const auto leaders = contenders(here, roots);
    if (leaders.empty()) return accumulation_point(here);
    const Root& root = *leaders.front();
    if (root.error > tolerance_ * std::max(modulus(root.value), here.negligible_rate())) {
      throw SolverError("rounding errors keep the leading eigenvalue from reaching the tolerance");
    }
    return {here.rate * root.value.real(), here.rate * root.value.imag(), here.rate * root.error};
  }

  void store(std::size_t stop, Roots& roots) { results_[route_[stop].index].leading = leader(stop, roots); }

  std::span<const PlaneProblem> problems_;
  std::vector<Stop> route_;
  double tolerance_;
  std::vector<SweepResult> results_;
  Roots roots_;
  Roots carried_;                  ///< the roots as they arrived, before any census
  Certificate certificate_;        ///< of the last census
  std::size_t counted_up_to_ = 0;  ///< one past the stop of the last census
};

}  // namespace

std::vector<SweepResult> sweep(std::span<const PlaneProblem> problems, double tolerance) {
  return Sweep(problems, tolerance).run();
}

}  // namespace morphorod::stability
