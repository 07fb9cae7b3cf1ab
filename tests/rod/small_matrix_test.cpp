#include "rod/small_matrix.hpp"

#include <gtest/gtest.h>

#include <random>

namespace morphorod::rod {
namespace {

TEST(SmallMatrix, IsInvertedWhateverItsDiagonalHolds) {
  constexpr int size = 6;
  std::mt19937 generator(3);
  std::uniform_real_distribution<double> entry(-1, 1);
  for (const double diagonal : {10.0, 0.1, 1e-9, 0.0}) {
    Matrix<size, size> matrix{}, inverse{}, product{};
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) matrix.columns[j].set(i, i == j ? diagonal : entry(generator));
    }
    invert(matrix, -1, inverse);
    product.set(matrix, inverse);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) EXPECT_NEAR(product.columns[j][i], i == j ? -1 : 0, 1e-11) << diagonal;
    }
  }
}

}  // namespace
}  // namespace morphorod::rod
