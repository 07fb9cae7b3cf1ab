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

/// So near the accumulation point, as a share of it, eigenvalues are too many to be found one by one.
constexpr double crowd_width = 0.05;
/// The eigensolver's residuals, as a share of the tolerance, and its products before it leaves a crowd.
constexpr double solver_share = 1e-3, best_accuracy = 1e-12;
constexpr int solver_patience = 150;
/// A map's task has fewer points.
constexpr std::size_t most_remembered_points = 1000;

/// What is asked of the modes on every grid.
struct Request {
  const Subject& subject;
  const std::string& plane;
  Subject::PileUp pile_up;
  int count;
  double tolerance;
  double crowd;  ///< the growth at which the model's foremost crowd begins
};

/// One of each pair, by falling real part, among them the plane's leading ones. `known` keeps what was found.
std::vector<Eigenpair> upper_modes(const Request& request, const Solution& state, Block block,
                                   std::optional<steady::Modes>& known) {
  const int neutral = request.pile_up.creeps ? 0 : state.model->neutral_modes(state.parameters, block);
  const int wanted = request.count + (request.pile_up.creeps ? 1 : 0);
  const double accuracy = std::max(best_accuracy, solver_share * request.tolerance);
  const auto upper = [&](std::vector<Eigenpair> modes) {
    steady::drop_neutral_modes(modes, neutral, state.units.rate);
    std::erase_if(modes, [](const Eigenpair& mode) { return mode.value.imag() < 0; });
    if (block == Block::own) return modes;
    for (Eigenpair& mode : modes) mode.real = mode.imaginary = {};
    return modes;
  };
  const auto suffice = [&](const steady::Modes& listed) {
    return listed.are_all() ||
           wanted <= std::ranges::count_if(upper(listed.pairs), [&](const Eigenpair& mode) {
             return mode.value.real() >= listed.complete_above &&
                    request.subject.lies_along(request.plane, state, mode);
           });
  };
  if (!known || !suffice(*known)) {
    known = steady::deeper_modes(state, block,
                                 {.count = 2 * wanted + neutral + 2,
                                  .accuracy = accuracy,
                                  .slack = accuracy,
                                  .patience = solver_patience,
                                  .least_inside = 1 + neutral},
                                 suffice, request.crowd);
  }
  if (!suffice(*known)) throw SolverError("the leading eigenvalues could not be told from the others");
  return upper(known->pairs);
}

std::vector<Eigenpair> upper_modes(const Request& request, GridModes::Level& level) {
  std::vector<Eigenpair> modes = upper_modes(request, level.state, Block::own, level.modes);
  if (std::optional<steady::Modes> unknown; request.plane.empty() && level.state.model->unconfined())
    std::ranges::move(upper_modes(request, level.state, Block::transverse, unknown),
                      std::back_inserter(modes));
  std::ranges::stable_sort(modes, std::greater(), [](const Eigenpair& mode) { return mode.value.real(); });
  return modes;
}

Solution on_finer_grid(const Solution& state) {
  auto finer = steady::SteadyProblem().correct(
      continuation::regrid(state, continuation::finer_resolution(state)), {}, {});
  if (!finer) throw SolverError("the steady state was lost on a finer grid");
  return std::move(finer->solution);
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

/// Adds the levels that it needs.
Modes refined_modes(const Request& request, std::vector<GridModes::Level>& levels) {
  const Subject& subject = request.subject;
  std::vector<Eigenpair> coarse = upper_modes(request, levels.front());
  for (int level = 1; level <= most_levels; ++level) {
    if (level == std::ssize(levels)) levels.push_back({on_finer_grid(levels.back().state)});
    const Solution& state = levels[level].state;
    std::vector<Eigenpair> fine = upper_modes(request, levels[level]);
    std::vector<Eigenpair> of_plane = fine;
    std::erase_if(of_plane,
                  [&](const Eigenpair& mode) { return !subject.lies_along(request.plane, state, mode); });
    auto [modes, converged, crowd] =
        compare(subject, state, coarse, of_plane, request.pile_up, request.count, request.tolerance);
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

}  // namespace

Modes GridModes::operator()(const Point& point, const std::string& plane, int count, double tolerance) {
  const bool is_shared = shares_model(subject_, point, plane);
  double crowd = -std::numeric_limits<double>::infinity();
  for (const std::string& each : is_shared ? subject_.planes : std::vector{plane}) {
    if (const auto growth = subject_.pile_up(point, each).growth)
      crowd = std::max(crowd, *growth * (1 - crowd_width));
  }
  const Request request{subject_, plane, subject_.pile_up(point, plane), count, tolerance, crowd};
  if (auto left = shared_.extract({point, tolerance}); left && is_shared)
    return refined_modes(request, left.mapped());
  std::vector<Level> levels{{subject_.steady_state(point, plane, {})}};
  Modes modes = refined_modes(request, levels);
  if (!is_shared) return modes;
  // A dense solve's vectors are too many to be kept for more than one point.
  const bool is_large =
      std::ranges::any_of(levels, [](const Level& level) { return level.modes && level.modes->are_all(); });
  if (is_large || shared_.size() >= most_remembered_points) shared_.clear();
  shared_[{point, tolerance}] = std::move(levels);
  return modes;
}

bool shares_model(const Subject& subject, const Point& point, const std::string& plane) {
  return !plane.empty() && !subject.family.make(point, plane)->unconfined();
}

}  // namespace morphorod::search
