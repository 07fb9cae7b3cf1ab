#include "steady/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::steady {
namespace {

using dynamics::entries;
using dynamics::Matrix;
using dynamics::Panel;
using dynamics::Vector;
using krylov::Eigenpair;

/// Beyond this many shifts, an eigenvalue cannot be told from the infinite ones of algebraic constraints.
constexpr double farthest_eigenvalue = 1e7;
/// Where eigenvalues crowd too much for a Krylov space, a dense solve still serves up to this size.
constexpr int most_dense_unknowns = 2000;
/// The first shift, as a multiple of the fastest rate of interest. It is irrational, so as to be no
/// eigenvalue.
constexpr double first_shift = std::numbers::sqrt2;
/// The first Cayley transform is repeated until a mode that decays at the typical rate is damped by this
/// logarithm, but no more often than that. So many more follow, with shifts this factor apart.
constexpr double typical_damping = 0.7;
constexpr int most_repeats = 48;
constexpr int far_shifts = 3;
constexpr double shift_ratio = 12;
/// An eigenvalue whose image is larger lies so near a shift that it would swamp the others.
constexpr double largest_image = 1e6;
/// Between the shifts, strongly damped modes have images of up to a third. Smaller ones tell nothing.
constexpr double least_image = 0.35;
/// A search for more modes takes a rate this many times as large, up to so often.
constexpr double deepening = 2 * std::numbers::sqrt3;
constexpr int most_looks = 16;
/// The filter gives a real part far more closely than the resolvent does, unless both have converged to
/// rounding. An image that misses by a larger share belongs to another mode.
constexpr double rounding_residual = 1e-12, largest_miss = 0.3;
constexpr double rough_slack = 0.01;
constexpr krylov::Demand usual_demand{.count = 8, .accuracy = 1e-10, .slack = 1e-4};

/// (A - shift)^-1, where A is the linearised rate.
class Resolvent {
 public:
  Resolvent(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block, double its_shift)
      : shift(its_shift), jacobian_(linearisation_of(solution, block)) {
    jacobian_->factor(moment.at(solution.parameters), shift);
  }

  bool has_lanes() const { return jacobian_->lanes() > 1; }
  void apply(const Panel& vectors, Panel& images) const {
    images.resize(vectors.rows(), vectors.cols());
    jacobian_->solve_block(static_cast<int>(vectors.cols()), {}, entries(vectors), entries(images));
  }

  const double shift;

 private:
  std::unique_ptr<Linearisation> jacobian_;
};

/// A product of Cayley transforms (A + s) / (A - s). Each keeps the unstable eigenvalues outside the unit
/// circle, and together they draw in the damped ones of every size. Two backward Euler steps of a tiny length
/// remove the infinite ones.
class Filter {
 public:
  Filter(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block, double shift,
         int repeats)
      : repeats_(repeats) {
    for (int i = 0; i <= far_shifts + 1; ++i)
      resolvents_.emplace_back(solution, moment, block, shift * std::pow(shift_ratio, i));
  }

  void apply(Panel& vectors) const {
    Panel images;
    for (int step = 0; step < 2; ++step) {
      resolvents_.back().apply(vectors, images);
      vectors = -resolvents_.back().shift * images;
    }
    for (int i = far_shifts; i > -repeats_; --i) {
      const Resolvent& resolvent = resolvents_[std::max(i, 0)];
      resolvent.apply(vectors, images);
      vectors = -vectors - 2 * resolvent.shift * images;
    }
  }

  /// Every eigenvalue with a larger real part than this has an image of a larger modulus, unless its
  /// frequency is near the last shift or beyond.
  double growth_at(double modulus) const {
    const double power = repeats_ + 1 / (shift_ratio - 1);
    return resolvents_.front().shift * std::tanh(std::log(modulus) / (2 * power));
  }

  /// One step of Newton's method from an eigenvalue to the one that has the nearest of these images.
  std::complex<double> polished(std::complex<double> value, const std::vector<Eigenpair>& images) const {
    const double last = resolvents_.back().shift;
    std::complex<double> image = std::pow(last / (last - value), 2), log_slope = 2.0 / (last - value);
    for (int i = far_shifts; i > -repeats_; --i) {
      const double shift = resolvents_[std::max(i, 0)].shift;
      image *= (shift + value) / (shift - value);
      log_slope += 2 * shift / (shift * shift - value * value);
    }
    const Eigenpair& nearest = *std::ranges::min_element(
        images, {}, [&](const Eigenpair& each) { return std::abs(each.value - image); });
    const std::complex<double> miss = std::log(nearest.value / image), step = miss / log_slope;
    if (nearest.residual < rounding_residual || !(std::abs(miss) < largest_miss)) return value;
    return value + (value.imag() == 0 ? step.real() : step);
  }

