#include "periodic/symmetry_defects.hpp"

#include <bit>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include "dynamics/forcing.hpp"
#include "dynamics/unfolding.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;
using dynamics::Symmetry;

/// A defect below this share of the amplitude is solver error.
constexpr double negligible_share = 1e-4;
/// A defect this many times as large is surely none, and is lost if it falls by that factor.
constexpr double clear_factor = 5, lost_factor = 4;
/// Relative to the speed, the errors of a converged orbit and of a rough guess.
constexpr double converged_rigidity = 1e-3, rough_rigidity = 0.03;

Matrix reflected(const Symmetry& symmetry, unsigned reflections, Matrix states) {
  for (Eigen::Index i = 0; i < states.cols(); ++i)
    symmetry.reflect(reflections, Block::own, entries(states.col(i)));
  return states;
}

/// The angular speed of the rigid rotation that is nearest to a motion, and the share of the motion that it
/// leaves.
struct Spin {
  double speed, remainder;
};

Spin spin_of(const Solution& orbit) {
  const dynamics::OrbitSampler sampler(orbit);
  const Matrix slopes = sampler.rates(0, orbit.steps());
  const Matrix turning = rotation_rates(sampler.symmetry(), orbit.states);
  const double speed = slopes.cwiseProduct(turning).sum() / turning.squaredNorm();
  return {speed, (slopes - speed * turning).norm() / slopes.norm()};
}

/// What moves in the frame that turns with a drifting orbit, where a rigid rotation is steady.
Matrix modulation(const Solution& orbit) {
  // The closure knows the angle only up to whole turns.
  const double spun = spin_of(orbit).speed * orbit.span;
  const double angle = spun + std::remainder(orbit.closure.angle - spun, 2 * std::numbers::pi);
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const dynamics::Clock clock = clock_of(orbit);
  Matrix seen = orbit.states;
  for (int step = 0; step < orbit.steps(); ++step)
    symmetry.rotate(-angle * clock.phase(step), entries(seen.col(step)));
  return seen.colwise() - Vector(seen.rowwise().mean());
}

Solution rotated(Solution orbit, double angle) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  for (int step = 0; step < orbit.steps(); ++step) symmetry.rotate(angle, entries(orbit.states.col(step)));
  return orbit;
}

/// The angle at which a defect of the turned orbit, a sinusoid in twice the angle when squared, is least.
double best_angle(const Solution& orbit, const std::function<Matrix(const Solution&)>& defect) {
  const auto size = [&](double angle) { return defect(rotated(orbit, angle)).squaredNorm(); };
  const double straight = size(0);
  const double across = size(std::numbers::pi / 2);
  const double diagonal = size(std::numbers::pi / 4) - (straight + across) / 2;
  return std::atan2(-diagonal, (across - straight) / 2) / 2;
}

Solution best_turned(const Solution& orbit, std::size_t defect) {
  return rotated(
      orbit, best_angle(orbit, [&](const Solution& each) { return symmetry_defects(each)[defect].part; }));
}

Matrix part_off_plane(const Solution& orbit, unsigned reflection) {
  return (orbit.states - reflected(Symmetry(*orbit.model, orbit.parameters), reflection, orbit.states)) / 2;
}

/// The same for the best of all the planes that a rotation makes of that one.
Matrix part_off_nearest_plane(const Solution& orbit, unsigned reflection) {
  const auto part = [&](const Solution& each) { return part_off_plane(each, reflection); };
  const double angle = best_angle(orbit, part);
  return rotated(orbit.with(orbit.model, part(rotated(orbit, angle))), -angle).states;
}

std::optional<Solution> confined_form(const Solution& orbit, unsigned reflection) {
  const auto model = orbit.model->confined(std::countr_zero(reflection));
  if (!model) return std::nullopt;
  const Symmetry symmetry(*model, orbit.parameters);
  Solution result = orbit.with(model, Matrix(model->layout().size(), orbit.steps()));
  result.closure = {orbit.closure.reflections & ~reflection};
  for (int step = 0; step < orbit.steps(); ++step)
    result.states.col(step) = mapped(symmetry.extract(Block::own, entries(orbit.states.col(step))));
  return with_new_fields(std::move(result));
}

/// The orbit over the first of `parts` equal parts of its span.
Solution shortened(const Solution& orbit, int parts, unsigned reflections) {
  const dynamics::OrbitSampler sampler(orbit);
  int steps = 2 * ((orbit.steps() + 2 * parts - 1) / (2 * parts));
  Vector pace;
  if (orbit.pace.size() > 0) {
    std::vector<double> phases, lengths;
    for (int step = 0; parts * sampler.clock().phase(step) < 1; ++step) {
      phases.push_back(parts * sampler.clock().phase(step));
      lengths.push_back(parts * orbit.pace[step] / orbit.steps());
    }
    pace = dynamics::pace_within(phases, lengths);
    steps = static_cast<int>(pace.size());
  }
  Solution result = orbit.with(orbit.model, sampler.on(dynamics::Clock(steps, pace), 0, 1.0 / parts));
  result.pace = pace;
  result.span /= parts;
  result.closure = {reflections};
  return result;
}

