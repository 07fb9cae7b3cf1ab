#include "dynamics/neighbourhood.hpp"

#include <numbers>

#include "dynamics/differences.hpp"
#include "dynamics/reach.hpp"

namespace morphorod::dynamics {
namespace {

/// Products after which a power iteration has forgotten its start, and as many over which it is measured.
constexpr int power_steps = 4;
/// An unstable eigenvalue near the shift would magnify every change. Beyond this gain the shift is doubled.
constexpr double largest_gain = 4;
constexpr int most_shift_moves = 4;
/// A smaller change of the Jacobian may be the error of a model's own differences.
constexpr double faintest_change = 1e-4;
/// A change that grows by less than this in a move of the search has levelled off.
constexpr double levelled_growth = 1.3;

/// The mean growth in a power iteration, which tends to the spectral radius in any norm.
template <class Map>
double spectral_radius(const Vector& scales, Map map) {
  Vector vector = scales.cwiseProduct(irregular_vector(scales.size(), 0));
  double log_growth = 0;
  for (int step = 0; step < 2 * power_steps; ++step) {
    vector = map(vector);
    const double length = vector.cwiseQuotient(scales).norm();
    if (!(length > 0 && std::isfinite(length))) return length == 0 ? 0 : infinite;
    vector /= length;
    if (step >= power_steps) log_growth += std::log(length);
  }
  return std::exp(log_growth / power_steps);
}

template <class Measure>
double where_defined(Measure measure) {
  try {
    const double value = measure();
    return std::isnan(value) ? infinite : value;
  } catch (const std::exception&) {
    return infinite;
  }
}

Vector residual_of(const Model& model, const Instant& at) {
  Vector residual(at.state.size());
  model.residual(at, entries(residual));
  return residual;
}

}  // namespace

Neighbourhood::Neighbourhood(const Solution& solution)
    : solution_(solution),
      moment_(moments_of(solution, 1).front()),
      scales_(scales_of(solution)),
      shift_(std::numbers::sqrt2 * solution.units.rate),  // irrational, so as to be no eigenvalue
      here_(linearisation_of(solution, Block::own)),
      there_(linearisation_of(solution, Block::own)) {
  for (int move = 0;; ++move, shift_ *= 2) {
    here_->factor(moment_.at(solution.parameters), shift_);
    const double gain = spectral_radius(scales_, [&](const Vector& change) { return response(change); });
    if (gain < largest_gain || move == most_shift_moves) break;
  }
}

double Neighbourhood::nonlinear_reach(const Vector& direction, double start) const {
  const auto change = [&](double distance) {
    return jacobian_change(distance * direction, solution_.parameters);
  };
  // Far away, rounding alone changes a differenced Jacobian. It changes one from wider differences less.
  Solution widened = solution_.at_rest(moment_.state);
  widened.units.fields *= difference_ratio;
  const auto wider = linearisation_of(widened, Block::own);

  double distance = start, before = 0;
  for (int move = 0; move <= search_moves; ++move, distance *= search_factor) {
    const double now = change(distance);
    if (before > faintest_change && now < levelled_growth * before)
      return reach_of(start, [&](double each) { return 2 * change(each) / before; });
    if (now > faintest_change && 2 * change_in(*wider, distance * direction, solution_.parameters) < now)
      break;
    if (now >= 1) return reach_of(distance, change);
    before = now;
  }
  return infinite;
}

double Neighbourhood::drift(ConstView parameters) const {
  return where_defined([&] { return mean_size(solution_, pushed_by(parameters)); });
}

double Neighbourhood::change_by_drift(ConstView parameters) const {
  return where_defined([&] { return jacobian_change(pushed_by(parameters), parameters); });
}

double Neighbourhood::change_in(Linearisation& there, const Vector& displacement,
                                ConstView parameters) const {
  return where_defined([&] {
    there.factor(Moment{moment_.time, moment_.state + displacement, moment_.rate}.at(parameters), shift_);
    return spectral_radius(scales_, [&](const Vector& change) {
      const Vector rate_change = shift_ * change;
      Vector before(change.size()), after(change.size());
      here_->apply(entries(change), entries(rate_change), entries(before));
      there.apply(entries(change), entries(rate_change), entries(after));
      after -= before;
      return solved(after, {});
    });
  });
}

Vector Neighbourhood::pushed_by(ConstView parameters) const {
  const Model& model = *solution_.model;
  return solved(
      residual_of(model, moment_.at(solution_.parameters)) - residual_of(model, moment_.at(parameters)), {});
}

Vector Neighbourhood::solved(const Vector& source, const Vector& rate_offset) const {
  Vector result(scales_.size());
  here_->solve(entries(source), entries(rate_offset), entries(result));
  return result;
}

double slowest_rate(const Solution& solution) {
  const auto jacobian = solution.model->linearisation(Block::own);
  const Moment moment = moments_of(solution, 1).front();
  jacobian->factor(moment.at(solution.parameters), 0);
  const double time = spectral_radius(scales_of(solution), [&](const Vector& change) {
    Vector result(change.size());
    jacobian->solve({}, entries(change), entries(result));
    return result;
  });
  return time > 0 && std::isfinite(time) ? 1 / time : 1;
}

}  // namespace morphorod::dynamics
