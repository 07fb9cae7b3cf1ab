#include "continuation/floquet.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/corrector.hpp"

namespace morphorod::continuation {

Monodromy::Monodromy(Shooting& shooting, Block block, bool rotates)
    : shooting_(shooting), block_(block), scale_(history_scale(shooting, block)) {
  const Orbit& orbit = shooting.orbit();
  const dynamics::OrbitSampler sampler(orbit);
  const auto& symmetry = sampler.symmetry();
  const int length = shooting.history_length();
  if (block == Block::own) add_neutral({sampler.slopes(-length, length + orbit.steps()), 1, true});

  const bool turns_this_block = rotates && symmetry.confined() == (block == Block::transverse);
  // For a rigid rotation the two neutral directions are one.
  if (turns_this_block && !is_rigid(orbit)) {
    add_neutral({rotation_rates(symmetry, sampler.window(-length, length + orbit.steps())),
                 symmetry.keeps_rotation(orbit.closure.reflections) ? 1.0 : -1.0, false});
  }
}

Vector Monodromy::scaled_history(const Neutral& neutral) const {
  return mapped(entries(neutral.path)).head(scale_.size()).cwiseProduct(scale_);
}

void Monodromy::add_neutral(Neutral neutral) {
  Vector direction = scaled_history(neutral);
  for (const Vector& earlier : basis_) direction -= earlier.dot(direction) * earlier;
  basis_.push_back(direction.normalized());
  neutrals_.push_back(std::move(neutral));
}

void Monodromy::map(ConstView input, View output) {
  history_ = mapped(input).cwiseQuotient(scale_);
  shooting_.propagate(block_, entries(history_), {});
  shooting_.next_history(block_, output);
  dynamics::writable(output).array() *= scale_.array();
}

Action Monodromy::projected_map() {
  return [this](ConstView input, View output) {
    map(input, output);
    auto image = dynamics::writable(output);
    for (const Vector& neutral : basis_) image -= neutral.dot(image) * neutral;
  };
}

std::vector<Multiplier> Monodromy::multipliers(const EigenvalueDemand& demand) {
  // A history has more numbers than the equations have multipliers; the rest belong to the formula.
  const std::size_t genuine = shooting_.symmetry().size(block_) - neutrals_.size();
  std::vector<Multiplier> values;
  bool converged = true;
  for (const Eigenpair& pair : outer_eigenpairs(static_cast<int>(scale_.size()), projected_map(), demand)) {
    if (values.size() == genuine) break;
    converged = converged && (values.empty() || pair.residual < 3e-4 * std::max(1.0, std::abs(pair.value)));
    if (converged) converged_above_ = std::abs(pair.value);
    values.push_back(pair.value);
  }
  if (converged && values.size() == genuine) converged_above_ = 0;
  return values;
}

Eigenpair Monodromy::nearest(Multiplier target, double accuracy, const Vector& start) {
  Eigenpair pair =
      nearest_eigenpair(static_cast<int>(scale_.size()), projected_map(), target, accuracy,
                        start.size() == scale_.size() ? Vector(start.cwiseProduct(scale_)) : Vector());
  pair.real.array() /= scale_.array();
  return pair;
}

Vector regrid_history(const Orbit& orbit, Block block, const Vector& history, const Orbit& target) {
  if (orbit.model == target.model || history.size() == 0) return history;
  const dynamics::Symmetry from(*orbit.model, orbit.parameters), to(*target.model, target.parameters);
  const auto whole_from = from.confined() ? orbit.model->unconfined() : orbit.model;
  const auto whole_to = to.confined() ? target.model->unconfined() : target.model;
  std::vector<double> result, whole(whole_to->layout().size());
  for (Eigen::Index first = 0; first < history.size(); first += from.size(block)) {
    whole_to->interpolate(*whole_from, from.embed(block, entries(history.segment(first, from.size(block)))),
                          whole);
    const auto part = to.extract(block, whole);
    result.insert(result.end(), part.begin(), part.end());
  }
  return mapped(result);
}

double Monodromy::trivial_error() {
  const Vector& motion = basis_.front();
  Vector image(motion.size());
  map(entries(motion), entries(image));
  return (image - motion).norm();
}

std::array<Matrix, 2> Monodromy::oscillating_mode(Multiplier multiplier) {
  const Eigenpair pair =
      nearest_eigenpair(static_cast<int>(scale_.size()), projected_map(), multiplier, 1e-7, {});
  const auto path = [&](const Vector& part) {
    history_ = part.cwiseQuotient(scale_);
    return Matrix(shooting_.propagate(block_, entries(history_), {}));
  };
  return {path(pair.real), path(pair.imaginary)};
}

Vector Monodromy::Mode::direction(const Orbit& orbit) const {
  Vector result = along_states(orbit, states);
  result[span_place(orbit)] = log_span;
  if (orbit.closure.drifts) result[angle_place(orbit)] = angle;
  return result;
}

Monodromy::Mode Monodromy::critical_mode(double multiplier) {
  const Eigenpair critical =
      nearest_eigenpair(static_cast<int>(scale_.size()), projected_map(), multiplier, 1e-7, {});
  Vector image(scale_.size());
  map(entries(critical.real), entries(image));
  Mode mode{shooting_.propagate(block_, entries(history_), {})};

  // The projection hid a neutral part of the image. Take it apart, the last direction first.
  Vector hidden = image - critical.value.real() * critical.real;
  const int steps = shooting_.orbit().steps();
  for (std::size_t i = neutrals_.size(); i-- > 0;) {
    const Neutral& neutral = neutrals_[i];
    const Vector history = scaled_history(neutral);
    const double share = basis_[i].dot(hidden) / basis_[i].dot(history);
    hidden -= share * history;
    const auto path = neutral.path.rightCols(steps);
    if (neutral.multiplier != multiplier) {
      mode.states += share / (multiplier - neutral.multiplier) * path;
    } else if (neutral.is_time) {
      mode.log_span = -share / steps;
      mode.states += mode.log_span * path * Vector::LinSpaced(steps, 0, steps - 1).asDiagonal();
    } else {
      mode.angle = share * neutral.multiplier;
    }
  }
  return mode;
}

}  // namespace morphorod::continuation
