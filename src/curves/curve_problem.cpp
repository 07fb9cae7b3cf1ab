#include "curves/curve_problem.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/monitor.hpp"
#include "continuation/roots.hpp"
#include "curves/lyapunov_coefficient.hpp"
#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"
#include "periodic/cycle_problem.hpp"
#include "periodic/ends.hpp"
#include "periodic/newton_system.hpp"

namespace morphorod::curves {
namespace {

using namespace continuation;
using Critical = Guide::Critical;
using Pair = std::array<Multiplier, 2>;

/// A correction may move this far across the curve, and the critical multiplier this far from its guide.
constexpr double longest_move = 0.1;
constexpr double largest_shift = 0.4;
/// A real multiplier with another this close is not smooth by itself, but their product is.
constexpr double partner_distance = 0.7;
/// The distance for slopes and tangents by differences, and the accuracy of the solves that this needs.
constexpr double difference_step = 1e-3, difference_accuracy = 1e-7;
/// A probe for the slope changes the test function by no more than this.
constexpr double probing_rise = 0.01;
/// The slope is measured anew farther than this from where it last was.
constexpr double same_slope_distance = 5e-3;
/// Around a branch point, as in locate.cpp.
constexpr double spacing = 4e-3;
constexpr double best_accuracy = 1e-11;
constexpr double inside_slack = 0.01;
/// A start is at a bifurcation if a multiplier of its kind is this near the circle.
constexpr double start_excess = 0.05;
constexpr double unknown_multiplier = 100;
/// A curve of cycles this close to a junction has arrived. Nearer, its test function drowns in solver error.
constexpr double junction_distance = 0.025;
/// Beside a Bogdanov-Takens point, cycles slower than this share of the typical rate are too dear to probe.
constexpr double slowest_cycle = 0.03;
constexpr double approach_share = 0.45;
/// The multiplier beside the critical one is awaited for so many products. One of the two is this close to
/// its place.
constexpr int patience_for_partner = 24 * krylov::block_width;
constexpr double largest_miss = 0.05;
constexpr Demand shown_multipliers{.count = 3, .accuracy = 1e-5, .slack = 0.02};

/// Takes the nearest one out of the list.
Multiplier take(Multipliers& values, Multiplier target) {
  const Multiplier found = nearest(values, target);
  if (const auto place = std::find(values.begin(), values.end(), found); place != values.end())
    values.erase(place);
  return found;
}

/// Takes the critical multiplier out of the list, and the other of its pair if it belongs to one.
Pair take_critical(Multipliers& values, const Pair& expected, bool is_pair) {
  const Multiplier first = take(values, expected[0]);
  if (!is_pair) return {first, nearest(values, expected[0])};
  return {first, take(values, is_real(first) ? expected[1] : std::conj(first))};
}

class CurveLinearised final : public Linearised {
 public:
  CurveLinearised(const CurveProblem& problem, Solution solution, std::unique_ptr<Linearised> linearised,
                  Critical found, double growth)
      : on_surface(std::move(linearised)), critical(std::move(found)), problem_(problem), growth_(growth) {
    critical.solution = std::move(solution);
  }

