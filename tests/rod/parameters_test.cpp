#include "rod/parameters.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "morphorod/errors.hpp"

namespace morphorod::rod {
namespace {

void expect_refused(const RodParameters& parameters, const std::string& cause) {
  EXPECT_THAT([&] { validate(parameters); }, testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
}

TEST(Parameters, RefusalsNameTheCause) {
  EXPECT_NO_THROW(validate({}));
  expect_refused({.eta = 0}, "eta must be greater than 0");
  expect_refused({.nu = 0.6}, "nu must be at most 0.5");
  expect_refused({.chi = NAN}, "chi must be a finite number");
  expect_refused({.lambda = 1.5}, "too stubby");
}

TEST(Parameters, DragMatchesThePublishedSigma) {
  EXPECT_NEAR(Coefficients({.eta = 1, .xi = 4.412023e-8}).drag[1], 1, 1e-6);
}

}  // namespace
}  // namespace morphorod::rod
