#include "dynamics/differences.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

#include "dynamics/dense_linearisation.hpp"
#include "dynamics/orbit_sampler.hpp"

namespace morphorod::dynamics {
namespace {

constexpr int checked_moments = 3;
/// Entries that vanish on the solution itself, as many do at rest, show this far from it.
constexpr double displacement = 0.03;
/// Relative to its row. A Jacobian from a user's own differences passes; a forgotten term does not.
constexpr double allowed_disagreement = 1e-4;
/// A disagreement must exceed the uncertainty of the differences by this factor.
constexpr double safety = 30;
/// If slopes over a step and twice that differ by this share, the fourth order leaves about its square.
constexpr double largest_bend = 1e-3;
/// Two slopes that agree to this share have settled.
constexpr double settled_share = largest_bend * largest_bend;
/// Enough for a scale that is misjudged by 16 orders of magnitude.
constexpr int most_shortenings = 12;

/// The slopes of the residual over a step, and over twice that.
struct Secants {
  Secants(const Model& model, const Instant& at, const Vector& change, const Vector& rate_change,
          double step) {
    Vector state = mapped(at.state), rate = mapped(at.rate), below(state.size());
    const auto evaluate = [&](double share, Vector& residual) {
      if (change.size() > 0) state = mapped(at.state) + share * change;
      if (rate_change.size() > 0) rate = mapped(at.rate) + share * rate_change;
      model.residual({at.time, entries(state), entries(rate), at.parameters}, entries(residual));
    };
    const auto secant = [&](double distance) {
      Vector above(state.size());
      evaluate(distance, above);
      evaluate(-distance, below);
      above = (above - below) / (2 * distance);
      return above;
    };
    near = secant(step);
    far = secant(2 * step);
  }

  Vector slope() const { return (4 * near - far) / 3; }
  /// False in a row that bends within the step, or is not finite.
  auto is_straight() const { return (far - near).array().abs() <= largest_bend * near.array().abs(); }

  Vector near, far;
};

/// One block of a linearisation beside the differences of the residual, at one moment.
class Comparison {
 public:
  Comparison(const Solution& solution, Block block, const Moment& moment)
      : solution_(solution),
        block_(block),
        symmetry_(*solution.model, solution.parameters),
        jacobian_(linearisation_of(solution, block)),
        scales_((solution.model->layout().cells * weights_of(solution, block)).cwiseSqrt().cwiseInverse()),
        whole_(block == Block::own ? solution.model : solution.model->unconfined()),
        moment_{moment.time, in_whole(Block::own, moment.state), in_whole(Block::own, moment.rate)} {
    jacobian_->factor(moment.at(solution.parameters), solution.units.rate);
  }

  /// Two irregular directions see any wrong entry; only then are the columns tried one by one.
  void check(unsigned seed) const {
    const Eigen::Index size = scales_.size();
    const Vector none = Vector::Zero(size), rate_scales = solution_.units.rate * scales_;
    const Vector change = scales_.cwiseProduct(irregular_vector(size, seed));
    const Vector rate_change = rate_scales.cwiseProduct(irregular_vector(size, seed + 1));
    const Vector row_sizes = applied(change, none).cwiseAbs() + applied(none, rate_change).cwiseAbs() +
                             applied(scales_, none).cwiseAbs();
    if (wrong_row(change, rate_change, row_sizes) < 0) return;
    for (Eigen::Index column = 0; column < 2 * size; ++column) {
      const bool by_rate = column >= size;
      const double scale = (by_rate ? rate_scales : scales_)[column % size];
      const Vector unit = scale * Vector::Unit(size, column % size);
      const Vector &first = by_rate ? none : unit, &second = by_rate ? unit : none;
      const Eigen::Index row = wrong_row(first, second, row_sizes);
      if (row < 0) continue;
      throw JacobianError(fmt::format(
          "the {}Jacobian is wrong in row {}, column {}{} (counted from 0): it makes dF/d{} {:.6g}, but "
          "differences give {:.6g}. For an Ode, F = dx/dt - f",
          block_ == Block::own ? "" : "transverse ", row, column % size, by_rate ? " of the rate" : "",
          by_rate ? "(dx/dt)" : "x", applied(first, second)[row] / scale + 0.0,
          differenced(first, second, usual_difference_step)[row] / scale + 0.0));
    }
  }

