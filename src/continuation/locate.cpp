#include "continuation/locate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "continuation/monitor.hpp"
#include "continuation/roots.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

constexpr double best_accuracy = 1e-11;
/// A test function may err by this share of its value, which the next secant step makes good, and otherwise
/// by that.
constexpr double secant_slack = 0.01, close_slack = 1e-4;
/// A steeper test function is allowed no more noise.
constexpr double steepest_slope = 30;
/// Beside a neutral sample the sign may change a little beyond the stretch; this is a share of its length.
constexpr double neutral_overhang = 0.5;
/// So may it beside a sample this close to the circle, on a grid that is not the sample's own.
constexpr double doubtful_excess = 1e-4;
/// Around a singular point, solutions are taken this far apart: the cubic through them errs by about 1e-10,
/// and none is so close that an imperfection of the discrete equations would bend it. A short stretch may
/// hold faster changes, and gets its share.
constexpr double widest_spacing = 8e-3;
constexpr double narrowest_spacing = 2e-4;
constexpr double spacing_share = 0.125;
/// The shares of the tolerance that go to the discretisation, and to each solve.
constexpr double discretisation_share = 0.8;
constexpr double solver_share = 0.1;
/// The period is a by-product, and may err twice as much as the parameter.
constexpr double period_share = 2;
/// Beside the Hopf point of a slender rod, a tangent errs by up to this many times its residual.
constexpr double tangent_amplification = 1e4, least_tangent_residual = 1e-10;
constexpr Demand shown_multipliers{
    .count = 2, .accuracy = 1e-5, .slack = 0.02, .largest_outside = shown_residual, .tracks = true};

/// Solutions on the planes across an arc, with the event's test function.
class Probe {
 public:
  Probe(const Problem& problem, const Arc& arc, const Event& event, Effort effort, const Demand& demand,
        Vector offset)
      : problem_(problem),
        arc_(arc),
        event_(event),
        effort_(std::move(effort)),
        demand_(demand),
        offset_(std::move(offset)) {}

  std::optional<double> operator()(double arclength) {
    const Solution on_arc = arc_.solution(arclength);
    const Constraint plane = problem_.plane(on_arc, arc_.heading(arclength));
    try {
      auto point = problem_.correct(displaced(on_arc, offset_), {plane}, effort_, std::move(linearised_));
      if (!point) return std::nullopt;
      const auto value = test(*point, plane, arclength);
      if (!value) return std::nullopt;
      offset_ = coordinates(point->solution) - coordinates(on_arc);
      linearised_ = std::move(point->linearised);
      effort_.guide.subspaces = linearised_->subspaces();
      recent_.push_back(coordinates(point->solution));
      monitor("    at {:.7f}: test function {:.3e}", arclength, *value);
      return value;
    } catch (const SolverError& error) {
      monitor("    at {:.7f}: {}", arclength, error.what());
      return std::nullopt;
    }
  }

  const Guide& guide() const { return effort_.guide; }
  Multiplier multiplier() const { return {multiplier_.real(), std::abs(multiplier_.imag())}; }
  /// True if the first parameter changed its direction within the last four solutions.
  bool turned() const {
    const Eigen::Index place = parameter_place(arc_.like(), problem_.free().front().parameter);
    const auto last = recent_.end();
    return (last[-1][place] - last[-2][place]) * (last[-3][place] - last[-4][place]) < 0;
  }
  /// False if the last four solutions, which are evenly spaced, do not all lie on one branch.
  bool last_are_smooth() const {
    const auto last = recent_.end();
    return problem_.length(arc_.like(), last[-1] - 3 * last[-2] + 3 * last[-3] - last[-4]) <
           problem_.length(arc_.like(), last[-1] - last[-4]) / 3;
  }
  /// A little way from the last solution, along the tangent there.
  Corrected near_last(double arclength) {
    const Solution last = solution_at(arc_.like(), recent_.back());
    const Constraint plane = problem_.plane(arc_.solution(arclength), arc_.heading(arclength));
    const double gap = plane.value - plane.normal.dot(recent_.back());
    // The arc's own direction is good to a few per cent.
    const double accuracy = std::max(
        least_tangent_residual,
        effort_.accuracy /
            (std::abs(gap) * std::min(tangent_amplification, effort_.guide.amplification(INFINITY))));
    const auto tangent =
        std::abs(gap) > 10 * effort_.accuracy ? linearised_->tangent({plane}, accuracy) : std::nullopt;
    return {tangent ? displaced(last, gap * *tangent) : displaced(arc_.solution(arclength), offset_),
            std::move(linearised_)};
  }
  Corrected between_last(const StraddledRoot& root) {
    Solution solution = solution_at(arc_.like(), root.blend(recent_));
    linearised_.reset();
    auto linearised = problem_.linearise(solution, effort_.guide);
    return {std::move(solution), std::move(linearised)};
  }

