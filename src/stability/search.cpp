#include "stability/search.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "morphorod/errors.hpp"
#include "stability/eigensolver.hpp"

namespace morphorod::stability {
namespace {

constexpr double last_edge = -1 + pile_up_width;
constexpr int most_eigenvalues = 600;

int count_in(const Region& region, const Roots& roots) {
  int count = 0;
  for (const Root& root : roots) {
    if (region.contains(root.value)) count += root.is_real() ? 1 : 2;
  }
  return count;
}

/// Adds the new roots that `guesses` lead to, until `wanted` lie in the region. Returns how many do.
int adopt(const PlaneProblem& problem, const Region& region, std::span<const Complex> guesses, int wanted,
          Roots& roots) {
  const int before = count_in(region, roots);
  int found = 0;
  for (const Complex guess : guesses) {
    if (found >= wanted) break;
    const auto root = polish(problem, Root{guess}, roots);
    if (!root || !region.contains(root->value)) continue;
    roots.push_back(*root);
    found = count_in(region, roots) - before;
  }
  return found;
}

int adopt_from_eigensolver(const PlaneProblem& problem, const Region& region, int missing, Roots& roots) {
  const auto estimates =
      deepest_eigenvalues(problem, region, missing + count_in(region, roots), coarse_cells(problem));
  return adopt(problem, region, estimates, missing, roots);
}

int adopt_from_hints(const PlaneProblem& problem, const Region& region, const Census& census, Roots& roots) {
  const std::size_t tries = std::min<std::size_t>(census.hints.size(), 4 + 2 * census.missing);
  return adopt(problem, region, std::span(census.hints).first(tries), census.missing, roots);
}

/// Moves the edge towards a missing eigenvalue by bisection, until the census's hints find it.
void corner_one(const PlaneProblem& problem, Region region, Roots& roots) {
  double left = region.edge;
  double right = problem.spectral_bound();
  for (int halving = 0; halving < 80; ++halving) {
    region.edge = (left + right) / 2;
    const Census census = take_census(problem, region, roots);
    if (census.missing > 0 && adopt_from_hints(problem, region, census, roots) > 0) return;
    (census.missing > 0 ? left : right) = region.edge;
  }
  throw SolverError("an eigenvalue of the straight rod was counted but could not be located");
}

/// An edge that leaves a margin behind `root`, but keeps clear of the crowds at -1 and, in a slow rod, at 0.
double edge_behind(const PlaneProblem& problem, const Root& root) {
  const double growth = root.value.real();
  const double margin = std::min(0.3 * (1 + growth), 0.6 * modulus(root.value) + 1 / problem.sigma);
  return std::max(growth - margin, last_edge);
}

/// The edge to try when too few eigenvalues lie to the right of this one.
double next_edge(const PlaneProblem& problem, double edge) {
  if (edge >= 0) return -std::min(0.3, 30 / problem.sigma);
  if (edge > -0.2) return std::min(3 * edge, -std::min(0.3, 30 / problem.sigma));
  // Only a reversed field makes eigenvalues approach -1 from the right.
  if (problem.chi >= 0 && edge < -0.8) return last_edge;
  return std::max(-1 + (1 + edge) / 4, last_edge);
}

}  // namespace

Pace complete(const PlaneProblem& problem, const Region& region, Roots& roots) {
  bool eigensolver_tried = false;
  for (;;) {
    const Census census = take_census(problem, region, roots);
    if (census.missing == 0) return census.pace;
    if (census.missing + count_in(region, roots) > most_eigenvalues) {
      throw SolverError("the straight rod has too many eigenvalues near the leading one at these parameters");
    }
    // One that joins those being followed has only just crossed the edge, where the census sees it.
    const bool following = !roots.empty() && census.missing <= 4;
    int found = following ? adopt_from_hints(problem, region, census, roots) : 0;
    if (found == 0 && !std::exchange(eigensolver_tried, true)) {
      found = adopt_from_eigensolver(problem, region, census.missing, roots);
    }
    if (found == 0 && !following) found = adopt_from_hints(problem, region, census, roots);
    if (found == 0) corner_one(problem, region, roots);
    if (found == census.missing) return census.pace;
  }
}

std::vector<const Root*> contenders(const PlaneProblem& problem, Roots& roots) {
  std::sort(roots.begin(), roots.end(),
            [](const Root& a, const Root& b) { return a.value.real() > b.value.real(); });
  std::vector<const Root*> result;
  bool creep_ahead = problem.creeps();
  for (const Root& root : roots) {
    if (root.is_real() && std::exchange(creep_ahead, false)) continue;
    if (root.value.real() > last_edge) result.push_back(&root);
  }
  return result;
}

Certificate find_rightmost(const PlaneProblem& problem, int count, Roots& roots) {
  const auto wanted_edge = [&]() -> std::optional<double> {
    const auto leaders = contenders(problem, roots);
    if (std::ssize(leaders) < count) return std::nullopt;
    return edge_behind(problem, *leaders[count - 1]);
  };
  // A root that was carried far may have slipped to a deep one, and the crowd before it need not be found.
  const double first_edge = next_edge(problem, 0);
  double edge = wanted_edge().value_or(first_edge);
  if (edge < -0.9) edge = first_edge;
  for (;;) {
    const Pace pace = complete(problem, {edge}, roots);
    const auto wanted = wanted_edge();
    if (edge == last_edge || (wanted && *wanted >= edge)) {
      edge = wanted.value_or(edge);
      std::erase_if(roots, [&](const Root& root) { return root.value.real() <= edge; });
      return {edge, pace};
    }
    edge = std::max(wanted.value_or(last_edge), next_edge(problem, edge));
  }
}

}  // namespace morphorod::stability
