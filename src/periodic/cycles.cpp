#include "periodic/cycles.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include "continuation/subspace.hpp"
#include "dynamics/differences.hpp"
#include "dynamics/forcing.hpp"
#include "morphorod/errors.hpp"
#include "periodic/symmetry_defects.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;

/// As a share of its scale, the change of a parameter after which the forcing is looked for again.
constexpr double forcing_probe = 1e-3;
constexpr double first_accuracy = 1e-5;
const Effort first_effort{.accuracy = 1e-7, .rough_guess = true, .may_gain_symmetry = true};
/// Each adaptation refines at most threefold; so many bring any guess that converges to its grid.
constexpr int most_adaptations = 6;

/// So many are listed if they converge within so many products.
constexpr int multipliers_per_block = 4, awaited_products = 20 * krylov::block_width;
/// The multipliers' tolerance and the solves' accuracy, as multiples of the tolerance, down to rounding.
constexpr double multiplier_share = 10, newton_share = 0.03;
constexpr double best_accuracy = 1e-10;
/// More would stall the eigensolver in a crowd of multipliers deep inside the circle.
constexpr double inside_slack = 1e-4;
/// A change under refinement is about this many times the error that is left.
constexpr double change_for_error = 10;
/// Levels after which the leading multiplier is no longer waited for, if its side of the circle is plain. One
/// in a crowd may never settle, and neither does one of a disturbance whose growth is unbounded.
constexpr int patience = 5;
constexpr double unknown_multiplier = 100;

struct NoOrbitNearby : SolverError {
  NoOrbitNearby() : SolverError("Newton's method found no periodic orbit near its guess") {}
};

Corrected corrected(const CycleProblem& problem, const Solution& guess, Effort effort) {
  auto point = problem.correct(guess, {}, effort);
  if (!point && !std::exchange(effort.rough_guess, true)) point = problem.correct(guess, {}, effort);
  if (!point) throw NoOrbitNearby();
  return std::move(*point);
}

/// How many of the leading multipliers a coarser level confirms. The first needs no relative accuracy, since
/// it bounds the others.
std::size_t confirmed(const Multipliers& values, const Multipliers& coarser, double tolerance) {
  constexpr double relative_tolerance = 0.1;
  const auto moved = [&](const Multiplier& value) {
    const double absolute = tolerance * std::max(1.0, std::abs(value) * log_modulus(value));
    const double allowed =
        &value == values.data() ? absolute : std::min(absolute, relative_tolerance * std::abs(value));
    return std::abs(nearest(coarser, value) - value) > allowed;
  };
  return std::find_if(values.begin(), values.end(), moved) - values.begin();
}

/// Refinement with what each level has shown of the multipliers.
class CycleRefinement {
 public:
  CycleRefinement(const CycleProblem& problem, Solution orbit, double tolerance)
      : problem_(problem), orbit_(std::move(orbit)), tolerance_(tolerance) {}

  RefinedCycle run(const std::function<double(const Solution&)>& measure) {
    const auto errors = refine(Solution(orbit_), [&](Resolution resolution) {
      std::vector<Quantity> quantities = level(resolution);
      const double size = measure(orbit_);
      quantities.insert(quantities.begin(),
                        {{orbit_.period(), tolerance_ * orbit_.period()}, {size, tolerance_ * size}});
      return quantities;
    });
    auto& values = cycle_.multipliers;
    values.resize(std::min({values.size(), confirmed_in_time_, confirmed_in_space_}));
    if (!values.empty() && values.back().imag() > 0) values.pop_back();  // half of a pair
    return {std::move(cycle_), std::max(errors[0] / orbit_.period(), errors[1] / measure(orbit_))};
  }

