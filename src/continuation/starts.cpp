#include "continuation/starts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "continuation/mirror_images.hpp"
#include "continuation/monitor.hpp"
#include "continuation/step.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr double first_distance = 0.06;
/// The parameter moves with the square of the distance, so what happens closer in is within the usual
/// tolerance.
constexpr double least_asymptotic_distance = 1.5e-3;
/// On a grid, where each closer sample needs finer ones, that share of the parameter is close enough. A
/// nearly degenerate branch stays within it for long, and is still approached to that distance.
constexpr double least_offset_on_grid = 1e-5, farthest_start_on_grid = 0.02;
constexpr double least_distance = 1e-5;
constexpr int most_failures = 6;
/// Farther from its heading, a tangent is on the parent, or past the neighbourhood in which the branch is
/// born.
constexpr double largest_turn = 0.5;
/// The branch that crosses another need not leave it at a right angle.
constexpr double largest_oblique_turn = 1.35;
/// Near enough to the origin, the tangents of two samples differ by less than this.
constexpr double largest_bend = 0.4, largest_oblique_bend = 0.1;
/// A grid that moves the origin by more than this many times the scan's accuracy, or a rounding share, is
/// made so many times more accurate, up to a limit.
constexpr double largest_origin_shift = 5, least_origin_shift = 1e-4;
constexpr double tightening = 20, most_caution = 1e5;
/// A parameter that moves with the fourth power of the distance gets half as far as a parabola of the same
/// speed.
constexpr double least_share_of_parabola = 0.6;
/// The grid that verifies a sample errs by less than this share of what it changes.
constexpr double error_for_change = 0.25;
/// A guess that knows nothing of the multipliers expects this one.
constexpr double unknown_multiplier = 100;
/// The distance from a branch point at which the other branch is probed for its direction.
constexpr double probe_distance = 2e-3;

auto neutral_count(const Sample& sample) {
  return std::ranges::count_if(sample.spectrum.of(Block::own), is_neutral);
}

/// The samples at given distances along a departure.
class Ray {
 public:
  Ray(const Problem& problem, const Scan& scan, const Departure& departure, const Guide& guide)
      : problem_(problem),
        scan_(scan),
        guide_{guide.largest_multiplier},
        origin_(departure.origin),
        heading_(departure.direction / problem.length(departure.origin, departure.direction)) {
    adapt();
  }

  double caution() const { return caution_; }
  double turn_of(const Sample& sample) const {
    return problem_.length(sample.solution, sample.tangent - regrid(origin_, heading_, sample.solution));
  }

  std::optional<Sample> sample_at(double distance) {
    std::optional<Sample> sample = solve_at(distance);
    // Where the critical eigenvalue moves slowly, a small error of the grid moves the origin far.
    while (sample && caution_ < most_caution && turn_of(*sample) < largest_turn &&
           origin_shift(*sample, distance) >
               std::max(least_origin_shift, largest_origin_shift * scan_.accuracy)) {
      caution_ *= tightening;
      adapt();
      sample = solve_at(distance);
    }
    if (!sample || turn_of(*sample) > largest_oblique_turn || !verify(problem_, scan_, *sample, {}))
      return std::nullopt;
    sample->arclength = distance;
    return sample;
  }

 private:
  void adapt() {
    const Solution guess = displaced(origin_, first_distance * heading_);
    const double accuracy = scan_.accuracy / caution_;
    grid_ = problem_.adapted(guess, {accuracy, accuracy});
    // A guess does not show all that the branch needs, so it only ever adds cells.
    if (resolution_of(grid_).cells < resolution_of(origin_).cells && caution_ > 1)
      grid_ = regrid(grid_, origin_.model, grid_.steps(), grid_.pace);
  }

  Aim aim_at(double distance) const {
    const Vector heading = regrid(origin_, heading_, grid_);
    return {displaced(regrid(origin_, grid_), distance * heading), heading};
  }
  std::optional<Sample> solve_at(double distance) const {
    return solve_sample(problem_, scan_, aim_at(distance), guide_);
  }

  /// How far the sample's parameter, traced back along a parabola or a line, is from the origin's.
  double origin_shift(const Sample& sample, double distance) const {
    const Aim aim = aim_at(distance);
    const auto share = [&](const Vector& direction) {
      return problem_.parameter_part(aim.guess, direction)[0];
    };
    const double correction = share(coordinates(sample.solution) - coordinates(aim.guess));
    const double bend = distance * share(sample.tangent - aim.heading);
    // A term of fourth order would put the origin at a quarter of the bend.
    return std::abs(correction - std::clamp(correction, std::min(bend / 4, bend), std::max(bend / 4, bend)));
  }

  const Problem& problem_;
  const Scan& scan_;
  Guide guide_;  // without the parent's subspaces, which know nothing of the multiplier at +1
  Solution origin_, grid_;
  Vector heading_;
  double caution_ = 1;
};