 private:
  int repeats_;
  std::vector<Resolvent> resolvents_;
};

/// An action in coordinates that are scaled by the weights.
krylov::BlockAction scaled(const Vector& scale, krylov::BlockAction action) {
  return [&scale, unscale = Vector(scale.cwiseInverse()), action = std::move(action)](Panel& vectors) {
    dynamics::scale_rows(unscale, vectors);
    action(vectors);
    dynamics::scale_rows(scale, vectors);
  };
}

/// The eigenpairs of the resolvent within the space that some eigenvectors of the filter span. The filter may
/// give two modes the same eigenvalue, which the resolvent tells apart.
std::vector<Eigenpair> within(const std::vector<Eigenpair>& filtered, const krylov::BlockAction& resolvent) {
  const auto count = static_cast<int>(filtered.size());
  Matrix basis(filtered.front().real.size(), count);
  for (int i = 0; i < count; ++i) {
    basis.col(i) = filtered[i].value.imag() < 0 ? filtered[i].imaginary : filtered[i].real;
    for (int pass = 0; pass < 2; ++pass)
      basis.col(i) -= basis.leftCols(i) * (basis.leftCols(i).transpose() * basis.col(i));
    basis.col(i).normalize();
  }
  auto pairs = krylov::all_eigenpairs(count, [&](Panel& coordinates) {
    Panel vectors = basis * coordinates;
    resolvent(vectors);
    coordinates = basis.transpose() * vectors;
  });
  for (Eigenpair& pair : pairs) {
    pair.real = basis * pair.real;
    pair.imaginary = basis * pair.imaginary;
    const auto overlap = [&](const Eigenpair& other) {
      return std::pow(other.real.dot(pair.real), 2) + std::pow(other.real.dot(pair.imaginary), 2) +
             std::pow(other.imaginary.dot(pair.real), 2) + std::pow(other.imaginary.dot(pair.imaginary), 2);
    };
    pair.residual = std::ranges::max_element(filtered, {}, overlap)->residual;
  }
  return pairs;
}

std::vector<Eigenpair> by_growth(std::vector<Eigenpair> modes) {
  std::ranges::sort(modes, std::greater(),
                    [](const Eigenpair& mode) { return std::pair(mode.value.real(), mode.value.imag()); });
  return modes;
}

/// The eigenproblem in coordinates that are scaled by the weights.
class ModeProblem {
 public:
  ModeProblem(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block, double rate)
      : solution_(solution),
        moment_(moment),
        block_(block),
        rate_(rate),
        resolvent_(solution, moment, block, std::numbers::sqrt2 * rate),
        scale_(weights_of(solution, block).cwiseSqrt()) {}

  int size() const { return static_cast<int>(scale_.size()); }
  bool is_small() const { return size() <= krylov::largest_dense_size && !resolvent_.has_lanes(); }

  Modes all() const {
    return {by_growth(unscaled(krylov::all_eigenpairs(size(), inverse()))),
            -std::numeric_limits<double>::infinity()};
  }

  /// From a filter that shows decay up to about the rate, or farther if it shows none.
  Modes leading(const krylov::Demand& demand, const Matrix& start) const {
    double shift =
        first_shift * std::max(2 * rate_, solution_.model->fastest_oscillation(solution_.parameters));
    const auto repeats =
        static_cast<int>(std::lround(std::min<double>(most_repeats, typical_damping * shift / (2 * rate_))));
    for (int look = 0; look < most_looks; ++look, shift *= deepening) {
      const Filter filter(solution_, moment_, block_, shift, repeats);
      krylov::OuterEigenpairs found;
      try {
        found = krylov::outer_eigenpairs(
            size(), scaled(scale_, [&](Panel& vectors) { filter.apply(vectors); }), demand,
            {start.size() > 0 ? Matrix(scale_.asDiagonal() * start) : Matrix()});
      } catch (const SolverError&) {
        break;
      }
      auto& pairs = found.pairs;
      const double last = std::max(least_image, std::abs(pairs.back().value));
      std::erase_if(pairs, [](const Eigenpair& pair) { return std::abs(pair.value) < least_image; });
      const auto inside =
          std::ranges::count_if(pairs, [](const Eigenpair& pair) { return std::abs(pair.value) < 1; });
      if (pairs.empty() || std::abs(pairs.front().value) > largest_image ||
          (demand.all_outside && inside < demand.least_inside))
        continue;
      std::vector<Eigenpair> modes = unscaled(within(pairs, inverse()));
      for (Eigenpair& mode : modes) mode.value = filter.polished(mode.value, pairs);
      return {by_growth(std::move(modes)), filter.growth_at(last),
              scale_.cwiseInverse().asDiagonal() * found.subspace.vectors, last == least_image};
    }
    if (size() > most_dense_unknowns)
      throw SolverError("the eigenvalues of the steady state did not converge");
    return all();
  }