 private:
  std::optional<double> test(Corrected& point, const Constraint& plane, double arclength) {
    if (event_.kind == Event::Kind::test) return point.linearised->tests().at(event_.test);
    if (event_.kind == Event::Kind::turn) {
      const auto tangent = point.linearised->tangent({plane}, effort_.accuracy);
      if (!tangent) return std::nullopt;
      const Vector before = problem_.parameter_part(point.solution, arc_.heading(0));
      return problem_.parameter_part(point.solution, *tangent).dot(before.normalized());
    }
    const Crossing& crossing = event_.crossing;
    Demand demand = demand_;
    if (crossing.partner) return test_couple(point, demand);
    if (crossing.rank) {
      demand.count = *crossing.rank + 1;
      demand.all_outside = false;
    }
    const Multipliers values = point.linearised->spectrum(demand, crossing.block).of(crossing.block);
    if (values.empty()) return std::nullopt;
    const double share = arclength / arc_.length();
    if (crossing.rank) multiplier_ = values[std::min<std::size_t>(*crossing.rank, values.size() - 1)];
    // A real multiplier that lingers by the circle takes the rank of a pair that has come inside.
    if (!crossing.rank || (multiplier_.imag() == 0 && crossing.from.imag() != 0 && crossing.to.imag() != 0))
      multiplier_ = nearest(values, (1 - share) * crossing.from + share * crossing.to);
    return excess(multiplier_);
  }

  std::optional<double> test_couple(Corrected& point, Demand demand) {
    const Crossing& crossing = event_.crossing;
    demand.all_outside = false;
    // Another pair may have overtaken the partner.
    for (const int spare : {0, 2}) {
      demand.count = crossing.partner.value().listed + spare;
      const auto couple = couple_beside(point.linearised->spectrum(demand, crossing.block).of(crossing.block),
                                        crossing.sign());
      if (!couple) continue;
      multiplier_ = crossing.is_pair() ? couple->members[0] : crossing.sign();
      return crossing.test_function(*couple);
    }
    return std::nullopt;
  }

  const Problem& problem_;
  const Arc& arc_;
  const Event& event_;
  Effort effort_;
  Demand demand_;
  Vector offset_;  // of the last solution from the arc
  std::unique_ptr<Linearised> linearised_;
  std::vector<Vector> recent_;
  Multiplier multiplier_ = 1;
};

double spacing_on(const Arc& arc) {
  return std::clamp(spacing_share * arc.length(), narrowest_spacing, widest_spacing);
}

/// A transverse disturbance of such a state lies in another plane.
bool lies_in_every_plane(const Solution& state) {
  constexpr double rounding_size = 1e-9;
  const dynamics::Symmetry symmetry(*state.model, state.parameters);
  const auto products = symmetry.reflection_products();
  return products.size() > 1 && std::ranges::all_of(products, [&](unsigned product) {
           Matrix image = state.states;
           symmetry.reflect(product, Block::own, entries(image));
           return mean_size(state, image - state.states) < rounding_size;
         });
}

[[noreturn]] void lose(const Problem& problem, const Solution& near) {
  const int parameter = problem.free().front().parameter;
  throw SolverError(fmt::format("a bifurcation near {} = {:.6g} could not be located",
                                near.model->parameter_names()[parameter], near.parameters[parameter]));
}

