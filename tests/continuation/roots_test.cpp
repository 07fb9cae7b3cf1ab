#include "continuation/roots.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace morphorod::continuation {
namespace {

constexpr RootSearch search{.low = 0, .high = 0.1, .accuracy = 1e-6, .noise = 1e-9};

TEST(BracketedRoot, NeedsOneValueWhereTheSlopeIsKnown) {
  int values = 0;
  const auto line = [&](double place) {
    ++values;
    return std::optional(3 * (place - 0.04002));
  };
  EXPECT_NEAR(bracketed_root(line, {0.04, 3.03, 0.02}, search).value().place, 0.04002, search.accuracy);
  EXPECT_EQ(values, 1);
}

TEST(BracketedRoot, DoesNotTrustASlopeThatOneWrongValueGave) {
  int values = 0;
  const auto line = [&](double place) { return std::optional(values++ == 0 ? -0.1 : place - 0.05); };
  const Root root = bracketed_root(line, {0.0499, 1}, {0.049, 0.0502, search.accuracy, search.noise}).value();
  EXPECT_NEAR(root.place, 0.05, search.accuracy);
  EXPECT_NEAR(root.slope, 1, 0.1);
}

TEST(BracketedRoot, TakesNoJumpForARoot) {
  const auto jump = [](double place) { return std::optional(place < 0.02 ? -4e-3 : 3e-4); };
  EXPECT_FALSE(bracketed_root(jump, {0.05, 0.04}, search));
}

TEST(BracketedRoot, DoesNotLetAWrongValueConfirmItsOwnSlope) {
  int values = 0;
  const auto line = [&](double place) {
    return std::optional(values++ == 1 ? 0.14 : 0.15 * (0.0468 - place));
  };
  const auto root = bracketed_root(line, {0.05, -0.15}, search);
  EXPECT_TRUE(!root || std::abs(root->place - 0.0468) < 1e-5);
}

}  // namespace
}  // namespace morphorod::continuation
