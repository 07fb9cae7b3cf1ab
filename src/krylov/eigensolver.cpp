#include "krylov/eigensolver.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/differences.hpp"
#include "krylov/ritz_pairs.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;

/// The lanes of a start that are random, whatever it inherits.
constexpr int random_lanes = block_width / 4;
/// They are multiplied between so many times.
constexpr int least_depth = 4, sufficient_depth = 16;
/// So many vectors are handed on, or more if more are listed.
constexpr int least_handed_on = 6;
/// A space is cut to half at this size, which doubles after so many restarts, up to the largest.
constexpr int usual_space = 32 + 4 * block_width, most_restarts = 2, largest_space = 384;
/// No block is expected to cut a residual more than this many times, so the space grows unseen until one may
/// do.
constexpr double best_reduction = 4;
/// Inside the circle, an eigenvalue that keeps the search waiting gets more slack. One that only closes the
/// list gets the largest. The leading one's grows up to that with the square of the space.
constexpr double slack_of_usual_space = 0.005, largest_slack = 0.1;
/// A map that is far from normal, as a slender rod's is, magnifies residuals a thousandfold. So outside the
/// circle and this far inside, an eigenvalue's error is estimated too. It must be that share of its distance
/// if it is listed, or that one if it comes next.
constexpr double close_to_circle = 0.1;
constexpr double listed_share = 0.03, next_share = 0.3;
/// So close to the circle, a list goes on through up to so many more that are as close, and may cross at
/// once.
constexpr double twin_distance = 0.003;
constexpr int most_twins = 3;
/// A smaller residual is rounding.
constexpr double final_residual = 1e-13;
/// Beside a larger eigenvalue, rounding puts any number of others outside the circle.
constexpr double swamping_modulus = 1e10;

double by_modulus(std::complex<double> value) {
  return std::norm(value);
}

Ranking by_nearness(std::complex<double> target) {
  return [=](std::complex<double> value) {
    return -std::norm(std::complex(value.real(), std::abs(value.imag())) - target);
  };
}

Matrix assembled(int size, const BlockAction& action) {
  Matrix matrix(size, size);
  for (int first = 0; first < size; first += block_width) {
    const int width = std::min(block_width, size - first);
    Panel block = Matrix::Identity(size, size).middleCols(first, width);
    action(block);
    matrix.middleCols(first, width) = block;
  }
  return matrix;
}

/// The length of a list that has at least `count`, if there are so many among the first `available`, parts no
/// pair, and ends inside the circle.
int list_length(const DenseSpectrum& spectrum, int count, int available) {
  int length = std::min(count, available);
  while (length < available &&
         (spectrum.value(length - 1).imag() > 0 || std::abs(spectrum.value(length - 1)) >= 1))
    ++length;
  return length;
}

std::vector<Eigenpair> dense_pairs(const DenseSpectrum& spectrum, int count) {
  std::vector<Eigenpair> pairs;
  for (int i = 0; i < count; ++i) {
    const Matrix parts = spectrum.vector(i);
    pairs.push_back({spectrum.value(i), parts.col(0), parts.col(1)});
  }
  return pairs;
}

/// The inherited vectors, which share lanes if they are many, and random ones in the other lanes.
Panel start_from(const Matrix& subspace, int size, bool tracks) {
  const Eigen::Index inherited =
      std::min<Eigen::Index>(subspace.cols(), block_width - (tracks ? 0 : random_lanes));
  Matrix start = Matrix::Zero(size, block_width);
  for (Eigen::Index i = 0; i < subspace.cols(); ++i) start.col(i % inherited) += subspace.col(i).normalized();
  for (Eigen::Index lane = inherited; lane < block_width; ++lane)
    start.col(lane) = dynamics::irregular_vector(size, static_cast<unsigned>(lane));
  return start;
}

/// What the iteration has spent.
struct Effort {
  int products = 0;
  /// The limit of the space, as a multiple of the usual one.
  int enlargement = 1;
};

