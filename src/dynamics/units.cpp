#include "dynamics/units.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "dynamics/differences.hpp"
#include "dynamics/orbit_sampler.hpp"
#include "dynamics/unfolding.hpp"

namespace morphorod::dynamics {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();
/// Each scale costs some twenty Jacobians, so a cell with more unknowns gives them all one scale.
constexpr int most_separate_fields = 24;
/// Products after which a power iteration has forgotten its start, and as many over which it is measured.
constexpr int power_steps = 4;
/// A search for a scale moves by this factor, at most so many times, and then halves its bracket.
constexpr double search_factor = 16;
constexpr int search_moves = 10;
constexpr int search_halvings = 8;
/// An unstable eigenvalue near the shift would magnify every change. Beyond this gain the shift is doubled.
constexpr double largest_gain = 4;
constexpr int most_shift_moves = 4;
/// Far above the rounding of differences, and below any change that is sought.
constexpr double no_change = 1e-7;
/// A scale below this share of the unknown's size would drown in rounding.
constexpr double least_relative_scale = 1e-6;
/// Scales are measured again, up to so many times, until none has shrunk so much that the differences were
/// poor.
constexpr int most_passes = 6;
constexpr double harmless_shrinking = 30;
/// The equations are also looked at this share of the way across a parameter's interval.
constexpr double probed_share = 0.1;
/// On a curve, a parameter's scale is raised by no more than this factor.
constexpr double largest_cancellation = 1e3;
/// A given orbit counts as at least this large, however weak the nonlinearity.
constexpr double least_amplitude = 0.1;
/// A narrow interval shortens the steps, but only down to this share of the parameter's natural scale.
constexpr double narrowest_interval = 0.01;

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

/// The least distance at which `change` reaches 1, searched from `start`; infinite if it never does.
template <class Change>
double reach_of(double start, Change change) {
  double near = start, far = start;
  if (change(start) < 1) {
    int moves = 0;
    for (; moves < search_moves && change(far *= search_factor) < 1; ++moves) near = far;
    if (moves == search_moves) return infinite;
  } else {
    for (int moves = 0; moves < search_moves && !(change(near /= search_factor) < 1); ++moves) far = near;
  }
  for (int halving = 0; halving < search_halvings; ++halving) {
    const double middle = std::sqrt(near * far);
    (change(middle) < 1 ? near : far) = middle;
  }
  return near;
}

/// The equations at one moment of a solution, and how they change beside it.
class Neighbourhood {
 public:
  explicit Neighbourhood(const Solution& solution)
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

  /// The spectral radius of the Jacobian's relative change, which no change of units alters.
  double jacobian_change(const Vector& displacement, ConstView parameters) const {
    return where_defined([&] {
      there_->factor(Moment{moment_.time, moment_.state + displacement, moment_.rate}.at(parameters), shift_);
      return spectral_radius(scales_, [&](const Vector& change) {
        const Vector rate_change = shift_ * change;
        Vector before(change.size()), after(change.size());
        here_->apply(entries(change), entries(rate_change), entries(before));
        there_->apply(entries(change), entries(rate_change), entries(after));
        after -= before;
        return solved(after, {});
      });
    });
  }

  /// What a displacement of the state has become after a typical time.
  Vector response(const Vector& displacement) const { return solved({}, -shift_ * displacement); }

  /// How far other parameters move the state in a typical time, and how much that changes the Jacobian.
  double drift(ConstView parameters) const {
    return where_defined([&] { return mean_size(solution_, pushed_by(parameters)); });
  }
  double change_by_drift(ConstView parameters) const {
    return where_defined([&] { return jacobian_change(pushed_by(parameters), parameters); });
  }

 private:
  Vector pushed_by(ConstView parameters) const {
    Vector before(scales_.size()), after(scales_.size());
    solution_.model->residual(moment_.at(solution_.parameters), entries(before));
    solution_.model->residual(moment_.at(parameters), entries(after));
    return solved(before - after, {});
  }

  Vector solved(const Vector& source, const Vector& rate_offset) const {
    Vector result(scales_.size());
    here_->solve(entries(source), entries(rate_offset), entries(result));
    return result;
  }

  /// A place that the model refuses, in whatever way, is too far.
  template <class Measure>
  static double where_defined(Measure measure) {
    try {
      const double value = measure();
      return std::isnan(value) ? infinite : value;
    } catch (const std::exception&) {
      return infinite;
    }
  }

