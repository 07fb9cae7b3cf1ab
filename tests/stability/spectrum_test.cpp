#include "stability/spectrum.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "rod/parameters.hpp"
#include "stability/eigensolver.hpp"
#include "support/reference.hpp"

namespace morphorod::stability {
namespace {

Complex value_of(const Eigenvalue& eigenvalue) {
  return {eigenvalue.growth, eigenvalue.frequency};
}

TEST(Spectrum, MeetsTheReferenceWithinItsErrorEstimate) {
  for (const auto& row : test::reference_rows("eigenvalues.csv")) {
    const Complex expected(row.number("growth"), row.number("frequency"));
    const Mode mode =
        leading_eigenvalues(row.parameters(), rod::motion_named(row.text.at("plane")), 3, 1e-5).front();
    EXPECT_LE(std::abs(value_of(mode) - expected), mode.error + 1e-7 * std::abs(expected)) << expected;
    EXPECT_LE(mode.error, 1e-5 * std::abs(expected));
  }
}

TEST(Spectrum, ConvergesWithOrderEight) {
  const PlaneProblem problem = reduce({}, Motion::xz);
  const Complex exact = value_of(leading_eigenvalues({}, Motion::xz, 1, 1e-11).front()) / problem.rate;
  const auto miss = [&](int cells) {
    return std::abs(nearest_mode(problem, exact, cells, 2)->omega - exact);
  };
  EXPECT_NEAR(std::log2(miss(12) / miss(24)), 8, 0.5);
}

}  // namespace
}  // namespace morphorod::stability