  /// From two points of the curve, since the equations are singular all along a curve of branch points.
  std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double /*accuracy*/) override {
    const Solution& here = critical.solution;
    const Vector& normal = constraints.back().normal;
    const Vector metric = problem_.metric(here);
    const auto direction_of = [&](const Vector& form) -> Vector {
      return (metric.array() > 0).select(form.cwiseQuotient(metric), 0);
    };
    const auto on_the_surface =
        problem_.is_singular(critical)
            ? std::nullopt
            : on_surface->tangent({problem_.plane(here, critical.across), constraints.back()},
                                  difference_step);
    const Vector heading = on_the_surface.value_or(direction_of(normal));
    std::array<Vector, 2> ends;
    std::unique_ptr<Linearised> nearby;
    for (const int side : {0, 1}) {
      const Solution guess =
          displaced(here, (side - 0.5) * difference_step / problem_.length(here, heading) * heading);
      auto point = problem_.correct(guess, {{normal, normal.dot(coordinates(guess))}},
                                    {difference_accuracy, guide({})}, std::move(nearby));
      if (!point) return std::nullopt;
      ends[side] = coordinates(point->solution);
      nearby = std::move(point->linearised);
    }
    Vector direction = (ends[1] - ends[0]) / normal.dot(ends[1] - ends[0]);
    // Each end keeps the phase of its guess. A drift in it would last, and lead past a Hopf point.
    if (!here.steady() && !here.forced) {
      for (const Constraint& phase : periodic::phase_conditions(here, {}))
        direction = perpendicular(problem_, here, direction, direction_of(phase.normal));
    }
    // Along the curve the test function does not change, so this leaves its rise as it is.
    set_across(perpendicular(problem_, here, critical.across, direction), critical.slope);
    return direction;
  }

  Spectrum spectrum(const Demand& demand, std::optional<Block> only) override {
    Demand more = demand;
    if (!only || *only == critical.block) more.count += problem_.has_critical_pair() ? 2 : 1;
    Spectrum result = on_surface->spectrum(more, only);
    if (!result.of(Block::own).empty()) growth_ = std::abs(result.of(Block::own).front());
    Multipliers& values = result.of(critical.block);
    if (values.empty()) return result;
    const Pair found = take_critical(values, critical.multipliers, problem_.has_critical_pair());
    const bool are_partners = is_real(found[0]) ? is_real(found[1]) : found[0] == std::conj(found[1]);
    // Solver error splits a double multiplier by its square root, but leaves the sum.
    if (!problem_.has_critical_pair() && are_partners &&
        distance(found[1], critical.multipliers[0]) < partner_distance) {
      *std::find(values.begin(), values.end(), found[1]) =
          (found[0] + found[1] - critical.multipliers[0]).real();
      std::stable_sort(values.begin(), values.end(),
                       [](Multiplier a, Multiplier b) { return std::abs(a) > std::abs(b); });
    }
    return result;
  }

  std::vector<double> tests() override {
    std::vector<double> values(test_count);
    if (!problem_.has_critical_pair()) return values;
    const Solution& solution = critical.solution;
    // The cosine of the pair's angle; beyond 1 once they are real.
    const auto [first, second] = critical.multipliers;
    const double cosine = (first + second).real() / (2 * std::sqrt(std::abs(first * second)));
    values[pair_is_complex] = 1 - cosine * cosine;
    if (solution.steady()) {
      if (first.imag() > slowest_cycle)
        values[lyapunov_coefficient] = first_lyapunov_coefficient(problem_, critical);
      return values;
    }
    const double over_period = solution.spans_per_period() == 2 ? 2 * cosine * cosine - 1 : cosine;
    if (solution.spans_per_period() == 2) values[half_turn] = cosine;
    values[third_of_turn] = over_period + 0.5;
    values[quarter_turn] = over_period;
    return values;
  }

  Guide guide(const Spectrum& /*spectrum*/) const override {
    return {growth_, std::make_shared<const Critical>(critical), subspaces()};
  }
  Subspaces subspaces() const override { return on_surface->subspaces(); }

  /// `rise` is that of the test function over the whole of `direction`.
  void set_across(const Vector& direction, double rise) {
    const double length = problem_.length(critical.solution, direction);
    critical.across = direction / length;
    critical.slope = rise / length;
  }

  std::unique_ptr<Linearised> on_surface;
  Critical critical;