 private:
  std::vector<Quantity> level(Resolution resolution) {
    std::size_t& confirmed_count =
        resolution.steps != orbit_.steps() ? confirmed_in_time_ : confirmed_in_space_;
    Corrected point = corrected(problem_, regrid(orbit_, resolution),
                                {std::max(newton_share * tolerance_, best_accuracy), guide_});
    const double accuracy = std::max(newton_share * tolerance_, best_accuracy) / 3;
    const Spectrum spectrum = point.linearised->spectrum({.count = multipliers_per_block,
                                                          .accuracy = accuracy,
                                                          .slack = inside_slack,
                                                          .patience = awaited_products});
    orbit_ = std::move(point.solution);
    guide_ = point.linearised->guide(spectrum);
    // The measures of a small cycle need its linear solves to go well beyond the accuracy of its states.
    if (auto& own = guide_.subspaces[dynamics::index_of(Block::own)])
      own = subspace_of(orbit_, own->vectors, 0, own->multipliers);
    const Cycle coarser = std::exchange(cycle_, cycle_of(orbit_, spectrum));
    const double allowed = multiplier_share * tolerance_;
    if (levels_++ > 0)
      confirmed_count = confirmed(cycle_.multipliers, coarser.multipliers, change_for_error * allowed);

    // The logarithm is infinite for a vanishing multiplier, and the value spans too many digits for a large
    // one.
    const Multiplier unlisted = cycle_.stable() ? 0 : spectrum.largest_modulus();
    const Multiplier leading = cycle_.multipliers.empty() ? unlisted : cycle_.multipliers.front();
    const Multiplier placed = std::polar(1 + excess(leading), std::arg(leading));
    const bool plainly_unstable = std::min(excess(leading), std::exchange(last_excess_, excess(leading))) > 1;
    const bool awaited =
        (levels_ <= patience && has_room_to_refine(orbit_)) || (!cycle_.stable() && !plainly_unstable);
    const double room =
        awaited ? allowed * std::max(1.0, std::abs(placed)) : std::numeric_limits<double>::max();
    const double clearance = spectrum.clearance();
    return {{placed.real(), room},
            {placed.imag(), room},
            {clearance, !awaited && plainly_unstable ? room : std::max(tolerance_, clearance / 2)}};
  }

  const CycleProblem& problem_;
  Solution orbit_;
  double tolerance_;
  Guide guide_{unknown_multiplier};
  Cycle cycle_;
  double last_excess_ = 0;
  int levels_ = 0;
  std::size_t confirmed_in_time_ = SIZE_MAX, confirmed_in_space_ = SIZE_MAX;
};

}  // namespace

Solution prepared(const Orbit& orbit, const std::vector<Bounds>& free) {
  if (!(orbit.span > 0) || !std::isfinite(orbit.span))
    throw InputError("the guess for a periodic orbit does not move");
  Solution solution = with_units(dynamics::solution_of(orbit), free);
  check_jacobian(solution);
  // A free parameter may be the forcing's strength, and zero at the start.
  Solution probed = solution;
  solution.forced = depends_on_time(probed, solution.span);
  for (auto bounds = free.begin(); bounds != free.end() && !solution.forced; ++bounds) {
    double& value = probed.parameters[bounds->parameter];
    value += std::copysign(forcing_probe * parameter_scale(solution, bounds->parameter),
                           bounds->upper + bounds->lower - 2 * value);
    solution.forced = depends_on_time(probed, solution.span);
  }
  if (!solution.forced) return solution;
  const auto period = forcing_period(solution, probed.parameters);
  if (!period || solution.closure.reflections != 0 || solution.closure.drifts) {
    throw InputError(
        "the model depends on the time, so a guess must cover a whole number of the periods after which its "
        "equations repeat; none was found near this one");
  }
  solution.span = *period;
  return solution;
}

Solution converge_orbit(const CycleProblem& problem, Solution guess) {
  if (!guess.forced && !(amplitude(guess) > 0))
    throw InputError("the guess for a periodic orbit does not move");
  guess = with_needed_drift(std::move(guess), true);
  // A guess may be rough in its own right, which says nothing of the steps it needs.
  Solution orbit = first_level(problem, guess, first_accuracy);
  const int most = 2 * std::max(guess.steps(), static_cast<int>(dynamics::stencil) * 2);
  if (orbit.steps() > most || orbit.pace.size() > 0)
    orbit = regrid(guess, {resolution_of(orbit).cells, std::min(most, orbit.steps())});
  for (int adaptation = 0; adaptation < most_adaptations; ++adaptation) {
    orbit = corrected(problem, orbit, first_effort).solution;
    Solution next = problem.adapted(orbit, {first_accuracy, first_accuracy});
    if (resolution_of(next).cells < resolution_of(orbit).cells)
      next = regrid(orbit, orbit.model, next.steps(), next.pace);
    if (on_same_grid(next, orbit) || adaptation + 1 == most_adaptations) break;
    orbit = std::move(next);
  }
  return simplest_form(std::move(orbit));
}

RefinedCycle refine_cycle(const CycleProblem& problem, Solution orbit, double tolerance,
                          const std::function<double(const Solution&)>& measure) {
  orbit = with_needed_drift(std::move(orbit), true);
  try {
    return CycleRefinement(problem, first_level(problem, orbit, tolerance), tolerance).run(measure);
  } catch (const NoOrbitNearby&) {
    // A hook may not survive the move to a mesh of another shape.
    return CycleRefinement(problem, regrid(orbit, finer_resolution(orbit)), tolerance).run(measure);
  }
}

}  // namespace morphorod::periodic
