#include "steady/steady_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "continuation/resolution.hpp"
#include "continuation/subspace.hpp"
#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"
#include "steady/modes.hpp"

namespace morphorod::steady {
namespace {

using namespace continuation;

constexpr int most_iterations = 12;
constexpr double largest_update = 0.3;
/// Newton's method is cheap here, so it goes on until an update leaves only rounding, but asks no more than
/// that.
constexpr double sufficient_update = 1e-6;
constexpr double rounding_update = 1e-10;
/// An update this small that has stopped falling is rounding too.
constexpr double stalled_update = 1e-7;
/// A shift of this share of the typical rate keeps the factors finite right at a fold, and changes no
/// solution.
constexpr double regularising_shift = 1e-10;
/// Besides the unstable ones, if they have been found anyway.
constexpr int least_stable_modes = 6;
/// The filter ranks modes a little differently than their real parts do, so a list by rank takes a pair more.
constexpr int spare_modes = 2;
/// Of the eigensolver. A slack of 0 would stall it among the rod's crowd of eigenvalues.
constexpr double loosest_accuracy = 1e-5, least_slack = 1e-5;
/// With a larger residual, an eigenvalue only guides the step.
constexpr double converged_residual = 1e-5;
/// A reflection keeps a state, or reverses a mode, if it does so to this share.
constexpr double symmetry_share = 1e-4;

bool rotates(const dynamics::Symmetry& symmetry, const std::vector<Bounds>& free) {
  return symmetry.rotates() && std::ranges::none_of(free, [&](const Bounds& each) {
           return symmetry.rotation_broken_by(each.parameter);
         });
}

class SteadyLinearised final : public Linearised {
 public:
  SteadyLinearised(const Solution& state, const std::vector<Bounds>& free, bool own_only = false,
                   Subspaces subspaces = {})
      : state_(state),
        free_(free),
        own_only_(own_only),
        subspaces_(std::move(subspaces)),
        moment_(moments_of(state, 1).front()),
        jacobian_(linearisation_of(state, Block::own)) {
    jacobian_->factor(moment_.at(state_.parameters), regularising_shift * state.units.rate);
    Vector derivative(state.states.rows());
    for (const Bounds& bounds : free) {
      parameter_derivative(state_, moment_.at(state_.parameters), bounds.parameter, entries(derivative));
      const Vector raised = along_parameter(state, bounds.parameter);
      family_.emplace_back(raised + cancelling(parameter_scale(state, bounds.parameter) * derivative));
    }
  }

  std::optional<Vector> update(const std::vector<Constraint>& constraints) const {
    Vector residual(state_.states.rows());
    state_.model->residual(moment_.at(state_.parameters), entries(residual));
    const Vector change = cancelling(residual), reached = coordinates(state_) + change;
    Vector shortfalls(constraints.size());
    for (Eigen::Index i = 0; i < shortfalls.size(); ++i)
      shortfalls[i] = constraints[i].value - constraints[i].normal.dot(reached);
    return within_family(change, constraints, shortfalls);
  }

  std::optional<Vector> tangent(const std::vector<Constraint>& constraints, double /*accuracy*/) override {
    const auto count = static_cast<Eigen::Index>(constraints.size());
    return within_family(Vector::Zero(coordinate_count(state_)), constraints, Vector::Unit(count, count - 1));
  }