/// Grows and restarts a space until the `shortfall` of its Ritz pairs, the ratio of what is left to what is
/// allowed, is at most 1. The first look is at this depth. False if that never comes.
bool iterate(BlockArnoldi space, const Ranking& ranking, int first_depth, int least_space,
             const std::function<double(const RitzPairs&, const Effort&)>& shortfall) {
  Effort effort;
  while (usual_space * effort.enlargement < least_space) effort.enlargement *= 2;
  std::vector<RitzPairs::Value> earlier;
  for (int restarts = 0, blocks = first_depth;;) {
    const int limit = usual_space * effort.enlargement;
    for (; blocks > 0 && space.dimension() < limit; --blocks, effort.products += block_width) space.grow();
    const RitzPairs ritz(space, ranking, std::move(earlier));
    const double left = shortfall(ritz, effort);
    if (left <= 1) return true;
    earlier = ritz.seen();
    if (space.dimension() >= limit && ++restarts % (most_restarts + 1) == 0) {
      if (limit >= largest_space) return false;
      effort.enlargement *= 2;
    } else if (space.dimension() >= limit) {
      space.restart(ritz.spectrum.invariant_subspace(limit / 2));
    }
    // A look costs the cube of the dimension.
    const double needed = std::isfinite(left) ? std::ceil(std::log(left) / std::log(best_reduction)) : 1;
    blocks = std::max(static_cast<int>(needed), space.dimension() / (4 * block_width));
  }
}

/// Of the error of a Ritz value by the circle or outside, which may be this share of its distance.
double shortfall_by_circle(const RitzPairs& ritz, int place, double accuracy, double share) {
  const double distance = std::abs(1 - ritz.modulus(place)), residual = ritz.residual(place);
  if (ritz.modulus(place) <= 1 - close_to_circle || residual <= final_residual) return 0;
  const double error = ritz.error(place), allowed = std::max(accuracy, share * distance);
  return std::min(residual / final_residual,
                  std::isfinite(error) ? error / allowed : std::max(best_reduction, residual / allowed));
}

double shortfall_of(const RitzPairs& ritz, int place, const Demand& demand) {
  const double modulus = ritz.modulus(place);
  const double loosened = modulus < 1 ? demand.slack * (1 - modulus)
                                      : std::min(demand.slack * std::log(modulus), demand.largest_outside);
  const double allowed = std::max(demand.accuracy, loosened) * std::max(modulus, 1.0);
  return std::max(ritz.residual(place) / allowed,
                  shortfall_by_circle(ritz, place, demand.accuracy, listed_share));
}

/// An eigenvalue inside the circle need only show its side, and in a crowd it hardly converges.
Demand eased(Demand demand, int place, const Effort& effort) {
  if (!demand.all_outside || effort.products < demand.patience) return demand;
  const double grown =
      std::min(largest_slack, slack_of_usual_space * effort.enlargement * effort.enlargement);
  demand.slack = std::max({demand.slack, place > 0 ? largest_slack : 0, effort.enlargement > 1 ? grown : 0});
  return demand;
}

/// The Ritz pairs that would be listed, and how far they are from the demand.
struct List {
  int length = 0;
  double shortfall = 0;
};

