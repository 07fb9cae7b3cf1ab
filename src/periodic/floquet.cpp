#include "periodic/floquet.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "morphorod/errors.hpp"
#include "periodic/newton_system.hpp"
#include "periodic/symmetry_defects.hpp"

namespace morphorod::periodic {

using namespace continuation;
using namespace krylov;

namespace {

/// A mode only starts a branch, whose first step is far longer than this.
constexpr double mode_accuracy = 1e-7;
/// Over so few steps, no shift in time grows much.
constexpr int steps_per_projection = Shooting::steps_per_visit;
/// The eigensolver squares the growth of a disturbance, which must not overflow.
constexpr double largest_growth = 1e100;

struct UnboundedGrowth : SolverError {
  UnboundedGrowth() : SolverError("a disturbance grows without bound") {}
};

}  // namespace

Monodromy::Monodromy(Shooting& shooting, Block block, bool rotates, const Subspace* inherited)
    : shooting_(shooting),
      block_(block),
      scale_(history_scale(shooting, block)),
      subspace_{Matrix(scale_.size(), 0)} {
  if (inherited != nullptr) {
    subspace_ = {scale_.asDiagonal() * inherited->vectors, inherited->multipliers};
    amplification_ = inherited->amplification;
  }
  const Solution& orbit = shooting.orbit();
  const dynamics::OrbitSampler sampler(orbit);
  const auto& symmetry = sampler.symmetry();
  const int length = shooting.history_length();
  if (block == Block::own && !orbit.forced)
    neutrals_.push_back({sampler.rates(-length, length + orbit.steps()), 1, true});

  const bool turns_this_block = rotates && symmetry.confined() == (block == Block::transverse);
  // For a rigid rotation the two neutral directions are one.
  if (turns_this_block && !is_rigid(orbit)) {
    neutrals_.push_back({rotation_rates(symmetry, sampler.window(-length, length + orbit.steps())),
                         symmetry.keeps_rotation(orbit.closure.reflections) ? 1.0 : -1.0, false});
  }
  for (int step = 0; step < orbit.steps(); step += steps_per_projection)
    bases_.push_back(neutral_basis(step));
}

Vector Monodromy::scaled_history(const Neutral& neutral, int step) const {
  return mapped(entries(neutral.path.middleCols(step, shooting_.history_length()))).cwiseProduct(scale_);
}

std::vector<Vector> Monodromy::neutral_basis(int step) const {
  std::vector<Vector> basis;
  for (const Neutral& neutral : neutrals_) {
    Vector direction = scaled_history(neutral, step);
    for (const Vector& earlier : basis) direction -= earlier.dot(direction) * earlier;
    basis.push_back(direction.normalized());
  }
  return basis;
}

void Monodromy::map(ConstView input, View output) {
  history_ = mapped(input).cwiseQuotient(scale_);
  shooting_.propagate(block_, entries(history_), {});
  shooting_.next_history(block_, output);
  dynamics::writable(output).array() *= scale_.array();
}

BlockAction Monodromy::projected_map() {
  return [this, unscale = Vector(scale_.cwiseInverse())](Panel& vectors) {
    const auto project = [&](int first, const Shooting::Histories& /*changes*/,
                             Shooting::Histories& histories) {
      const std::size_t next = first / steps_per_projection + 1;
      if (next >= bases_.size()) return;
      for (const Vector& neutral : bases_[next]) {
        const Vector form = neutral.cwiseProduct(scale_);
        dynamics::add_outer_product(neutral.cwiseProduct(unscale),
                                    -dynamics::weighted_rows(entries(form), histories), histories);
      }
    };
    const double size = mapped(entries(vectors)).norm();
    dynamics::scale_rows(unscale, vectors);
    shooting_.advance(block_, vectors, {}, project);
    dynamics::scale_rows(scale_, vectors);
    if (!(mapped(entries(vectors)).norm() <= largest_growth * size)) throw UnboundedGrowth();
    for (const Vector& neutral : bases_.front())
      dynamics::add_outer_product(neutral, -dynamics::weighted_rows(entries(neutral), vectors), vectors);
  };
}

std::vector<Multiplier> Monodromy::multipliers(Demand demand) {
  demand.least_seen_share *= shooting_.gain_of_roughness();
  // A history has more numbers than the equations have multipliers; the rest belong to the formula.
  const std::size_t genuine = shooting_.symmetry().size(block_) - neutrals_.size();
  const auto size = static_cast<int>(scale_.size());
  std::vector<Eigenpair> pairs;
  try {
    if (size <= largest_dense_size) {
      pairs = dense_outer_eigenpairs(size, projected_map(), demand.count);
    } else {
      OuterEigenpairs found = outer_eigenpairs(size, projected_map(), demand, subspace_);
      pairs = std::move(found.pairs);
      subspace_ = std::move(found.subspace);
      // Tracking sees too little of the map to lower it.
      amplification_ = std::max(found.amplification, demand.tracks ? amplification_ : 0);
    }
  } catch (const UnboundedGrowth&) {
    converged_above_ = std::numeric_limits<double>::infinity();
    return {largest_growth};
  }
  std::vector<Multiplier> values;
  bool converged = true;
  for (const Eigenpair& pair : pairs) {
    if (values.size() == genuine) break;
    converged = converged &&
                (values.empty() || pair.residual <= shown_residual * std::max(1.0, std::abs(pair.value)));
    if (converged) converged_above_ = std::abs(pair.value);
    values.push_back(pair.value);
  }
  if (converged && values.size() == genuine) converged_above_ = 0;
  return values;
}

std::shared_ptr<const Subspace> Monodromy::subspace() const {
  return subspace_of(shooting_.orbit(), scale_.cwiseInverse().asDiagonal() * subspace_.vectors,
                     amplification_, subspace_.values);
}

double Monodromy::trivial_error() {
  if (shooting_.orbit().forced) return 0;
  const Vector& motion = bases_.front().front();
  Vector image(motion.size());
  map(entries(motion), entries(image));
  return (image - motion).norm();
}

std::array<Matrix, 2> Monodromy::oscillating_mode(Multiplier multiplier) {
  const Eigenpair pair = nearest_eigenpair(static_cast<int>(scale_.size()), projected_map(), multiplier,
                                           mode_accuracy, subspace_.vectors);
  const auto path = [&](const Vector& part) {
    history_ = part.cwiseQuotient(scale_);
    return Matrix(shooting_.propagate(block_, entries(history_), {}));
  };
  return {path(pair.real), path(pair.imaginary)};
}

Vector Monodromy::Mode::direction(const Solution& orbit) const {
  Vector result = along_states(orbit, states);
  result[span_place(orbit)] = log_span;
  if (orbit.closure.drifts) result[angle_place(orbit)] = angle;
  return result;
}

Monodromy::Mode Monodromy::critical_mode(double multiplier) {
  const Eigenpair critical = nearest_eigenpair(static_cast<int>(scale_.size()), projected_map(), multiplier,
                                               mode_accuracy, subspace_.vectors);
  Vector image(scale_.size());
  map(entries(critical.real), entries(image));
  Mode mode{shooting_.propagate(block_, entries(history_), {})};

  // The projection hid a neutral part of the image. Take it apart, the last direction first.
  Vector hidden = image - critical.value.real() * critical.real;
  const int steps = shooting_.orbit().steps();
  for (std::size_t i = neutrals_.size(); i-- > 0;) {
    const Neutral& neutral = neutrals_[i];
    const Vector history = scaled_history(neutral);
    const double share = bases_.front()[i].dot(hidden) / bases_.front()[i].dot(history);
    hidden -= share * history;
    const auto path = neutral.path.rightCols(steps);
    if (neutral.multiplier != multiplier) {
      mode.states += share / (multiplier - neutral.multiplier) * path;
    } else if (neutral.is_time) {
      const Solution& orbit = shooting_.orbit();
      const dynamics::Clock clock = clock_of(orbit);
      mode.log_span = -share / orbit.span;
      for (int step = 0; step < steps; ++step)
        mode.states.col(step) -= share * clock.phase(step) * path.col(step);
    } else {
      mode.angle = share * neutral.multiplier;
    }
  }
  return mode;
}

}  // namespace morphorod::periodic
