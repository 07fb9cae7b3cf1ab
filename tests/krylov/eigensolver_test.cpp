#include "krylov/eigensolver.hpp"

#include <gtest/gtest.h>

#include <Eigen/QR>
#include <numbers>

#include "support/random.hpp"

namespace morphorod::krylov {
namespace {

using dynamics::Matrix;
using Values = std::vector<std::complex<double>>;

constexpr int size = 240;
constexpr Demand like_a_sample{
    .count = 3, .accuracy = 1e-9, .slack = 0.01, .largest_outside = 3e-4, .patience = 24};

/// A map with these eigenvalues and their conjugates, and with a crowd of others that fills a disc, as a
/// rod's does.
class PlantedMap {
 public:
  /// Each planted mode drives the one before it with this `coupling`.
  PlantedMap(const Values& planted, unsigned seed, double coupling = 0) {
    std::mt19937 generator(seed);
    std::uniform_real_distribution<double> share(0, 1);
    Matrix blocks = Matrix::Zero(size, size);
    for (std::size_t next = 0, row = 0; row + 1 < size; ++next) {
      const double modulus = 0.7 * share(generator), angle = std::numbers::pi * share(generator);
      const auto value = next < planted.size() ? planted[next] : std::polar(modulus, angle);
      const auto at = static_cast<Eigen::Index>(row);
      if (next > 0 && next < planted.size()) blocks(at - 1, at) = coupling;
      blocks(at, at) = value.real();
      if (value.imag() != 0)
        blocks.block<2, 2>(at, at) << value.real(), -value.imag(), value.imag(), value.real();
      row += value.imag() != 0 ? 2 : 1;
    }
    const auto entries = test::random_vector(blocks.size(), 1, generator);
    modes = dynamics::mapped(entries).reshaped(size, size).householderQr().householderQ();
    matrix_ = modes * blocks * modes.transpose();
  }

  OuterEigenpairs solve(const Demand& demand, const DominantSubspace& start = {}) {
    products = 0;
    const auto action = [this](Panel& vectors) {
      vectors = matrix_ * vectors;
      products += static_cast<int>(vectors.cols());
    };
    return outer_eigenpairs(size, action, demand, start);
  }

  Matrix modes;
  int products = 0;

 private:
  Matrix matrix_;
};

auto count_outside(const OuterEigenpairs& found) {
  return std::ranges::count_if(found.pairs, [](const Eigenpair& pair) { return std::abs(pair.value) > 1; });
}

TEST(OuterEigenpairs, ListsAllOutsideTheCircleAndOneInside) {
  const Values planted{40, -3, {0.3, 1.2}, 1.05, -1.01, std::polar(1.002, 2.0), 0.9};
  for (unsigned seed = 1; seed <= 4; ++seed) {
    const auto found = PlantedMap(planted, seed).solve(like_a_sample);
    EXPECT_EQ(count_outside(found), 8);
    EXPECT_NEAR(std::abs(found.pairs.back().value), 0.9, 1e-3);
  }
}

TEST(OuterEigenpairs, SeesBothOfTwoEqualOnes) {
  EXPECT_EQ(count_outside(PlantedMap({1.1, 1.1, 0.8}, 5).solve(like_a_sample)), 2);
}

TEST(OuterEigenpairs, ListsBothOfTwoPairsThatAreAboutToCross) {
  const std::complex<double> twin = std::polar(0.9999, 1.2);
  EXPECT_GE(PlantedMap({1.5, 1.4, twin, twin}, 6).solve(like_a_sample).pairs.size(), 6);
}

TEST(OuterEigenpairs, FindsOneThatItsStartIsBlindTo) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    PlantedMap map({-1.01, 0.9, 0.85, 0.8, -0.8, 0.75, -0.75}, seed);
    const auto found = map.solve(like_a_sample, {map.modes.middleCols(1, 6)});
    EXPECT_EQ(count_outside(found), 1) << "seed " << seed;
  }
}

TEST(OuterEigenpairs, TracksTheLeadingOneAmongMoreVectorsThanLanes) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    PlantedMap map({std::polar(1.0005, 1.0), std::polar(0.907, 0.4), 0.891, std::polar(0.74, 2.5)}, seed);
    const Demand demand{.count = 1, .accuracy = 3e-5, .slack = 0.01, .all_outside = false, .tracks = true};
    EXPECT_NEAR(std::abs(map.solve(demand, {map.modes.leftCols(7)}).pairs.front().value), 1.0005, 3e-5);
  }
}

TEST(OuterEigenpairs, TellsTheSidesOfOnesThatMagnifyResiduals) {
  for (unsigned seed = 1; seed <= 8; ++seed) {
    EXPECT_EQ(count_outside(PlantedMap({1.004, 0.99, 0.97}, seed, 1).solve(like_a_sample)), 1) << seed;
    EXPECT_EQ(count_outside(PlantedMap({0.996, 0.98, 0.96}, seed, 1).solve(like_a_sample)), 0) << seed;
  }
}

TEST(OuterEigenpairs, TakesFewerProductsFromTheSubspaceOfANeighbour) {
  PlantedMap before({1.02, std::polar(0.95, 1.0)}, 3), after({1.03, std::polar(0.96, 1.1)}, 3);
  const auto found = after.solve(like_a_sample, before.solve(like_a_sample).subspace);
  const int carried = after.products;
  after.solve(like_a_sample);
  EXPECT_LT(carried, after.products);
  EXPECT_NEAR(found.pairs.front().value.real(), 1.03, 3e-4);
}

TEST(OuterEigenpairs, TracksDistinctOnesWithASingleVector) {
  Demand demand = like_a_sample;
  demand.tracks = true;
  for (unsigned seed = 1; seed <= 4; ++seed) {
    PlantedMap before({-2, 1.02, std::polar(0.95, 1.0)}, seed),
        after({-2.1, 0.99, std::polar(1.01, 1.1)}, seed);
    DominantSubspace start = before.solve(like_a_sample).subspace;
    const auto found = after.solve(demand, start);
    EXPECT_EQ(count_outside(found), 3);
    EXPECT_NEAR(found.pairs.back().value.real(), 0.99, 1e-4);
    const int narrow = after.products;
    start.values.clear();
    after.solve(demand, start);
    EXPECT_LT(narrow, after.products);
  }
}

TEST(OuterEigenpairs, TracksBothOfTwoEqualOnes) {
  Demand demand = like_a_sample;
  demand.tracks = true;
  const auto start = PlantedMap({0.99, 0.99, 0.8}, 5).solve(like_a_sample).subspace;
  EXPECT_EQ(count_outside(PlantedMap({1.01, 1.01, 0.8}, 5).solve(demand, start)), 2);
}

TEST(OuterEigenpairs, BoundsHowMuchASolveMagnifiesItsResidual) {
  const double amplification = PlantedMap({0.999, 0.8}, 2).solve(like_a_sample).amplification;
  EXPECT_NEAR(amplification, 1000, 50);
}

}  // namespace
}  // namespace morphorod::krylov