 private:
  Vector in_whole(Block block, const Vector& part) const {
    return block_ == Block::own ? part : Vector(mapped(symmetry_.embed(block, entries(part))));
  }

  Vector applied(const Vector& change, const Vector& rate_change) const {
    Vector result(change.size());
    jacobian_->apply(entries(change), entries(rate_change), entries(result));
    return result;
  }

  Vector differenced(const Vector& change, const Vector& rate_change, double step) const {
    const Vector slope = residual_slope(*whole_, moment_.at(solution_.parameters), in_whole(block_, change),
                                        in_whole(block_, rate_change), step);
    return block_ == Block::own ? slope : Vector(mapped(symmetry_.extract(block_, entries(slope))));
  }

  /// The first row that disagrees, or -1. Differences that are not finite, or not settled, prove nothing.
  Eigen::Index wrong_row(const Vector& change, const Vector& rate_change, const Vector& row_sizes) const {
    const Vector expected = differenced(change, rate_change, usual_difference_step);
    const Vector disagreement = (applied(change, rate_change) - expected).cwiseAbs();
    const Vector allowed = allowed_disagreement * (row_sizes + expected.cwiseAbs());
    if (!(disagreement.array() > allowed.array()).any()) return -1;
    const Vector uncertainty =
        (differenced(change, rate_change, usual_difference_step / safety) - expected).cwiseAbs();
    for (Eigen::Index row = 0; row < expected.size(); ++row) {
      if (disagreement[row] > allowed[row] + safety * uncertainty[row]) return row;
    }
    return -1;
  }

  const Solution& solution_;
  Block block_;
  Symmetry symmetry_;
  std::unique_ptr<Linearisation> jacobian_;
  Vector scales_;
  std::shared_ptr<const Model> whole_;
  Moment moment_;
};

}  // namespace

Vector residual_slope(const Model& model, const Instant& at, const Vector& change, const Vector& rate_change,
                      double step) {
  return Secants(model, at, change, rate_change, step).slope();
}

Vector settled_slope(const Model& model, const Instant& at, const Vector& change) {
  double step = usual_difference_step;
  const Secants usual(model, at, change, {}, step);
  Vector best = usual.slope();
  if (usual.is_straight().all() && best.allFinite()) return best;
  // A row that never settles holds only rounding, or has no slope.
  Eigen::Array<bool, Eigen::Dynamic, 1> open = !(usual.is_straight() && best.array().isFinite());
  Vector longer = best;
  for (int shortening = 0; shortening < most_shortenings && open.any(); ++shortening) {
    Vector shorter = residual_slope(model, at, change, {}, step /= difference_ratio);
    const auto settled = (shorter - longer).array().abs() < settled_share * shorter.array().abs();
    if ((open && settled).any() || !best.allFinite()) best = longer;
    open = open && !settled;
    longer = std::move(shorter);
  }
  return best;
}

std::unique_ptr<Linearisation> linearisation_of(const Solution& solution, Block block) {
  auto linearisation = solution.model->linearisation(block);
  if (auto* dense = dynamic_cast<DenseLinearisation*>(linearisation.get()))
    dense->set_scales(scales_of(solution), solution.units.rate);
  return linearisation;
}

Vector irregular_vector(Eigen::Index size, unsigned seed) {
  std::minstd_rand generator(seed + 1);
  generator.discard(2);  // the first numbers from a small seed are small
  Vector result(size);
  for (double& entry : result) {
    const double share = static_cast<double>(generator()) / std::minstd_rand::max() - 0.5;
    entry = share + std::copysign(0.5, share);
  }
  return result;
}

void check_jacobian(const Solution& solution) {
  const bool confined = Symmetry(*solution.model, solution.parameters).confined();
  const Vector scales = scales_of(solution);
  const auto moments = moments_of(solution, checked_moments);
  for (unsigned trial = 0; trial < checked_moments; ++trial) {
    Moment moment = moments[trial % moments.size()];
    moment.state += displacement * scales.cwiseProduct(irregular_vector(scales.size(), 3 * trial));
    try {
      Comparison(solution, Block::own, moment).check(3 * trial + 1);
      if (confined) Comparison(solution, Block::transverse, moment).check(3 * trial + 1);
    } catch (const SolverError&) {
      continue;  // the model is not defined there
    }
  }
}

}  // namespace morphorod::dynamics