  Spectrum spectrum(const Demand& demand, std::optional<Block> only) override {
    Spectrum result;
    const dynamics::Symmetry symmetry(*state_.model, state_.parameters);
    // Turned by a right angle, an axisymmetric state's own modes are its transverse ones, and count once.
    const bool axisymmetric = is_axisymmetric(state_, free_);
    const bool has_transverse = symmetry.confined() && !own_only_ && !axisymmetric;
    for (const Block block : blocks) {
      if (only ? block != *only : block == Block::transverse && !has_transverse) continue;
      const bool holds_turn =
          rotates(symmetry, free_) && !axisymmetric && symmetry.confined() == (block == Block::transverse);
      const int neutral = std::max<int>(holds_turn, state_.model->neutral_modes(state_.parameters, block));
      Demand more = demand;
      more.count += neutral + (demand.all_outside ? 0 : spare_modes);
      more.accuracy = std::min(demand.accuracy, loosest_accuracy);
      more.slack = std::max(demand.slack, least_slack);
      more.least_inside += neutral;
      auto [modes, complete_above, subspace, is_shallow] =
          leading_modes(state_, moment_, block, more, inherited_vectors(subspaces_, block, state_, 1));
      if (modes.empty()) throw SolverError("the steady state has no finite eigenvalue");
      subspaces_[dynamics::index_of(block)] = subspace_of(state_, std::move(subspace));
      drop_neutral_modes(modes, neutral, state_.units.rate);
      Multipliers& values = result.of(block);
      int stable = 0;
      for (const auto& mode : modes) {
        if (stable >= std::max(least_stable_modes, demand.count) && mode.value.imag() >= 0) break;
        values.push_back(multiplier_of(mode.value, state_.units.rate));
        stable += static_cast<int>(!is_outside(values.back()));
        if (values.size() > 1 && (mode.residual > converged_residual || mode.value.real() < complete_above))
          result.converged_above =
              std::max(result.converged_above, std::nextafter(std::abs(values.back()), INFINITY));
      }
    }
    result.converged_above = std::min(result.converged_above, result.largest_modulus());
    return result;
  }

  Subspaces subspaces() const override { return subspaces_; }

 private:
  /// The change of the state that cancels this residual.
  Vector cancelling(const Vector& residual) const {
    Vector change = Vector::Zero(residual.size());
    if (!residual.isZero(0)) jacobian_->solve(entries(residual), {}, entries(change));
    return along_states(state_, -change);
  }

  /// `change`, plus the move within the family that changes the constraints by these amounts. It has at most
  /// two dimensions.
  std::optional<Vector> within_family(Vector change, const std::vector<Constraint>& constraints,
                                      const Vector& amounts) const {
    const auto entry = [&](int row, int column) { return constraints[row].normal.dot(family_[column]); };
    if (family_.size() == 1) change += amounts[0] / entry(0, 0) * family_[0];
    if (family_.size() == 2) {
      // Beside a fold both directions are nearly the critical one, so the smaller loses that part first.
      const int pivot = family_[0].squaredNorm() > family_[1].squaredNorm() ? 0 : 1;
      const int row = std::abs(entry(0, pivot)) > std::abs(entry(1, pivot)) ? 0 : 1;
      const Vector first = family_[pivot] / entry(row, pivot);
      const Vector second = family_[1 - pivot] - entry(row, 1 - pivot) * first;
      const Vector& other = constraints[1 - row].normal;
      change += amounts[row] * first +
                (amounts[1 - row] - amounts[row] * other.dot(first)) / other.dot(second) * second;
    }
    return change.allFinite() ? std::optional(std::move(change)) : std::nullopt;
  }