List list_of(const RitzPairs& ritz, const Demand& demand, const Effort& effort) {
  const bool is_patient = effort.products < demand.patience;
  const int size = ritz.spectrum.size();
  if (ritz.modulus(0) > swamping_modulus) {
    List list{1, shortfall_of(ritz, 0, demand)};
    while (list.length < size && ritz.modulus(list.length) > ritz.modulus(0) / swamping_modulus &&
           shortfall_of(ritz, list.length, demand) <= 1)
      ++list.length;
    return list;
  }
  int outside = 0;
  while (outside < size && ritz.modulus(outside) >= 1) ++outside;
  int closed = outside + demand.least_inside;
  const auto distance = [&](int place) { return 1 - ritz.modulus(place); };
  while (closed < std::min(size, outside + demand.least_inside + most_twins) &&
         distance(closed) < twin_distance &&
         distance(closed) < (1 + next_share) * distance(closed - 1) + demand.accuracy)
    ++closed;
  const int needed = !demand.all_outside ? demand.count : std::max(closed, is_patient ? demand.count : 1);
  if (needed > size) return {0, INFINITY};
  List list;
  for (const int longest = list_length(ritz.spectrum, std::max(demand.count, closed), size);
       list.length < longest; ++list.length) {
    // The two of a pair go together.
    const int place = list.length - (ritz.spectrum.value(list.length).imag() < 0 ? 1 : 0);
    const double shortfall =
        shortfall_of(ritz, place, place >= outside && place < closed ? eased(demand, place, effort) : demand);
    if (list.length >= needed && shortfall > 1) break;
    list.shortfall = std::max(list.shortfall, shortfall);
  }
  // The next ones may still pass those and the circle.
  for (int next = list.length; next < std::min(size, list.length + block_width); ++next) {
    if (ritz.modulus(next) < 1 - close_to_circle)
      list.shortfall = std::max(list.shortfall, ritz.residual(next) / (1 - ritz.modulus(next)));
  }
  if (list.length < size)
    list.shortfall =
        std::max(list.shortfall, shortfall_by_circle(ritz, list.length, demand.accuracy, next_share));
  return list;
}

}  // namespace

std::vector<Eigenpair> all_eigenpairs(int size, const BlockAction& action) {
  return dense_pairs({assembled(size, action), by_modulus}, size);
}

OuterEigenpairs outer_eigenpairs(int size, const BlockAction& action, const Demand& demand,
                                 const Matrix& subspace) {
  const bool tracks = demand.tracks && subspace.cols() >= demand.count;
  OuterEigenpairs found;
  const auto shortfall = [&](const RitzPairs& ritz, const Effort& effort) {
    List list = list_of(ritz, demand, effort);
    if (!tracks && effort.products < sufficient_depth * block_width)
      list.shortfall =
          std::max(list.shortfall, ritz.unseen(random_lanes) * std::sqrt(size) / demand.least_seen_share);
    if (list.shortfall <= 1) {
      found = {{}, ritz.basis(std::max(least_handed_on, list.length)), ritz.spectrum.amplification()};
      for (int i = 0; i < list.length; ++i) found.pairs.push_back(ritz.pair(i, found.subspace));
    }
    return list.shortfall;
  };
  // Vectors that share a lane come apart one at a time.
  const int first_depth =
      std::max<int>(tracks ? 1 : least_depth,
                    (std::max<int>(demand.count, static_cast<int>(subspace.cols())) - 1) / block_width + 2);
  if (!iterate({action, start_from(subspace, size, tracks)}, by_modulus, first_depth, 4 * demand.count,
               shortfall))
    throw SolverError("the leading eigenvalues did not converge");
  return found;
}

Eigenpair nearest_eigenpair(int size, const BlockAction& action, std::complex<double> target, double accuracy,
                            const Matrix& subspace) {
  if (size <= largest_dense_size)
    return dense_pairs({assembled(size, action), by_nearness(target)}, 1).front();
  Eigenpair pair;
  const auto shortfall = [&](const RitzPairs& ritz, const Effort& /*effort*/) {
    const double left = ritz.residual(0) / (accuracy * ritz.modulus(0));
    if (left <= 1) pair = ritz.pair(0, ritz.basis(1));
    return left;
  };
  if (!iterate({action, start_from(subspace, size, false)}, by_nearness(target), least_depth, 0, shortfall))
    throw SolverError("the critical Floquet multiplier did not converge");
  return pair;
}

std::vector<Eigenpair> dense_outer_eigenpairs(int size, const BlockAction& action, int count) {
  const DenseSpectrum spectrum(assembled(size, action), by_modulus);
  return dense_pairs(spectrum, list_length(spectrum, count, size));
}

}  // namespace morphorod::krylov