 private:
  const CurveProblem& problem_;
  double growth_;
};

/// The solutions of the surface that meet one constraint, by their distance across the curve from a guess.
class Transversal {
 public:
  Transversal(const CurveProblem& problem, const Solution& guess, const Constraint& along,
              const Effort& effort, std::unique_ptr<Linearised> nearby)
      : last{guess, std::move(nearby)},
        critical(*effort.guide.critical),
        problem_(problem),
        effort_(effort),
        direction_(regrid(critical.solution, critical.across, guess)),
        constraints_{along, problem.plane(guess, direction_)},
        origin_(constraints_[1].value) {
    is_near_guide = problem.length(guess, coordinates(regrid(critical.solution, guess)) -
                                              coordinates(guess)) < same_slope_distance;
    const double slope = critical.slope != 0 ? std::abs(critical.slope) : difference_step;
    effort_.accuracy =
        std::max(best_accuracy, std::min(effort.accuracy, difference_step / 30) * std::min(1 / slope, slope));
  }

  /// The test function there.
  std::optional<double> operator()(double offset) {
    constraints_[1].value = origin_ + offset;
    auto point = problem_.surface().correct(displaced(last.solution, (offset - offset_) * direction_),
                                            constraints_, effort_, std::move(last.linearised));
    if (!point) return std::nullopt;
    last = std::move(*point);
    offset_ = offset;
    visited.push_back(coordinates(last.solution));
    const bool is_pair = problem_.has_critical_pair();
    Multipliers values = last.linearised
                             ->spectrum({.count = is_pair ? 3 : 2,
                                         .accuracy = effort_.accuracy,
                                         .slack = inside_slack,
                                         .patience = patience_for_partner},
                                        critical.block)
                             .of(critical.block);
    const Multiplier expected = effort_.guide.critical->multipliers[0];
    const Pair found = take_critical(values, critical.multipliers, is_pair);
    monitor("    {:.2e} across the curve: {:.8f}{:+.2e}i beside {:.4f}", offset, found[0].real(),
            found[0].imag(), found[1].real());
    if (!is_pair && !has_partner) has_partner = distance(found[1], expected) < partner_distance;
    const double shift = distance({found[0].real(), std::abs(found[0].imag())}, expected);
    if (shift > largest_shift && !has_partner.value_or(false)) return std::nullopt;
    is_off_circle =
        has_partner.value_or(false) && std::min(shift, distance(found[1], expected)) > largest_miss;
    if (is_pair) {
      critical.multipliers = found[0].imag() < 0 ? Pair{found[1], found[0]} : found;
      return log_modulus(found[0] * found[1]) / 2;
    }
    critical.multipliers[1] = *has_partner ? found[1] : 0;
    return *has_partner ? ((found[0] - expected) * (found[1] - expected)).real() : excess(found[0]);
  }

  double noise() const { return effort_.accuracy; }

  /// The direction across the curve at the last solution, and that solution moved along it to this offset.
  std::optional<Vector> tangent() const {
    return last.linearised->tangent(constraints_, difference_step * difference_step * 10);
  }
  Solution at(double offset, const Vector& tangent) const {
    return displaced(last.solution, (offset - offset_) * tangent);
  }

  Corrected last;
  Critical critical;
  std::optional<bool> has_partner;
  bool is_near_guide = false;
  /// True if neither of two multipliers is critical. Their test function jumps where one is taken for a
  /// third.
  bool is_off_circle = false;
  std::vector<Vector> visited;