/// The search on one grid. `offset` is where the solutions are expected to lie, from the arc. One that fails
/// is repeated `closely`: with no solver error, which a slender rod magnifies, and beyond the ends of the
/// arc.
Located search(const Problem& problem, const Arc& arc, const Event& event, const Guide& guide, Root estimate,
               const Vector& offset, double accuracy, bool straddles, bool closely = false) {
  const double share = closely ? 0 : accuracy * (straddles ? spacing_on(arc) : 1),
               slope = std::abs(estimate.slope);
  const double noise = std::max(best_accuracy, share * std::min(steepest_slope, slope));
  const double slack = straddles || closely || event.crossing.partner ? close_slack : secant_slack;
  Probe probe(problem, arc, event, {std::max(best_accuracy, share * std::min(1.0, slope)), guide},
              {.accuracy = noise, .slack = slack, .largest_outside = slack, .tracks = true}, offset);
  const auto overhang = [&](Multiplier end) {
    const bool in_doubt =
        event.kind == Event::Kind::crossing &&
        (is_neutral(end) || !event.crossing.rank || (closely && std::abs(excess(end)) < doubtful_excess));
    return in_doubt ? std::max(neutral_overhang * arc.length(), widest_spacing) : 0;
  };
  std::optional<Root> root;
  Corrected point;
  bool turns = event.kind == Event::Kind::turn || (event.turns && !straddles);
  if (straddles) {
    const auto straddled = straddled_root(std::ref(probe), estimate.place, spacing_on(arc));
    if (straddled && probe.last_are_smooth()) {
      root = straddled->root;
      turns = turns || probe.turned();
      point = probe.between_last(*straddled);
    }
  } else {
    root = bracketed_root(
        std::ref(probe), estimate,
        {-overhang(event.crossing.from), arc.length() + overhang(event.crossing.to), accuracy, noise});
    if (root) point = probe.near_last(root->place);
  }
  // A zero of another multiplier than the one that crosses would get the wrong name.
  if (event.kind == Event::Kind::crossing && is_real(probe.multiplier()) == event.crossing.is_pair())
    point.linearised.reset();
  if (!point.linearised && !closely && !event.singular)
    return search(problem, arc, event, guide, estimate, offset, accuracy, straddles, true);
  if (!point.linearised) lose(problem, arc.solution(estimate.place));
  Vector direction = arc.heading(root->place);
  direction /= problem.length(point.solution, direction);
  const Multiplier multiplier = probe.multiplier();
  Located located{event,        std::move(point), std::move(direction),
                  root->place,  root->slope,      multiplier / std::abs(multiplier),
                  probe.guide()};
  located.event.turns = turns;
  located.slope_error = root->slope_error;
  return located;
}

}  // namespace

Located locate(const Problem& problem, const Arc& arc, const Event& event, const Guide& guide,
               double accuracy) {
  const double slope = (event.after - event.before) / arc.length();
  const Vector none = Vector::Zero(coordinate_count(arc.like()));
  const Root estimate{-event.before / slope, slope};
  if (!event.singular) {
    // At a fold the multiplier reaches +1, but the plane across the arc keeps the equations as regular as
    // before.
    Guide regular = guide;
    regular.largest_amplification = guide.amplification(INFINITY);
    return search(problem, arc, event, regular, estimate, none, accuracy, false);
  }
  // A solve fails if it comes too close, and the estimate must then serve.
  Root rough = estimate;
  try {
    const Located near = search(problem, arc, event, guide, estimate, none, spacing_on(arc) / 4, false);
    rough = {near.arclength, near.slope};
  } catch (const SolverError& error) {
    monitor("  {}", error.what());
  }
  return search(problem, arc, event, guide, rough, none, accuracy, true);
}

std::vector<Quantity> location_quantities(const Problem& problem, const Solution& solution,
                                          double tolerance) {
  std::vector<Quantity> quantities;
  for (const Bounds& bounds : problem.free()) {
    quantities.push_back(
        {solution.parameters[bounds.parameter],
         discretisation_share * tolerance * parameter_magnitude(solution, bounds.parameter)});
  }
  if (!solution.steady())
    quantities.push_back({solution.period(), period_share * tolerance * solution.period()});
  return quantities;
}