  const Solution& solution_;
  Moment moment_;
  Vector scales_;
  double shift_;
  std::unique_ptr<Linearisation> here_, there_;
};

/// The mean of each unknown of a cell over all cells and steps.
Vector field_means(const Solution& solution, const Matrix& states) {
  const int fields = solution.model->layout().unknowns_per_cell;
  return states.reshaped(fields, states.size() / fields).rowwise().mean();
}

Vector field_sizes(const Solution& solution, const Matrix& states) {
  return field_means(solution, states.cwiseAbs2()).cwiseSqrt();
}

Vector field_distances(const Solution& solution) {
  const Vector origin = solution.units.field_origins.replicate(solution.model->layout().cells, 1);
  return field_sizes(solution, solution.states.colwise() - origin);
}

/// The slowest rate of the linearised equations.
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

/// Unknowns that enter linearly have no reach. They take their scales from those that they drive, or else
/// from those that drive them. `coupling` holds the response of each field (row) to each other (column).
void balance(const Matrix& coupling, Vector& scales) {
  const Eigen::Index count = scales.size();
  const Vector reaches = scales;
  for (Eigen::Index pass = 0; pass < count; ++pass) {
    for (Eigen::Index i = 0; i < count; ++i) {
      if (pass > 0 && std::isfinite(scales[i])) continue;
      for (Eigen::Index j = 0; j < count; ++j) {
        if (j != i && coupling(j, i) > 0)
          scales[i] = std::min(scales[i], (pass == 0 ? reaches : scales)[j] / coupling(j, i));
      }
    }
  }
  for (Eigen::Index i = 0; i < count; ++i) {
    if (std::isfinite(scales[i])) continue;
    const double driven =
        scales.array().isFinite().select(scales, 0).cwiseProduct(coupling.row(i).transpose()).maxCoeff();
    if (driven > 0) scales[i] = driven;
  }
}

Vector measured_field_scales(const Solution& solution) {
  const Layout layout = solution.model->layout();
  const Vector& guesses = solution.units.fields;
  const Neighbourhood neighbourhood(solution);
  const auto reach_along = [&](const Vector& direction, double start) {
    const Vector displacement = direction.replicate(layout.cells, 1);
    return reach_of(start, [&](double distance) {
      return neighbourhood.jacobian_change(distance * displacement, solution.parameters);
    });
  };
  const int count = layout.unknowns_per_cell;
  Vector scales(count);
  if (count > most_separate_fields) {
    scales.setConstant(reach_along(Vector::Ones(count), guesses.maxCoeff()));
  } else {
    Matrix coupling(count, count);
    for (int field = 0; field < count; ++field) {
      const Vector unit = Vector::Unit(count, field);
      scales[field] = reach_along(unit, guesses[field]);
      coupling.col(field) = field_sizes(solution, neighbourhood.response(unit.replicate(layout.cells, 1)));
    }
    balance(coupling, scales);
  }
  for (const auto& [first, second] : solution.model->symmetries(solution.parameters).rotation_pairs) {
    if (std::max(first, second) < count)
      scales[first] = scales[second] = std::min(scales[first], scales[second]);
  }
  return scales.cwiseMax(least_relative_scale * field_sizes(solution, solution.states));
}

/// The parameter's change towards its farther bound.
double room_of(const Solution& solution, const Bounds& bounds) {
  const double value = solution.parameters[bounds.parameter];
  return bounds.upper - value > value - bounds.lower ? bounds.upper - value : bounds.lower - value;
}

/// A forced orbit may be at rest, and then moves by rounding alone.
bool moves(const Solution& solution) {
  constexpr double rounding_share = 1e-9;
  return field_distances(solution).maxCoeff() >
         rounding_share * field_sizes(solution, solution.states).maxCoeff();
}

/// Differences for the Jacobian need scales themselves. From a scale that is too large they find a better
/// one; from one that is far too small, only rounding. So an unknown that rests begins with no less than 1.
void guess_fields(Solution& solution) {
  Units& units = solution.units;
  units.field_origins = field_means(solution, solution.states);
  const Vector moved = field_distances(solution), sizes = field_sizes(solution, solution.states);
  const Vector resting = sizes.cwiseMax(1.0);
  units.fields = solution.steady() || !moves(solution)
                     ? resting
                     : (moved.array() > least_relative_scale * moved.maxCoeff()).select(moved, resting);
}

void measure_fields(Solution& solution, const std::vector<Bounds>& free, bool measures_rate) {
  Units& units = solution.units;
  for (int pass = 0; pass < most_passes; ++pass) {
    if (measures_rate) units.rate = slowest_rate(solution);
    Vector scales = measured_field_scales(solution);
    // The equations may be linear where the branch begins.
    for (const Bounds& bounds : free) {
      Solution farther = solution;
      farther.parameters[bounds.parameter] += probed_share * room_of(solution, bounds);
      try {
        scales = scales.cwiseMin(measured_field_scales(farther));
      } catch (const std::exception&) {
        continue;  // the branch may end before it gets there
      }
    }
    scales = scales.array().isFinite().select(scales, units.fields);
    const double shrinking = units.fields.cwiseQuotient(scales).maxCoeff();
    units.fields = scales;
    if (shrinking < harmless_shrinking) break;
  }
  if (const double size = amplitude(solution); size > 0 && size < least_amplitude && moves(solution)) {
    units.fields = (units.fields * size / least_amplitude)
                       .cwiseMax(least_relative_scale * field_sizes(solution, solution.states));
  }
  widen_units(solution);
}

/// The model is asked only for values within the bounds, and its change is taken to be linear beyond them.
double measured_parameter_scale(const Solution& solution, const Bounds& bounds) {
  const Neighbourhood neighbourhood(solution);
  const double room = room_of(solution, bounds);
  const auto change = [&](double distance) {
    auto moved = solution.parameters;
    moved[bounds.parameter] += std::copysign(distance, room);
    return std::max(neighbourhood.jacobian_change(Vector::Zero(solution.states.rows()), moved),
                    neighbourhood.drift(moved));
  };
  const double whole = change(std::abs(room));
  if (whole >= 1) return reach_of(std::abs(room), change);
  const double width = bounds.upper - bounds.lower;
  return whole > no_change ? std::max(width, narrowest_interval * std::abs(room) / whole) : width;
}

bool states_parameter_scales(const Solution& solution) {
  const Model& model = *solution.model;
  for (int i = 0; i < static_cast<int>(solution.parameters.size()); ++i) {
    if (model.parameter_scale(solution.parameters, i) != model.Model::parameter_scale(solution.parameters, i))
      return true;
  }
  return false;
}

}  // namespace