 private:
  const CurveProblem& problem_;
  Effort effort_;
  Vector direction_;
  std::vector<Constraint> constraints_;
  double origin_, offset_ = 0;
};

std::optional<double> find_slope(Transversal& line, double& root) {
  const bool had_partner = line.critical.multipliers[1] != 0.0;
  const auto here = line(0);
  if (!here) return std::nullopt;
  const bool same_function = line.has_partner.value_or(had_partner) == had_partner;
  double slope = same_function && line.is_near_guide ? line.critical.slope : 0;
  if (slope == 0) {
    const double expected = same_function && line.critical.slope != 0 ? -*here / line.critical.slope : 0;
    const double shortest = std::min(difference_step, probing_rise / std::abs(line.critical.slope));
    double step = std::copysign(std::clamp(std::abs(expected), shortest, longest_move), expected);
    auto there = line(step);
    if (!there) there = line(step *= difference_step);
    if (!there || *there == *here) return std::nullopt;
    slope = (*there - *here) / step;
  }
  root = -*here / slope;
  return slope;
}

/// Perpendicular unit directions on the surface: its tangents if it has a linearisation, since beside a fold
/// the parameters are poor coordinates.
std::array<Vector, 2> surface_basis(const Problem& problem, const Solution& solution,
                                    Linearised* linearised) {
  const std::array parameters{along_parameter(solution, problem.free()[0].parameter),
                              along_parameter(solution, problem.free()[1].parameter)};
  std::array<Vector, 2> basis = parameters;
  for (int axis = 0; axis < 2 && linearised != nullptr; ++axis) {
    basis[axis] = linearised
                      ->tangent({problem.plane(solution, parameters[1 - axis]),
                                 problem.plane(solution, parameters[axis])},
                                difference_accuracy)
                      .value_or(parameters[axis]);
  }
  basis[1] = perpendicular(problem, solution, basis[1], basis[0]);
  for (Vector& direction : basis) direction /= problem.length(solution, direction);
  return basis;
}

}  // namespace

CurveProblem::CurveProblem(const Problem& surface, BifurcationType type)
    : Problem(surface.free(), {}), surface_(surface), type_(type) {}

std::optional<Corrected> CurveProblem::correct(const Solution& guess,
                                               const std::vector<Constraint>& constraints,
                                               const Effort& effort,
                                               std::unique_ptr<Linearised> nearby) const {
  auto* earlier = dynamic_cast<CurveLinearised*>(nearby.get());
  Transversal line(*this, guess, constraints.front(), effort,
                   earlier != nullptr ? std::move(earlier->on_surface) : nullptr);
  Solution solution;
  Vector across;
  std::optional<Root> root;
  if (is_singular(*effort.guide.critical)) {
    const auto straddled = straddled_root(std::ref(line), 0, spacing);
    if (!straddled) return std::nullopt;
    root = straddled->root;
    solution = solution_at(guess, straddled->blend(line.visited));
    across = (line.visited.end()[-2] - line.visited.end()[-3]) / spacing;
    line.last.linearised = surface_.linearise(solution, effort.guide);
    if (!line.last.linearised) return std::nullopt;
  } else {
    double place = 0;
    const auto slope = find_slope(line, place);
    if (!slope || std::abs(place) > longest_move) return std::nullopt;
    // The other multipliers may change as fast as the critical one.
    const double accuracy = std::max(best_accuracy, effort.accuracy / std::max(1.0, std::abs(*slope)));
    root = std::abs(place) < accuracy && line.visited.size() == 1
               ? Root{place, *slope}
               : bracketed_root(std::ref(line), {place, *slope},
                                {-longest_move, longest_move, accuracy, line.noise(), true});
    const auto tangent = root && !line.is_off_circle ? line.tangent() : std::nullopt;
    if (!tangent) return std::nullopt;
    across = *tangent;
    solution = line.at(root->place, across);
  }
  auto linearised =
      std::make_unique<CurveLinearised>(*this, solution, std::move(line.last.linearised),
                                        std::move(line.critical), effort.guide.largest_multiplier);
  linearised->set_across(across, root->slope);
  return Corrected{std::move(solution), std::move(linearised)};
}

std::unique_ptr<Linearised> CurveProblem::linearise(const Solution& solution, const Guide& guide) const {
  auto on_surface = surface_.linearise(solution, guide);
  if (!on_surface) return nullptr;
  Critical critical = *guide.critical;
  critical.across = regrid(critical.solution, critical.across, solution);
  return std::make_unique<CurveLinearised>(*this, solution, std::move(on_surface), std::move(critical),
                                           guide.largest_multiplier);
}

Solution CurveProblem::adapted(const Solution& solution, Accuracy accuracy) const {
  return surface_.adapted(solution, accuracy);
}

