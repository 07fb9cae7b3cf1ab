#include "continuation/symmetry_defects.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <optional>

#include "continuation/resolution.hpp"

namespace morphorod::continuation {
namespace {

using dynamics::Symmetry;

/// A defect below this share of the amplitude is solver error.
constexpr double negligible_share = 1e-4;

Matrix reflected(const Symmetry& symmetry, unsigned reflections, Matrix states) {
  for (Eigen::Index i = 0; i < states.cols(); ++i)
    symmetry.reflect(reflections, Block::own, entries(states.col(i)));
  return states;
}

/// True if the motion is a rigid rotation to within this share of its speed.
bool rotates_rigidly(const Orbit& orbit, double share) {
  const dynamics::OrbitSampler sampler(orbit);
  const Matrix slopes = sampler.slopes(0, orbit.steps());
  const Matrix turning = rotation_rates(sampler.symmetry(), states_of(orbit));
  const double speed = slopes.cwiseProduct(turning).sum() / turning.squaredNorm();
  return (slopes - speed * turning).norm() < share * slopes.norm();
}

Orbit rotated(Orbit orbit, double angle) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const std::size_t size = orbit.model->layout().size();
  for (int step = 0; step < orbit.steps(); ++step)
    symmetry.rotate(angle, View(orbit.states).subspan(step * size, size));
  return orbit;
}

/// The orbit turned so that one of its defects, a sinusoid in twice the angle when squared, is least.
Orbit best_turned(const Orbit& orbit, std::size_t defect) {
  const auto size = [&](double angle) {
    return symmetry_defects(rotated(orbit, angle))[defect].part.squaredNorm();
  };
  const double straight = size(0);
  const double across = size(std::numbers::pi / 2);
  const double diagonal = size(std::numbers::pi / 4) - (straight + across) / 2;
  return rotated(orbit, std::atan2(-diagonal, (across - straight) / 2) / 2);
}

std::optional<Orbit> confined_form(const Orbit& orbit, unsigned reflection) {
  Orbit result{orbit.model->confined(std::countr_zero(reflection)),
               orbit.parameters,
               {},
               orbit.span,
               {orbit.closure.reflections & ~reflection}};
  if (!result.model) return std::nullopt;
  const Symmetry symmetry(*result.model, result.parameters);
  for (int step = 0; step < orbit.steps(); ++step) {
    const auto part = symmetry.extract(Block::own, orbit.state(step));
    result.states.insert(result.states.end(), part.begin(), part.end());
  }
  return result;
}

/// The orbit over the first of `parts` equal parts of its span.
Orbit shortened(const Orbit& orbit, int parts, unsigned reflections) {
  const int steps = 2 * ((orbit.steps() + 2 * parts - 1) / (2 * parts));
  Orbit result = regrid(orbit, {orbit.model->layout().cells, steps * parts});
  result.states.resize(result.states.size() / parts);
  result.span /= parts;
  result.closure = {reflections};
  return result;
}

std::optional<Orbit> simpler_form(const Orbit& orbit) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const double negligible = negligible_share * amplitude(orbit);
  const bool plain = orbit.closure.reflections == 0 && !orbit.closure.drifts;
  for (const int parts : {3, 5, 7}) {
    if (!plain) break;
    const Vector gap =
        dynamics::OrbitSampler(orbit).state(1.0 * orbit.steps() / parts) - states_of(orbit).col(0);
    if (mean_size(*orbit.model, gap) < negligible) return shortened(orbit, parts, 0);
  }
  const auto defects = symmetry_defects(orbit);
  for (std::size_t i = 0; i < defects.size(); ++i) {
    const Defect& defect = defects[i];
    if (defect.kind == Defect::Kind::steady) continue;
    const bool turn =
        plain && symmetry.rotates() && !symmetry.confined() && !symmetry.keeps_rotation(defect.reflections);
    const Orbit candidate = turn ? best_turned(orbit, i) : orbit;
    if (mean_size(*orbit.model, turn ? symmetry_defects(candidate)[i].part : defect.part) > negligible)
      continue;
    if (defect.kind == Defect::Kind::half_span) return shortened(candidate, 2, defect.reflections);
    if (auto confined = confined_form(candidate, defect.reflections)) return confined;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Defect> symmetry_defects(const Orbit& orbit) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const auto states = states_of(orbit);
  std::vector<Defect> defects{{Defect::Kind::steady, 0, oscillation(orbit)}};
  if (orbit.closure.drifts) {
    // Seen from the frame that turns with it, a rigid rotation is steady.
    Matrix seen = states;
    for (int step = 0; step < orbit.steps(); ++step)
      symmetry.rotate(-orbit.closure.angle * step / orbit.steps(), entries(seen.col(step)));
    defects.push_back({Defect::Kind::rigid, 0, seen.colwise() - Vector(seen.rowwise().mean())});
    return defects;
  }
  // The last reflection first, so that a round rod's plane is x-z.
  for (int r = symmetry.confined() ? 0 : symmetry.reflection_count(); r-- > 0;) {
    defects.push_back({Defect::Kind::mirror, 1U << r, (states - reflected(symmetry, 1U << r, states)) / 2});
  }
  if (orbit.closure.reflections == 0 && orbit.steps() % 2 == 0) {
    const int half = orbit.steps() / 2;
    for (const unsigned product : symmetry.reflection_products()) {
      defects.push_back({Defect::Kind::half_span, product,
                         (states.rightCols(half) - reflected(symmetry, product, states.leftCols(half))) / 2});
    }
  }
  return defects;
}

bool gained_symmetry(const Orbit& before, const Orbit& after) {
  const auto had = symmetry_defects(before);
  const auto has = symmetry_defects(after);
  const double clear = 5 * negligible_share * amplitude(before);
  for (std::size_t i = 0; i < had.size(); ++i) {
    const double size = mean_size(*before.model, had[i].part);
    if (size > clear && mean_size(*after.model, has[i].part) < size / 4) return true;
  }
  return false;
}

Orbit simplest_form(Orbit orbit) {
  if (orbit.closure.drifts) {
    const double turn = std::remainder(orbit.closure.angle, 2 * std::numbers::pi);
    if (std::abs(turn) > negligible_share) return orbit;
    orbit.closure = {orbit.closure.reflections};
  }
  while (auto simpler = simpler_form(orbit)) orbit = std::move(*simpler);
  return with_needed_drift(std::move(orbit), 1e-3);
}

Orbit with_needed_drift(Orbit orbit, double rigid_share) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  if (!is_rigid(orbit) || rotates_rigidly(orbit, rigid_share)) return orbit;
  orbit.closure.drifts = true;
  // Two reflections may amount to half a turn.
  Vector turned = states_of(orbit).col(0);
  symmetry.rotate(std::numbers::pi, entries(turned));
  if (orbit.closure.reflections != 0 &&
      turned.isApprox(reflected(symmetry, orbit.closure.reflections, states_of(orbit).col(0)))) {
    orbit.closure = {0, true, orbit.closure.angle + std::numbers::pi};
  }
  return orbit;
}

}  // namespace morphorod::continuation
