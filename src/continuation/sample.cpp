#include "continuation/sample.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "continuation/crossings.hpp"
#include "continuation/monitor.hpp"
#include "continuation/resolution.hpp"
#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

/// Enough to see a pair and one more approach the circle.
constexpr int watched_multipliers = 3;
/// The products after which those inside are no longer awaited.
constexpr int patience = 24;
/// They need only be placed to this share of their distance from the circle, or to that if a finer grid
/// follows.
constexpr double final_slack = 0.01, guiding_slack = 0.03;
/// Where no sample is shown, that share may grow with the distance, by this factor. One in a crowd hardly
/// converges.
constexpr double unshown_slack = 0.3;
/// Solver error stays below this share of a multiplier's distance from the circle, down to rounding.
constexpr double solver_share = 0.01;
constexpr double best_accuracy = 1e-10;
/// Below this distance it falls faster still, since the modes of a slender rod magnify it a thousandfold.
constexpr double small_gap = 0.1;
/// A solve is repeated if its multipliers ask for this many times its accuracy.
constexpr double repeat_factor = 3;
/// An amplification is a bound, with about this much to spare.
constexpr double usual_surprise = 4;
constexpr double tangent_accuracy = 3e-4;
/// A logarithm of the largest multiplier that no error of a verified sample approaches.
constexpr double plain_instability = 0.1;

/// Two grids agree on a multiplier's side if they differ by less than this share of its distance from the
/// circle.
constexpr double decisive_share = 0.5;
/// And on its kind, if one no farther from the circle than this modulus has moved less than that.
constexpr double relevant_modulus = 0.7;
constexpr double largest_shift = 0.2;
/// A multiplier that two grids put this close to the circle is neutral; solver error is not much smaller.
constexpr double neutral_excess = 1e-7;
/// When refinement has run out, so is one that they put this close.
constexpr double unresolved_excess = 1e-4;
/// Refinement runs out when a solve has grown this many times, unless it still has few numbers.
constexpr double most_growth = 20;
constexpr double cheap_numbers = 2e4;
/// A grid is rough if the next one moves the solution by this many times the scan's accuracy, or a multiplier
/// near the circle this far.
constexpr double rough_displacement = 20;
constexpr double rough_multiplier = 0.05;
/// So is one that leaves a multiplier in doubt, since the next sample would be no better off.
constexpr double roughness_of_doubt = 2;
constexpr double least_rough_accuracy = 1e-5;
/// A multiplier is shown to users if two grids agree on it this well, at a modulus of 1.
constexpr double confirming_shift = 0.01;

double accuracy_beside(double gap, double loosest) {
  return std::clamp(solver_share * gap * std::min(1.0, gap / small_gap), std::min(best_accuracy, loosest),
                    loosest);
}

/// How near to +1 a multiplier of the own block may be. One that is not listed may be as large as the last.
double gap_to_one(const Spectrum& spectrum, const Guide& guide = {}) {
  const Multipliers& own = spectrum.of(Block::own);
  const double unlisted = own.empty() ? 1 : std::abs(excess(own.back()));
  return std::min(std::abs(nearest(own, 1) - 1.0), std::max(unlisted, 1 / guide.amplification(INFINITY)));
}

double accuracy_for(const Scan& scan, const Spectrum& spectrum) {
  const bool sides_matter = scan.watch != Watch::nothing && !is_plainly_unstable(scan, spectrum);
  // Newton's method is badly conditioned beside a multiplier of +1 in any case.
  const double gap = sides_matter ? spectrum.clearance() : gap_to_one(spectrum);
  return accuracy_beside(gap, scan.accuracy);
}

Demand demand_with(const Scan& scan, double slack, double largest_outside) {
  return {.count = watched_multipliers,
          .accuracy = solver_share * neutral_excess,
          .slack = slack,
          .largest_outside = largest_outside,
          .patience = patience,
          .far_slack = scan.shows_samples ? 0 : unshown_slack};
}

struct Analysed {
  Corrected point;
  Spectrum spectrum;
};

/// Solves, and again more closely while solver error could decide the side of the circle that a multiplier is
/// on.
std::optional<Analysed> analyse(const Problem& problem, const Scan& scan, const Aim& aim,
                                const Solution& start, Effort effort, Demand demand) {
  const Constraint constraint = aim.constraint(problem);
  const auto only = scan.watch == Watch::nothing ? std::optional(Block::own) : std::nullopt;
  bool is_first = true;
  try {
    for (auto point = problem.correct(start, {constraint}, effort); point;
         point = problem.correct(point->solution, {constraint}, effort, std::move(point->linearised))) {
      Spectrum spectrum = point->linearised->spectrum(demand, only);
      const double needed = accuracy_for(scan, spectrum);
      const Guide learnt = point->linearised->guide(spectrum);
      // The first solve has trusted a neighbour's amplification.
      const double surprise =
          std::exchange(is_first, false) ? learnt.amplification(0) / effort.guide.amplification(INFINITY) : 1;
      if (std::min(effort.accuracy, point->error) * std::max(1.0, surprise / usual_surprise) <=
          repeat_factor * needed) {
        aim.restore(point->solution);
        return Analysed{std::move(*point), std::move(spectrum)};
      }
      effort = {needed, learnt};
      demand.tracks = true;
    }
  } catch (const SolverError& error) {
    monitor("  a solve failed: {}", error.what());
  }
  return std::nullopt;
}