/// True if the sample is inside the bounds, with no stop between it and the origin.
bool is_before_targets(const Problem& problem, const Scan& scan, const Solution& origin,
                       const Sample& sample) {
  const Bounds& bounds = problem.free().front();
  const double from = origin.parameters[bounds.parameter], to = sample.best().parameters[bounds.parameter];
  return bounds.contains(to) && bounds.contains(sample.solution.parameters[bounds.parameter]) &&
         std::none_of(scan.stops.begin(), scan.stops.end(),
                      [&](double stop) { return (stop - from) * (stop - to) < 0; });
}

/// True if the sample has the origin's unstable multipliers, and the critical one if it is subcritical.
/// Beside a rotation the critical one is double, and its twin may go either way. A whirl's twin is a pair.
bool books_balance(const Departure& departure, const Sample& sample, Criticality criticality) {
  if (!departure.unstable_count) return true;
  const int surplus = sample.spectrum.unstable_count() - *departure.unstable_count -
                      (criticality == Criticality::subcritical ? 1 : 0);
  const Solution& solution = sample.solution;
  const int twins = !dynamics::Symmetry(*solution.model, solution.parameters).rotates() ? 0
                    : solution.model->unconfined()                                      ? 1
                                                                                        : 2;
  return surplus >= 0 && surplus <= twins;
}

/// True unless the parameter has moved too little for its speed at the sample. A branch that set out the
/// other way, and has folded since, shows that.
bool follows_parabola(const Problem& problem, const Solution& origin, const Sample& sample) {
  const int parameter = problem.free().front().parameter;
  const double value = sample.best().parameters[parameter];
  const double expected = sample.tangent[parameter_place(sample.solution, parameter)] * sample.arclength / 2;
  const double error = error_for_change * sample.grid_error(parameter);
  return !sample.verified || std::copysign(1.0, expected) * (value - origin.parameters[parameter]) + error >
                                 least_share_of_parabola * std::abs(expected);
}

/// True if the critical multiplier nears the circle faster than the fourth power of the distance. Its term of
/// second order then has the other sign, and the branch has folded closer in.
bool has_folded_before(const Sample& near, const Sample& far) {
  const auto critical = [](const Sample& each) { return excess(nearest(each.spectrum.of(Block::own), 1)); };
  const double ratio = critical(near) / critical(far);
  return ratio > 0 && ratio < std::pow(near.arclength / far.arclength, 4);
}

/// True if that way, as far from the origin, lies the mirror image of the sample.
bool leads_to_mirror_image(const Problem& problem, const Scan& scan, const Departure& departure,
                           const Sample& sample, const Guide& guide) {
  const Vector heading = regrid(departure.origin, departure.direction, sample.solution) /
                         problem.length(departure.origin, departure.direction);
  const Solution guess = displaced(regrid(departure.origin, sample.solution), sample.arclength * heading);
  const auto other = solve_sample(problem, scan, {guess, heading}, guide);
  return other && are_mirror_images(sample.solution, other->solution);
}

/// At the tip of a pitchfork, the other branch is the one on which the parameter changes.
Departure departure_from_tip(const Problem& problem, const Located& located, double side) {
  const Solution& tip = located.point.solution;
  const int parameter = problem.free().front().parameter;
  const Solution guess = displaced(tip, side * probe_distance * along_parameter(tip, parameter));
  const auto point = problem.correct(
      guess, {fixing_parameter(guess, parameter, guess.parameters[parameter])},
      {.accuracy = probe_distance * probe_distance, .guide = located.guide, .may_gain_symmetry = true});
  if (!point) throw SolverError("the other branch was not found at " + describe_place(problem, tip));
  return {tip, coordinates(point->solution) - coordinates(tip)};
}

}  // namespace

std::optional<int> other_unstable_count(const Solution& origin, const Spectrum& spectrum, Block block,
                                        Multiplier critical) {
  critical = nearest(spectrum.of(block), critical);
  const int count = spectrum.unstable_count() - (is_outside(critical) ? (is_real(critical) ? 1 : 2) : 0);
  // With a rotation, a parent may count once what its child counts twice.
  if (count > 0 && dynamics::Symmetry(*origin.model, origin.parameters).rotates()) return std::nullopt;
  return count;
}