double location_error(const Problem& problem, const Solution& solution, const std::vector<double>& errors,
                      double tolerance) {
  return errors.front() + (1 - discretisation_share) * tolerance *
                              parameter_magnitude(solution, problem.free().front().parameter);
}

Located refine_location(const Problem& problem, const Arc& arc, Located located, double tolerance) {
  const Solution first = first_level(problem, located.point.solution, tolerance);
  const int parameter = problem.free().front().parameter;
  const double accuracy =
      solver_share * tolerance * parameter_magnitude(first, parameter) / parameter_scale(first, parameter);
  const auto search_on = [&](const Solution& grid) {
    const Arc finer = arc.on_grid_of(grid);
    const Vector offset =
        coordinates(regrid(located.point.solution, grid)) - finer.coordinates(located.arclength);
    located.point.linearised.reset();
    located = search(problem, finer, located.event, located.guide,
                     {located.arclength, located.slope, located.slope_error}, offset, accuracy,
                     located.event.singular);
  };
  // The errors of time and space add up. So the cells are refined on the steps before the last, and what the
  // last ones have changed is carried along as a defect.
  Resolution reached = resolution_of(first);
  std::optional<Solution> fewer_steps;
  double arclength_on_fewer = 0;
  Vector defect;
  const auto best = [&] {
    return defect.size() > 0 ? displaced(located.point.solution, defect) : located.point.solution;
  };
  const auto level = [&](Resolution resolution) {
    const Resolution before = std::exchange(reached, resolution);
    if (resolution == before) {
      search_on(first);
    } else if (resolution.steps != before.steps) {
      fewer_steps = located.point.solution;
      arclength_on_fewer = located.arclength;
      defect.resize(0);
      search_on(regrid(*fewer_steps, resolution));
    } else {
      if (fewer_steps) {
        defect = coordinates(regrid(located.point.solution, *fewer_steps)) - coordinates(*fewer_steps);
        located.point.solution = *std::exchange(fewer_steps, std::nullopt);
        located.arclength = arclength_on_fewer;
      }
      const Solution grid =
          regrid(located.point.solution, {resolution.cells, located.point.solution.steps()});
      if (defect.size() > 0) defect = regrid(located.point.solution, defect, grid);
      search_on(grid);
    }
    return location_quantities(problem, best(), tolerance);
  };
  const auto errors = refine(first, level);
  located.point.solution = best();
  located.error = location_error(problem, located.point.solution, errors, tolerance);
  return located;
}

Bifurcation bifurcation_at(const Solution& solution, Spectrum spectrum, Block block, Multiplier critical,
                           BifurcationType type, double error) {
  // The linearisation was a hair away from the critical solution, on either side.
  critical = nearest(spectrum.of(block), critical);
  for (Multiplier& value : spectrum.of(block)) {
    if (value == critical || value == std::conj(critical)) value /= std::abs(value);
  }
  spectrum.converged_above = std::min(spectrum.converged_above, 1 - neutral_band);
  Bifurcation point{
      .type = type, .parameters = solution.parameters, .period = solution.period(), .error = error};
  point.leaves_plane = block == Block::transverse && !(solution.steady() && lies_in_every_plane(solution));
  if (!solution.steady()) {
    point.cycle = cycle_of(solution, spectrum);
    return point;
  }
  point.steady_state = steady_state_of(solution, spectrum);
  if (type == BifurcationType::hopf)
    point.period = 2 * std::numbers::pi / std::abs(eigenvalue_of(critical, solution.units.rate).imag());
  return point;
}

Bifurcation bifurcation_at(const Located& located, BifurcationType type) {
  return bifurcation_at(located.point.solution, located.point.linearised->spectrum(shown_multipliers),
                        located.event.crossing.block, located.multiplier, type, located.error);
}

}  // namespace morphorod::continuation