  Solution state_;
  std::vector<Bounds> free_;
  bool own_only_;
  Subspaces subspaces_;
  dynamics::Moment moment_;
  std::unique_ptr<Linearisation> jacobian_;
  std::vector<Vector> family_;  // how the solution moves with each free parameter
};

Vector critical_mode(const Located& located) {
  return mode_nearest(located.point.solution, located.event.crossing.block, 0).real;
}

/// True if a declared reflection keeps the state and reverses the mode.
bool breaks_reflection(const Solution& state, const Vector& mode) {
  const dynamics::Symmetry symmetry(*state.model, state.parameters);
  const auto products = symmetry.reflection_products();
  return std::any_of(products.begin(), products.end(), [&](unsigned product) {
    Matrix kept = state.states, reversed = mode;
    symmetry.reflect(product, Block::own, entries(kept));
    symmetry.reflect(product, Block::own, entries(reversed));
    return mean_size(state, kept - state.states) < symmetry_share &&
           mean_size(state, reversed + mode) < symmetry_share * mean_size(state, mode);
  });
}

}  // namespace

bool is_axisymmetric(const Solution& state, const std::vector<Bounds>& free) {
  constexpr double rounding_size = 1e-9;
  const dynamics::Symmetry symmetry(*state.model, state.parameters);
  return rotates(symmetry, free) && mapped(symmetry.rotation_rate(entries(state.states))).norm() <
                                        rounding_size * scales_of(state).norm();
}

Solution host_of_critical_mode(const Located& located) {
  const Solution& state = located.point.solution;
  if (located.event.crossing.block == Block::own) return state;
  const auto critical =
      mode_nearest(state, Block::transverse, eigenvalue_of(located.multiplier, state.units.rate));
  const Matrix mode =
      embedded(dynamics::Symmetry(*state.model, state.parameters), Block::transverse, critical.real);
  Solution whole = unconfined_form(state);
  const dynamics::Symmetry symmetry(*whole.model, whole.parameters);
  for (int reflection = 0; reflection < symmetry.reflection_count(); ++reflection) {
    const auto change = [&](const Matrix& states) {
      Matrix image = states;
      symmetry.reflect(1U << reflection, Block::own, entries(image));
      return mean_size(whole, image - states);
    };
    const auto confined = whole.model->confined(reflection);
    if (!confined || change(whole.states) > symmetry_share ||
        change(mode) > symmetry_share * mean_size(whole, mode))
      continue;
    const auto own =
        dynamics::Symmetry(*confined, whole.parameters).extract(Block::own, entries(whole.states));
    return with_new_fields(whole.with(confined, mapped(own)));
  }
  return whole;
}

krylov::Eigenpair mode_nearest(const Solution& state, Block block, std::complex<double> target) {
  auto modes = modes_at(state, moments_of(state, 1).front(), block);
  if (modes.empty()) throw SolverError("the steady state has no finite eigenvalue");
  return std::move(*std::min_element(modes.begin(), modes.end(), [&](const auto& a, const auto& b) {
    return std::abs(a.value - target) < std::abs(b.value - target);
  }));
}

std::optional<Corrected> SteadyProblem::correct(const Solution& guess,
                                                const std::vector<Constraint>& constraints,
                                                const Effort& effort,
                                                std::unique_ptr<Linearised> nearby) const {
  poll(guess);
  const Guide guide{.subspaces = nearby ? nearby->subspaces() : effort.guide.subspaces};
  Solution state = guess;
  double previous = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const auto update = SteadyLinearised(state, free()).update(constraints);
    const double size = update ? length(guess, *update) : previous;
    if (size < stalled_update && 2 * size > previous) return Corrected{state, linearise(state, guide)};
    if (!(size < largest_update) || (iteration > 1 && size >= previous)) break;
    state = displaced(state, *update);
    if (size <= std::clamp(effort.accuracy, rounding_update, sufficient_update))
      return Corrected{state, linearise(state, guide), size * size};
    previous = size;
  }
  return std::nullopt;
}

std::unique_ptr<Linearised> SteadyProblem::linearise(const Solution& solution, const Guide& guide) const {
  return std::make_unique<SteadyLinearised>(solution, free(), own_only_, guide.subspaces);
}

Solution SteadyProblem::adapted(const Solution& solution, Accuracy accuracy) const {
  const double size = std::max(1.0, mean_size(solution, solution.states));
  // The modes need cells too, and the state does not show that; so none are taken away.
  auto model = adapted_model(solution, size, accuracy.space);
  return model->layout().cells < solution.model->layout().cells ? solution
                                                                : regrid(solution, std::move(model), 1, {});
}

BifurcationType SteadyProblem::classify(const Located& located) const {
  if (located.event.kind == Event::Kind::turn) return BifurcationType::branch_point;
  if (located.event.crossing.is_pair()) return BifurcationType::hopf;
  if (located.event.turns) return BifurcationType::fold;
  const bool is_pitchfork = located.event.crossing.block == Block::transverse ||
                            breaks_reflection(located.point.solution, critical_mode(located));
  return is_pitchfork ? BifurcationType::pitchfork : BifurcationType::branch_point;
}

std::optional<Departure> SteadyProblem::departure(const Located& located, BifurcationType type) const {
  if (type == BifurcationType::hopf || type == BifurcationType::fold) return std::nullopt;
  const Solution& state = located.point.solution;
  if (located.event.crossing.block == Block::transverse) {
    const Solution origin = host_of_critical_mode(located);
    return Departure{origin, along_states(origin, mode_nearest(origin, Block::own, 0).real)};
  }
  return Departure{
      state, perpendicular(*this, state, along_states(state, critical_mode(located)), located.direction)};
}

}  // namespace morphorod::steady
