#include "krylov/eigensolver.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/differences.hpp"
#include "krylov/convergence.hpp"
#include "krylov/tracking.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;

/// The lanes of a start that are random, whatever it inherits.
constexpr int random_lanes = block_width / 4;
/// They are multiplied between so many times.
constexpr int least_depth = 4, sufficient_depth = 16;
/// A space is cut to half at this size, which doubles after so many restarts, up to the largest.
constexpr int usual_space = 32 + 4 * block_width, most_restarts = 2, largest_space = 384;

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

/// Grows and restarts a space until the `shortfall` of its Ritz pairs, the ratio of what is left to what is
/// allowed, is at most 1. The first look is at this depth, or at the one that the space has. False if that
/// never comes.
bool iterate(BlockArnoldi space, const Ranking& ranking, int first_depth, int least_space,
             const Shortfall& shortfall) {
  Effort effort{space.dimension()};
  while (usual_space * effort.enlargement < least_space) effort.enlargement *= 2;
  std::vector<RitzPairs::Value> earlier;
  for (int restarts = 0, blocks = first_depth - space.dimension() / block_width;;) {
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
    blocks = std::max(steps_to_make_up(left, best_reduction), space.dimension() / (4 * block_width));
  }
}

/// Grows a space until it would have shown an eigenvector on the circle that has this share in the random
/// vectors.
void search(BlockArnoldi& space, double share) {
  while (space.dimension() < sufficient_depth * block_width &&
         space.unseen().tail(random_lanes).maxCoeff() > share)
    space.grow();
}

/// The listed ones, those that are close to the circle, and as many as fill the lanes.
int count_to_hand_on(const RitzPairs& ritz, int listed) {
  int count = std::max(block_width, listed);
  while (count < std::min(ritz.spectrum.size(), listed + block_width) &&
         ritz.modulus(count) > 1 - close_to_circle)
    ++count;
  return count;
}

}  // namespace

std::vector<Eigenpair> all_eigenpairs(int size, const BlockAction& action) {
  return dense_pairs({assembled(size, action), by_modulus}, size);
}

OuterEigenpairs outer_eigenpairs(int size, const BlockAction& action, const Demand& demand,
                                 const DominantSubspace& start) {
  const Matrix& subspace = start.vectors;
  // Known eigenvalues are tracked by one vector, or else searched for.
  const bool tracks = demand.tracks && start.values.empty() && subspace.cols() >= demand.count;
  OuterEigenpairs found;
  const auto shortfall = [&](const RitzPairs& ritz, const Effort& effort) {
    const List list = list_of(ritz, demand, effort);
    if (list.shortfall <= 1) {
      found = {{}, {ritz.basis(count_to_hand_on(ritz, list.length))}, ritz.spectrum.amplification()};
      for (int i = 0; i < found.subspace.vectors.cols(); ++i)
        found.subspace.values.push_back(ritz.spectrum.value(i));
      for (int i = 0; i < list.length; ++i) found.pairs.push_back(ritz.pair(i, found.subspace.vectors));
    }
    return list.shortfall;
  };
  if (demand.tracks && track_with_one_vector(action, start, demand, shortfall)) return found;
  // Vectors that share a lane come apart one at a time.
  const int first_depth =
      std::max<int>(tracks ? 1 : least_depth,
                    (std::max<int>(demand.count, static_cast<int>(subspace.cols())) - 1) / block_width + 2);
  BlockArnoldi space(action, start_from(subspace, size, tracks));
  if (!tracks) search(space, demand.least_seen_share / std::sqrt(size));
  if (!iterate(std::move(space), by_modulus, first_depth, 4 * demand.count, shortfall))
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