std::optional<Sample> sample_of(const Problem& problem, Analysed& analysed, const Vector& heading) {
  const Solution& solution = analysed.point.solution;
  const auto& linearised = analysed.point.linearised;
  try {
    Guide guide = linearised->guide(analysed.spectrum);
    const double gap = gap_to_one(analysed.spectrum, guide);
    auto tangent =
        linearised->tangent({problem.plane(solution, heading)}, accuracy_beside(gap, tangent_accuracy));
    if (!tangent) return std::nullopt;
    *tangent /= problem.length(solution, *tangent);
    std::vector<double> tests = linearised->tests();
    return Sample{solution, std::move(*tangent), analysed.spectrum, std::move(tests), std::move(guide)};
  } catch (const SolverError& error) {
    monitor("  a tangent failed: {}", error.what());
    return std::nullopt;
  }
}

/// The guess on a sample's finer grid, moved as far as a neighbour was between the same two grids.
Solution with_defect_of(const Sample* neighbour, const Sample& sample, const Solution& guess) {
  if (neighbour == nullptr || !neighbour->verified ||
      resolution_of(neighbour->solution) != resolution_of(sample.solution) ||
      !have_same_cells(*neighbour->solution.model, *sample.solution.model) || guess.pace.size() > 0)
    return guess;
  const Solution& fine = *neighbour->verified;
  if (fine.states.size() != guess.states.size() || fine.pace.size() > 0) return guess;
  return displaced(guess, coordinates(fine) - coordinates(regrid(neighbour->solution, fine)));
}

/// What two grids say of the multipliers.
struct Agreement {
  bool decided = true;
  double largest_doubt = 0;  ///< the distance from the circle of the farthest one whose side is in doubt
  double roughness = 0;
};

Agreement compare(const Scan& scan, const Spectrum& coarse, const Spectrum& fine) {
  Agreement agreement;
  if (is_plainly_unstable(scan, coarse) && is_plainly_unstable(scan, fine)) {
    const double a = std::log(coarse.largest_modulus()), b = std::log(fine.largest_modulus());
    if (std::abs(a - b) < decisive_share * std::max(a, b)) return agreement;
  }
  for (const Block block : blocks) {
    const Multipliers &first = coarse.of(block), &second = fine.of(block);
    // Each list holds all that are outside and one that is not, so the shorter one shows any disagreement.
    for (std::size_t rank = 0; rank < std::min(first.size(), second.size()); ++rank) {
      const double a = excess(first[rank]), b = excess(second[rank]);
      const bool relevant = std::abs(b) < 1 - relevant_modulus;
      const double shift = relevant ? shift_from(first, second[rank]) : 0;
      agreement.roughness = std::max(agreement.roughness, shift / rough_multiplier);
      const double farther = std::max(std::abs(a), std::abs(b));
      if (shift < largest_shift &&
          (std::abs(a - b) < decisive_share * std::abs(b) || farther < neutral_excess))
        continue;
      agreement.decided = false;
      agreement.largest_doubt =
          std::max({agreement.largest_doubt, farther, shift < largest_shift ? 0 : shift});
    }
  }
  if (agreement.decided && !have_same_books(coarse, fine) && fine.clearance() > neutral_excess)
    return {false, 1, 1};
  return agreement;
}

/// The finer spectrum, with those within `doubt` of the circle on it, and converged only as far as confirmed.
Spectrum confirmed(const Spectrum& coarse, Spectrum fine, double doubt) {
  const double leading = fine.largest_modulus();
  for (const Block block : blocks) {
    for (Multiplier& value : fine.of(block)) {
      const double modulus = std::abs(value);
      if (std::abs(excess(value)) <= doubt) value /= modulus;
      const double shift = std::abs(nearest(coarse.of(block), value) - value);
      if (modulus < std::min(leading, relevant_modulus) && shift > confirming_shift * std::sqrt(modulus))
        fine.converged_above = std::max(fine.converged_above, std::nextafter(modulus, 1.0));
    }
  }
  for (const Block block : blocks) {
    // Those that only the coarser grid has listed still guide the step.
    Multipliers& values = fine.of(block);
    const std::size_t listed = values.size();
    values = completed(std::move(values), coarse.of(block), largest_shift);
    if (values.size() > listed)
      fine.converged_above = std::max(fine.converged_above, std::abs(values[listed]) * (1 + neutral_band));
  }
  if (std::isfinite(fine.converged_above))
    fine.converged_above = std::min(fine.converged_above, fine.largest_modulus());
  return fine;
}

}  // namespace

