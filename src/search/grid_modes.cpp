#include "search/grid_modes.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/resolution.hpp"
#include "morphorod/errors.hpp"
#include "steady/modes.hpp"
#include "steady/steady_problem.hpp"

namespace morphorod::search {
namespace {

using krylov::Eigenpair;

constexpr int most_levels = 9;
/// An eigenvalue near zero is judged against this share of the typical rate.
constexpr double least_size = 1e-2;
/// No eigenvalue is known better than this share of its size.
constexpr double rounding_share = 1e-9;
/// An eigenvalue that a finer grid moves by more than this share of its distance from the accumulation point
/// belongs to the grid: such ones close in on that point at first order.
constexpr double crowd_move = 0.03;
/// After so many grids, a decaying crowd that still hides the leading modes enters their error instead.
constexpr int patience = 4;
/// Closer to the accumulation point, as a share of it, eigenvalues are not told from it.
constexpr double pile_up_width = 1e-6;

/// One of each pair, by falling real part.
std::vector<Eigenpair> upper_modes(const Solution& state, bool own_only, bool creeps) {
  std::vector<Eigenpair> modes;
  for (const Block block : continuation::blocks) {
    if (block == Block::transverse && (own_only || !state.model->unconfined())) continue;
    auto all = steady::modes_at(state, moments_of(state, 1).front(), block);
    if (!creeps)
      steady::drop_neutral_modes(all, state.model->neutral_modes(state.parameters, block), state.units.rate);
    for (Eigenpair& mode : all) {
      if (block == Block::transverse) mode.real = mode.imaginary = {};
      if (mode.value.imag() >= 0) modes.push_back(std::move(mode));
    }
  }
  std::ranges::stable_sort(modes, std::greater(), [](const Eigenpair& mode) { return mode.value.real(); });
  return modes;
}

/// What two grids say of the leading modes.
struct Comparison {
  Modes modes;
  bool converged = true;
  /// The growth of the crowd's foremost, if that comes before the last of the modes.
  std::optional<double> crowd = {};
};

Comparison compare(const Subject& subject, const Solution& state, const std::vector<Eigenpair>& coarse,
                   const std::vector<Eigenpair>& fine, Subject::PileUp pile_up, int count, double tolerance) {
  Comparison result;
  auto& leading = result.modes.leading;
  for (const Eigenpair& mode : fine) {
    const auto value = mode.value;
    if (std::ssize(leading) == count ||
        (pile_up.growth && value.real() < *pile_up.growth * (1 - pile_up_width)))
      break;
    double move = INFINITY;
    for (const Eigenpair& other : coarse) move = std::min(move, std::abs(other.value - value));
    const double size = std::max(std::abs(value), least_size * state.units.rate);
    const double error = std::max(move, rounding_share * size);
    if (pile_up.growth && move > crowd_move * std::abs(value - *pile_up.growth)) {
      result.crowd = result.crowd.value_or(value.real());
    } else if (pile_up.creeps && !result.modes.creep && value.imag() == 0) {
      result.modes.creep = std::min(value.real(), 0.0);
    } else {
      result.converged = result.converged && error <= tolerance * size;
      leading.push_back({{value.real(), std::abs(value.imag()), error}, state.model->layout().cells});
      if (mode.real.size() > 0) leading.back().profiles = subject.profiles(state, mode);
    }
  }
  if (pile_up.growth && std::ssize(leading) < count)
    leading.push_back({{*pile_up.growth, 0, pile_up_width * std::abs(*pile_up.growth), true}});
  return result;
}

}  // namespace

Modes modes_on_grids(const Subject& subject, const Point& point, const std::string& plane, int count,
                     double tolerance) {
  Solution state = subject.steady_state(point, plane, {});
  const Subject::PileUp pile_up = subject.pile_up(point, plane);
  std::vector<Eigenpair> coarse = upper_modes(state, !plane.empty(), pile_up.creeps);
  for (int level = 1; level <= most_levels; ++level) {
    auto finer = steady::SteadyProblem().correct(
        continuation::regrid(state, continuation::finer_resolution(state)), {}, {});
    if (!finer) throw SolverError("the steady state was lost on a finer grid");
    state = std::move(finer->solution);
    std::vector<Eigenpair> fine = upper_modes(state, !plane.empty(), pile_up.creeps);
    std::vector<Eigenpair> of_plane = fine;
    std::erase_if(of_plane, [&](const Eigenpair& mode) { return !subject.lies_along(plane, state, mode); });
    auto [modes, converged, crowd] = compare(subject, state, coarse, of_plane, pile_up, count, tolerance);
    if (modes.leading.empty()) throw SolverError("the steady state has no finite eigenvalue");
    if (converged && (!crowd || (level >= patience && *crowd < 0))) {
      for (Mode& mode : modes.leading)
        mode.error = std::max(mode.error, crowd.value_or(mode.growth) - mode.growth);
      return modes;
    }
    coarse = std::move(fine);
  }
  throw SolverError("the leading eigenvalues did not settle as the grid was refined; try a larger tolerance");
}

}  // namespace morphorod::search