Solution with_units(Solution solution, const std::vector<Bounds>& free, double rate) {
  solution = unfolded(std::move(solution), free);
  Units& units = solution.units = {};
  const bool weighs_itself = !weights_of(solution).isOnes(0);
  if (!weighs_itself) guess_fields(solution);
  const bool measures_rate = rate == 0 && solution.steady();
  if (!measures_rate) units.rate = rate > 0 ? rate : 2 * std::numbers::pi / solution.period();
  if (!weighs_itself) measure_fields(solution, free, measures_rate);
  if (weighs_itself && measures_rate) units.rate = slowest_rate(solution);
  if (free.empty() || states_parameter_scales(solution)) return solution;
  Vector scales = Vector::Zero(static_cast<Eigen::Index>(solution.parameters.size()));
  for (const Bounds& bounds : free) scales[bounds.parameter] = measured_parameter_scale(solution, bounds);
  units.parameters = scales;
  units.parameter_origins = mapped(solution.parameters);
  return solution;
}

double driven_rate(Solution state, const Bounds& bounds, double start) {
  state.units = {};
  if (weights_of(state).isOnes(0)) guess_fields(state);
  auto moved = state.parameters;
  moved[bounds.parameter] += probed_share * room_of(state, bounds);
  return 1 / reach_of(1 / start, [&](double time) {
           state.units.rate = 1 / time;
           return Neighbourhood(state).change_by_drift(moved);
         });
}

Solution with_new_fields(Solution solution) {
  const Units old = solution.units;
  solution = with_units(std::move(solution), {}, old.rate);
  solution.units.parameters = old.parameters;
  solution.units.parameter_origins = old.parameter_origins;
  return solution;
}

Solution unconfined_form(const Solution& solution) {
  const Symmetry symmetry(*solution.model, solution.parameters);
  return with_new_fields(
      solution.with(solution.model->unconfined(), embedded(symmetry, Block::own, solution.states)));
}

Solution with_curve_units(Solution solution, const std::vector<Bounds>& free) {
  Vector& scales = solution.units.parameters;
  for (const Bounds& bounds : free) {
    if (scales.size() == 0) break;
    const double scale = scales[bounds.parameter];
    scales[bounds.parameter] =
        std::clamp(probed_share * (bounds.upper - bounds.lower), scale, largest_cancellation * scale);
  }
  return solution;
}

void widen_units(Solution& solution) {
  Vector& scales = solution.units.fields;
  if (scales.size() > 0) scales = scales.cwiseMax(field_distances(solution));
}

}  // namespace morphorod::dynamics
