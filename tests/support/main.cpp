#include <gtest/gtest.h>

#include "morphorod/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const morphorod::Runtime runtime({argv + 1, argv + argc});
  return RUN_ALL_TESTS();
}