std::optional<Solution> simpler_form(const Solution& orbit) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const double negligible = negligible_share * amplitude(orbit);
  const bool plain = orbit.closure.reflections == 0 && !orbit.closure.drifts;
  for (const int parts : {3, 5, 7}) {
    if (!plain) break;
    const Matrix gap = dynamics::OrbitSampler(orbit).on(clock_of(orbit), 1.0 / parts) - orbit.states;
    if (mean_size(orbit, gap) < negligible) return shortened(orbit, parts, 0);
  }
  const auto defects = symmetry_defects(orbit);
  for (std::size_t i = 0; i < defects.size(); ++i) {
    const Defect& defect = defects[i];
    if (defect.kind == Defect::Kind::steady) continue;
    const bool turn =
        plain && symmetry.rotates() && !symmetry.confined() && !symmetry.keeps_rotation(defect.reflections);
    const Solution candidate = turn ? best_turned(orbit, i) : orbit;
    if (mean_size(orbit, turn ? symmetry_defects(candidate)[i].part : defect.part) > negligible) continue;
    if (defect.kind == Defect::Kind::half_span) return shortened(candidate, 2, defect.reflections);
    if (auto confined = confined_form(candidate, defect.reflections)) return confined;
  }
  return std::nullopt;
}

}  // namespace

bool is_rigid(const Solution& orbit) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  return symmetry.rotates() && !symmetry.confined() && !orbit.closure.drifts &&
         symmetry.keeps_rotation(orbit.closure.reflections);
}

std::vector<Defect> symmetry_defects(const Solution& orbit) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  const Matrix& states = orbit.states;
  const dynamics::Clock clock = clock_of(orbit);
  std::vector<Defect> defects;
  // A forced orbit that comes to rest is still on its branch.
  if (!orbit.forced) defects.push_back({Defect::Kind::steady, 0, oscillation(orbit)});
  if (orbit.closure.drifts) {
    defects.push_back({Defect::Kind::rigid, 0, modulation(orbit)});
    for (int r = 0; r < symmetry.reflection_count(); ++r) {
      if (!symmetry.keeps_rotation(1U << r))
        defects.push_back({Defect::Kind::mirror, 1U << r, part_off_nearest_plane(orbit, 1U << r)});
    }
    return defects;
  }
  // The last reflection first, so that a round rod's plane is x-z.
  for (int r = symmetry.confined() ? 0 : symmetry.reflection_count(); r-- > 0;)
    defects.push_back({Defect::Kind::mirror, 1U << r, part_off_plane(orbit, 1U << r)});
  if (orbit.closure.reflections == 0) {
    const dynamics::OrbitSampler sampler(orbit);
    const bool on_steps = orbit.pace.size() == 0 && orbit.steps() % 2 == 0;
    const Matrix later = on_steps ? sampler.window(orbit.steps() / 2, orbit.steps()) : sampler.on(clock, 0.5);
    for (const unsigned product : symmetry.reflection_products()) {
      if (orbit.forced && product != 0) continue;  // the forcing would have to be mirrored too
      defects.push_back(
          {Defect::Kind::half_span, product, (later - reflected(symmetry, product, states)) / 2});
    }
  }
  return defects;
}

bool gained_symmetry(const Solution& before, const Solution& after) {
  const auto had = symmetry_defects(before);
  const auto has = symmetry_defects(after);
  // A forced orbit may be at rest, where its defects are rounding.
  const double clear =
      clear_factor * negligible_share * std::max(amplitude(before), before.forced ? negligible_share : 0);
  for (std::size_t i = 0; i < had.size(); ++i) {
    const double size = mean_size(before, had[i].part);
    if (size > clear && mean_size(after, has[i].part) < size / lost_factor) return true;
  }
  return false;
}

Solution simplest_form(Solution orbit) {
  if (orbit.closure.drifts) {
    const double turn = std::remainder(orbit.closure.angle, 2 * std::numbers::pi);
    if (std::abs(turn) > negligible_share) return orbit;
    orbit.closure = {orbit.closure.reflections};
  }
  // A forced orbit's span is a multiple of the forcing's period, even where the orbit repeats sooner.
  const auto keeps_step = [](const Solution& each) {
    return !each.forced || forcing_period(each, each.parameters);
  };
  for (auto simpler = simpler_form(orbit); simpler && keeps_step(*simpler); simpler = simpler_form(orbit))
    orbit = std::move(*simpler);
  return with_needed_drift(std::move(orbit));
}

Solution with_restored_symmetries(Solution orbit) {
  auto suited = suited_form(orbit, {&orbit.parameters, 1});
  return suited ? simplest_form(std::move(*suited)) : orbit;
}

Solution with_needed_drift(Solution orbit, bool rough_guess) {
  const Symmetry symmetry(*orbit.model, orbit.parameters);
  if (!is_rigid(orbit) || spin_of(orbit).remainder < (rough_guess ? rough_rigidity : converged_rigidity))
    return orbit;
  orbit.closure.drifts = true;
  // Two reflections may amount to half a turn.
  Vector turned = orbit.states.col(0);
  symmetry.rotate(std::numbers::pi, entries(turned));
  if (orbit.closure.reflections != 0 &&
      turned.isApprox(reflected(symmetry, orbit.closure.reflections, orbit.states.col(0)))) {
    orbit.closure = {0, true, orbit.closure.angle + std::numbers::pi};
  }
  return orbit;
}

}  // namespace morphorod::periodic
