#include "steady/modes.hpp"

#include <gtest/gtest.h>

namespace morphorod::steady {
namespace {

TEST(NeutralModes, AreDroppedWhereSolverErrorHasMadeAPairOfThem) {
  std::vector<krylov::Eigenpair> modes{{{0, 5}}, {{0, -5}}, {{-1e-5, 2e-5}}, {{-1e-5, -2e-5}}, {-1}, {-2}};
  drop_neutral_modes(modes, 2, 1);
  ASSERT_EQ(modes.size(), 4);
  EXPECT_EQ(modes[2].value, -1.0);
}

}  // namespace
}  // namespace morphorod::steady