 private:
  krylov::BlockAction inverse() const {
    return scaled(scale_, [this](Panel& vectors) { resolvent_.apply(Panel(vectors), vectors); });
  }

  /// The finite modes for eigenpairs of the resolvent.
  std::vector<Eigenpair> unscaled(std::vector<Eigenpair> pairs) const {
    for (Eigenpair& pair : pairs) {
      pair.value = resolvent_.shift + 1.0 / pair.value;
      pair.real.array() /= scale_.array();
      pair.imaginary.array() /= scale_.array();
    }
    std::erase_if(pairs, [&](const Eigenpair& pair) {
      return !(std::abs(pair.value) < farthest_eigenvalue * resolvent_.shift);
    });
    return pairs;
  }

  const dynamics::Solution& solution_;
  const dynamics::Moment& moment_;
  Block block_;
  double rate_;
  Resolvent resolvent_;
  Vector scale_;
};

/// Rough modes that lie before the crowd, as closely as demanded.
Modes converged(const dynamics::Solution& solution, Block block, double rate, krylov::Demand demand,
                const Modes& rough, double crowd) {
  demand.count = std::max(1, static_cast<int>(std::ranges::count_if(rough.pairs, [&](const Eigenpair& mode) {
                            return mode.value.real() > crowd;
                          })));
  // A longer filter parts them better.
  const double slower = std::clamp(-rough.complete_above, rate / deepening, rate);
  const dynamics::Moment moment = moments_of(solution, 1).front();
  Modes modes = ModeProblem(solution, moment, block, slower).leading(demand, rough.subspace);
  if (modes.are_all()) return modes;
  modes.complete_above = std::max(crowd, modes.complete_above);
  // The eigensolver eases its demand on a decaying mode that keeps it waiting.
  for (const Eigenpair& mode : modes.pairs) {
    if (mode.value.real() < 0 && mode.residual > std::max(demand.accuracy, demand.slack))
      modes.complete_above = std::max(modes.complete_above, std::nextafter(mode.value.real(), 0.0));
  }
  return modes;
}

}  // namespace

Modes leading_modes(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block,
                    const krylov::Demand& demand, const Matrix& start) {
  const ModeProblem problem(solution, moment, block, solution.units.rate);
  return problem.is_small() ? problem.all() : problem.leading(demand, start);
}

Modes deeper_modes(const dynamics::Solution& solution, Block block, krylov::Demand demand,
                   const std::function<bool(const Modes&)>& suffice, double crowd) {
  const dynamics::Moment moment = moments_of(solution, 1).front();
  double rate = solution.units.rate;
  Modes modes{};
  for (int look = 0; look < most_looks; ++look) {
    const ModeProblem problem(solution, moment, block, rate);
    if (problem.is_small()) return problem.all();
    krylov::Demand rough = demand;
    rough.slack = rough.largest_outside = std::max(demand.slack, rough_slack);
    modes = problem.leading(rough, modes.subspace);
    if (modes.are_all()) break;
    const bool is_shallow = modes.is_shallow,
               is_crowded =
                   modes.complete_above < crowd || (!is_shallow && std::ssize(modes.pairs) < demand.count);
    modes.complete_above = std::max(modes.complete_above, crowd);
    if (demand.slack < rough.slack && suffice(modes))
      modes = converged(solution, block, rate, demand, modes, crowd);
    if (suffice(modes)) break;
    if (is_crowded) return problem.size() <= most_dense_unknowns ? problem.all() : modes;
    if (is_shallow) {
      rate *= deepening;
    } else {
      demand.count *= 2;
    }
  }
  return modes;
}

std::vector<Eigenpair> modes_at(const dynamics::Solution& solution, const dynamics::Moment& moment,
                                Block block) {
  // A neutral mode must not close the list before a critical one.
  krylov::Demand demand = usual_demand;
  demand.least_inside += solution.model->neutral_modes(solution.parameters, block);
  return leading_modes(solution, moment, block, demand).pairs;
}

void drop_neutral_modes(std::vector<Eigenpair>& modes, int count, double rate) {
  // Solver error may turn two of them into a pair, which it parts by as much as its square root.
  constexpr double splitting_share = 1e-3;
  const auto oscillates = [&](const Eigenpair& mode) {
    return std::abs(mode.value.imag()) > splitting_share * rate;
  };
  for (int i = 0; i < count; ++i) {
    const auto found = std::ranges::min_element(
        modes, {}, [&](const auto& mode) { return std::pair(oscillates(mode), std::abs(mode.value)); });
    if (found != modes.end() && !oscillates(*found)) modes.erase(found);
  }
}

}  // namespace morphorod::steady