Birth depart(const Problem& problem, const Scan& scan, const Departure& departure, const Guide& guide,
             bool parent_unstable_above) {
  Ray ray(problem, scan, departure, guide);
  const auto criticality_at = [&](const Sample& sample) {
    return criticality_of(speed_of(problem, sample) > 0, parent_unstable_above);
  };
  const auto birth = [&](std::vector<Sample> samples) {
    const Sample& first = samples.front();
    monitor("a branch starts at {}, {:.2g} from its origin", describe_place(problem, first.solution),
            first.arclength);
    const Criticality criticality = criticality_at(first);
    const double step = 2 * samples.back().arclength;
    return Birth{{.samples = std::move(samples), .step = step, .caution = ray.caution()}, criticality};
  };

  std::optional<Sample> farther, nearest_found;
  int failures = 0;
  bool was_neutral = false;
  for (double distance = first_distance; distance > least_distance && failures < most_failures;
       distance /= 2) {
    auto sample = ray.sample_at(distance);
    failures += static_cast<int>(!sample);
    if (sample && farther) {
      const bool is_oblique = ray.turn_of(*sample) > largest_turn;
      const double bend = problem.length(
          sample->solution, sample->tangent - regrid(farther->solution, farther->tangent, sample->solution));
      const double offset = std::max(std::abs(speed_of(problem, *sample)) * distance,
                                     std::abs(speed_of(problem, *farther)) * distance / 2) /
                            2;
      const bool is_negligible = has_grid(sample->solution) && offset < least_offset_on_grid;
      // A multiplier on the circle shows no side. It may be passing a fold, unless it is there twice.
      if (has_grid(sample->solution) && neutral_count(*sample) > neutral_count(*farther)) {
        if (!std::exchange(was_neutral, true)) continue;
        if (is_negligible && is_before_targets(problem, scan, departure.origin, *farther))
          return birth({std::move(*farther)});
      }
      const bool is_innermost =
          distance < least_asymptotic_distance ||
          (is_negligible && distance < farthest_start_on_grid && !has_folded_before(*sample, *farther));
      const bool near_enough =
          bend < (is_oblique ? largest_oblique_bend : largest_bend) &&
          (is_innermost || scan.watch == Watch::nothing ||
           (is_asymptotic(sample->spectrum, distance, farther->spectrum, farther->arclength) &&
            follows_parabola(problem, departure.origin, *sample) &&
            books_balance(departure, *sample, criticality_at(*sample))));
      if (near_enough && is_before_targets(problem, scan, departure.origin, *sample)) {
        // Along an oblique branch, the distances are no arclengths.
        if (is_oblique || !is_before_targets(problem, scan, departure.origin, *farther))
          return birth({std::move(*sample)});
        return birth({std::move(*sample), std::move(*farther)});
      }
      if (near_enough) nearest_found = sample;
      if (near_enough && distance < least_asymptotic_distance) break;
    }
    farther = std::move(sample);
  }
  if (!nearest_found)
    throw SolverError("no branch was found beside " + describe_place(problem, departure.origin));
  return birth({std::move(*nearest_found)});
}

std::vector<Birth> switch_branch(const BranchProblem& problem, const Scan& scan, const Located& located,
                                 BifurcationType type) {
  std::vector<Birth> births;
  if (located.event.kind == Event::Kind::turn) {
    for (const double side : {1.0, -1.0}) {
      births.push_back(
          depart(problem, scan, departure_from_tip(problem, located, side), located.guide, true));
      births.back().criticality = Criticality::unknown;  // that branch is the parent
    }
    return births;
  }
  auto departure = problem.departure(located, type);
  if (!departure) return births;
  if (scan.watch != Watch::nothing) {
    departure->unstable_count =
        other_unstable_count(located.point.solution, located.point.linearised->spectrum(origin_demand),
                             located.event.crossing.block, located.multiplier);
  }
  const bool unstable_above =
      located.slope * problem.parameter_part(located.point.solution, located.direction)[0] > 0;
  births.push_back(depart(problem, scan, *departure, located.guide, unstable_above));
  if (type != BifurcationType::branch_point) return births;

  const Departure opposite{departure->origin, -departure->direction, departure->unstable_count};
  if (leads_to_mirror_image(problem, scan, opposite, births[0].trace.samples.back(), located.guide))
    return births;
  births.push_back(depart(problem, scan, opposite, located.guide, unstable_above));
  if (births[0].criticality != births[1].criticality)
    births[0].criticality = births[1].criticality = Criticality::transcritical;
  return births;
}

Trace start_from(const Problem& problem, const Scan& scan, const Solution& solution, bool upward) {
  const int parameter = problem.free().front().parameter;
  if (solution.closure.drifts &&
      dynamics::Symmetry(*solution.model, solution.parameters).rotation_broken_by(parameter)) {
    throw InputError("this orbit closes only up to a rotation, which a change of " +
                     solution.model->parameter_names()[parameter] + " destroys");
  }
  // Beside a fold or a Hopf point, a coarser grid may have no solution at this value.
  for (const Solution& guess : {problem.adapted(solution, {scan.accuracy, scan.accuracy}), solution}) {
    const Vector heading = (upward ? 1 : -1) * along_parameter(guess, parameter);
    if (auto sample = compute_sample(problem, scan, {guess, heading, parameter}, {unknown_multiplier}))
      return {{std::move(*sample)}};
  }
  throw SolverError("no branch could be started at " + describe_place(problem, solution));
}

}  // namespace morphorod::continuation