Outlook CurveProblem::outlook(const Trace& trace, bool stuck) const {
  const Sample& last = trace.samples.back();
  if (last.solution.steady()) return {};
  const periodic::Approach approach = periodic::nearest_junction(last);
  if (!approach.head_on || approach.distance > (stuck ? 3 : 1) * junction_distance)
    return {approach_share * approach.distance};
  if (!approach.steady)
    return {0, Ending::junction,
            approach.halves_period ? "ends on a curve of period doublings"
                                   : "ends on a branch of higher symmetry"};
  return {0, Ending::hopf,
          type_ == BifurcationType::fold ? "ends in a Bautin point" : "shrinks into a curve of Hopf points"};
}

Guide CurveProblem::first_guide(const Solution& solution) const {
  const auto linearised = surface_.linearise(solution, {unknown_multiplier});
  if (!linearised) throw SolverError("no curve could be started from this bifurcation");
  const Spectrum spectrum = linearised->spectrum(shown_multipliers);
  Critical critical{solution, Block::own, {}};
  for (const Block block : blocks) {
    for (const Multiplier value : spectrum.of(block)) {
      BifurcationType kind = periodic::type_of(solution, block, value, type_ == BifurcationType::fold);
      if (solution.steady() && kind == BifurcationType::torus) kind = BifurcationType::hopf;
      const bool fits =
          kind == type_ || (solution.steady() && type_ == BifurcationType::pitchfork && is_real(value));
      if (!fits || value.imag() < 0 || std::abs(excess(value)) >= std::abs(excess(critical.multipliers[0])))
        continue;
      critical.block = block;
      critical.multipliers = {value, std::conj(value)};
    }
  }
  if (std::abs(excess(critical.multipliers[0])) > start_excess)
    throw InputError("the start is at no " + name_of(type_));
  if (!has_critical_pair()) critical.multipliers = {critical.multipliers[0].real() > 0 ? 1 : -1, 0};

  const double growth = linearised->guide(spectrum).largest_multiplier;
  const Vector first = along_parameter(solution, free()[0].parameter),
               second = along_parameter(solution, free()[1].parameter);
  if (type_ == BifurcationType::fold) {
    // There a branch in one parameter runs along the critical disturbance, which almost any plane cuts.
    Matrix pattern = Matrix::Zero(solution.states.rows(), solution.steps());
    pattern.col(0) = scales_of(solution).cwiseProduct(dynamics::irregular_vector(pattern.rows(), 0));
    for (const Vector* held : {&second, &first}) {
      if (auto mode =
              linearised->tangent({plane(solution, *held), plane(solution, along_states(solution, pattern))},
                                  difference_accuracy)) {
        critical.across = *mode / length(solution, *mode);
        return {growth, std::make_shared<const Critical>(std::move(critical))};
      }
    }
    throw SolverError("no curve could be started from this fold");
  }
  // Elsewhere the test function's gradient leaves the curve.
  const auto basis = surface_basis(*this, solution, is_singular(critical) ? nullptr : linearised.get());
  Vector gradient = Vector::Zero(first.size());
  for (const int axis : {0, 1}) {
    critical.across = basis[axis];
    Transversal line(*this, solution, plane(solution, basis[1 - axis]),
                     {difference_accuracy, {growth, std::make_shared<const Critical>(critical)}}, {});
    const double step = is_singular(critical) ? spacing : difference_step;
    const auto below = line(-step), above = line(step);
    if (below && above) gradient += (*above - *below) * critical.across;
  }
  if (gradient.isZero(0)) throw SolverError("no curve could be started from this bifurcation");
  critical.across = gradient / length(solution, gradient);
  return {growth, std::make_shared<const Critical>(std::move(critical))};
}

Bifurcation CurveProblem::bifurcation(const Solution& solution, Linearised& linearised, double error) const {
  auto& on_curve = dynamic_cast<CurveLinearised&>(linearised);
  const Critical& critical = on_curve.critical;
  return bifurcation_at(solution, on_curve.on_surface->spectrum(shown_multipliers), critical.block,
                        critical.multipliers[0], type_, error);
}

}  // namespace morphorod::curves
