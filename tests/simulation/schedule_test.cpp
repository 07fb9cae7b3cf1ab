#include "simulation/schedule.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "morphorod/errors.hpp"
#include "simulation/scratch.hpp"

namespace morphorod::simulation {
namespace {

TEST(Schedule, RampRisesToOneAndStays) {
  const Schedule ramp = Schedule::parse("ramp:4");
  EXPECT_EQ(ramp(1), 0.25);
  EXPECT_EQ(ramp(9), 1);
  EXPECT_EQ(ramp.next_kink(0), 4);
  EXPECT_TRUE(std::isinf(ramp.next_kink(4)));
  EXPECT_EQ(ramp.steady_since(4), std::nullopt);
  EXPECT_EQ(ramp.steady_since(5), 4);
}

TEST(Schedule, SineHasAMeanAndAnAmplitude) {
  EXPECT_NEAR(Schedule::parse("sine:2")(1.5), -1, 1e-15);
  const Schedule sine = Schedule::parse("sine:2:1:0.25");
  EXPECT_NEAR(sine(0.5), 1.25, 1e-15);
  EXPECT_EQ(sine.period(), 2);
  EXPECT_EQ(sine.peak(), 1.25);
  EXPECT_EQ(Schedule::parse("sine:2:1:0").period(), std::nullopt);
}

TEST(Schedule, TableIsReadAsPeopleSaveIt) {
  const Scratch scratch;
  const Schedule table = Schedule::parse(
      scratch.table("\xEF\xBB\xBFtime,factor\r\n# on\r\n1, 0\r\n2\t-2 # peak\r\n\r\n3;+1\r\n9 1"));
  EXPECT_EQ(table(0), 0);
  EXPECT_EQ(table(1.5), -1);
  EXPECT_EQ(table(20), 1);
  EXPECT_EQ(table.peak(), 2);
  EXPECT_EQ(table.steady_since(10), 3);
}

TEST(Schedule, RefusesWhatItCannotRead) {
  const Scratch scratch;
  for (const auto* text :
       {"", "step", "ramp", "ramp:0", "ramp:1:2", "ramp:nan", "sine:-1", "sine:1:2", "table:"}) {
    EXPECT_THROW(Schedule::parse(text), InputError) << text;
  }
  for (const auto* content : {"", "0 1\n0 2", "0 1 2", "0 1\n1 x", "0 inf"}) {
    EXPECT_THROW(Schedule::parse(scratch.table(content)), InputError) << content;
  }
  EXPECT_THROW(Schedule::parse("table:" + scratch.path("missing")), InputError);
  EXPECT_THROW(Schedule::parse("table:" + scratch.path("")), InputError);
}

}  // namespace
}  // namespace morphorod::simulation
