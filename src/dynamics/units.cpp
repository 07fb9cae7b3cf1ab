#include "dynamics/units.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "dynamics/neighbourhood.hpp"
#include "dynamics/reach.hpp"
#include "dynamics/unfolding.hpp"

namespace morphorod::dynamics {
namespace {

/// Each scale costs some twenty Jacobians, so a cell with more unknowns gives them all one scale.
constexpr int most_separate_fields = 24;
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
/// And at these, where the state may be far from steady, so that only a scale this many times smaller counts.
constexpr std::array far_shares{0.35, 0.65, 0.9};
constexpr double gross_misjudgement = 1e3;
/// On a curve, a parameter's scale is raised by no more than this factor.
constexpr double largest_cancellation = 1e3;
/// A given orbit counts as at least this large, however weak the nonlinearity.
constexpr double least_amplitude = 0.1;
/// A narrow interval shortens the steps, but only down to this share of the parameter's natural scale.
constexpr double narrowest_interval = 0.01;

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
    return neighbourhood.nonlinear_reach(direction.replicate(layout.cells, 1), start);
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

/// The equations may be linear where the branch begins, and for some way beyond.
Vector field_scales_within(const Solution& solution, const std::vector<Bounds>& free) {
  Vector scales = measured_field_scales(solution);
  const auto probe = [&](const Bounds& bounds, double share, double least_shrinking) {
    Solution farther = solution;
    farther.parameters[bounds.parameter] += share * room_of(solution, bounds);
    try {
      const Vector there = measured_field_scales(farther);
      scales = (least_shrinking * there.array() < scales.array()).select(there, scales);
    } catch (const std::exception&) {
      return;  // the branch may end before it gets there
    }
  };
  for (const Bounds& bounds : free) {
    probe(bounds, probed_share, 1);
    for (const double share : far_shares) probe(bounds, share, gross_misjudgement);
  }
  return scales;
}

void measure_fields(Solution& solution, const std::vector<Bounds>& free, bool measures_rate) {
  Units& units = solution.units;
  for (int pass = 0; pass < most_passes; ++pass) {
    if (measures_rate) units.rate = slowest_rate(solution);
    Vector scales = field_scales_within(solution, free);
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