bool is_plainly_unstable(const Scan& scan, const Spectrum& spectrum) {
  return scan.watch == Watch::stability && std::log(spectrum.largest_modulus()) > plain_instability;
}

Constraint Aim::constraint(const Problem& problem) const {
  return fixed ? fixing_parameter(guess, *fixed, guess.parameters[*fixed]) : problem.plane(guess, heading);
}

void Aim::restore(Solution& solution) const {
  if (fixed) solution.parameters[*fixed] = guess.parameters[*fixed];
}

std::optional<Sample> solve_sample(const Problem& problem, const Scan& scan, const Aim& aim,
                                   const Guide& guide, const Sample* neighbour) {
  const double accuracy = neighbour != nullptr ? accuracy_for(scan, neighbour->spectrum) : scan.accuracy;
  const bool is_final = !scan.verifies || finer_resolution(aim.guess) == resolution_of(aim.guess);
  auto analysed = analyse(problem, scan, aim, aim.guess, {accuracy, guide},
                          is_final ? demand_with(scan, final_slack, shown_residual)
                                   : demand_with(scan, guiding_slack, guiding_slack));
  return analysed ? sample_of(problem, *analysed, aim.heading) : std::nullopt;
}

std::optional<double> verify(const Problem& problem, const Scan& scan, Sample& sample,
                             std::optional<int> fixed, const Sample* neighbour) {
  if (!scan.verifies) return 0;
  dynamics::check_jacobian(sample.solution);
  const double most_numbers =
      std::max(cheap_numbers, most_growth * static_cast<double>(sample.solution.states.size()));
  std::optional<double> roughness;
  // Where a multiplier is in doubt, solver error may be magnified too.
  for (double tightening = 1;; tightening *= solver_share) {
    const Resolution resolution = finer_resolution(sample.solution);
    if (resolution == resolution_of(sample.solution)) {
      sample.spectrum = confirmed(sample.spectrum, sample.spectrum, neutral_band);
      return 0;
    }
    Aim aim{regrid(sample.solution, resolution), {}, fixed};
    aim.heading = regrid(sample.solution, sample.tangent, aim.guess);
    Demand demand = demand_with(scan, std::sqrt(tightening) * final_slack, shown_residual);
    // The coarser grid has been searched. But a steady state's shortest waves may grow on the finer grid
    // alone.
    demand.tracks = tightening == 1 && !sample.solution.steady();
    if (demand.tracks) demand.patience = 0;
    auto finer = analyse(
        problem, scan, aim, with_defect_of(neighbour, sample, aim.guess),
        {std::max(best_accuracy, tightening * accuracy_for(scan, sample.spectrum)), sample.guide}, demand);
    if (!finer) return std::nullopt;

    const double displacement =
        problem.length(aim.guess, coordinates(finer->point.solution) - coordinates(aim.guess));
    const Agreement agreement = compare(scan, sample.spectrum, finer->spectrum);
    if (!roughness)
      roughness =
          std::max(agreement.roughness,
                   displacement / (rough_displacement * std::max(scan.accuracy, least_rough_accuracy)));
    const bool exhausted = static_cast<double>(aim.guess.states.size()) > most_numbers;
    if (agreement.decided || (exhausted && agreement.largest_doubt < unresolved_excess)) {
      sample.spectrum =
          confirmed(sample.spectrum, finer->spectrum, std::max(neutral_excess, agreement.largest_doubt));
      sample.verified = std::move(finer->point.solution);
      return roughness;
    }
    roughness = std::max(*roughness, roughness_of_doubt);
    monitor("  {} cells and {} steps leave a multiplier in doubt, {:.1e} from the circle", resolution.cells,
            resolution.steps, agreement.largest_doubt);
    auto next = exhausted ? std::nullopt : sample_of(problem, *finer, aim.heading);
    if (!next) return std::nullopt;
    next->arclength = sample.arclength;
    sample = std::move(*next);
  }
}

double displacement_of(const Problem& problem, const Sample& sample) {
  if (!sample.verified) return 0;
  const Solution& fine = *sample.verified;
  return problem.length(fine, coordinates(fine) - coordinates(regrid(sample.solution, fine)));
}

std::optional<Sample> compute_sample(const Problem& problem, const Scan& scan, const Aim& aim,
                                     const Guide& guide, const Sample* neighbour) {
  auto sample = solve_sample(problem, scan, aim, guide, neighbour);
  return sample && verify(problem, scan, *sample, aim.fixed, neighbour) ? sample : std::nullopt;
}

}  // namespace morphorod::continuation
