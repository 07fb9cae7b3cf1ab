// SLEPc on the grid against the closed form, which share no code beyond the rod's coefficients.

#include <gtest/gtest.h>

#include <random>

#include "motions/rod_subject.hpp"
#include "rod/parameters.hpp"

namespace morphorod::search {
namespace {

const Subject& subject = motions::rod_subject();
const int chi = subject.index("chi");

Point random_rod(std::mt19937& generator) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(generator);
  };
  return rod::to_vector({between(20, 250), between(0.5, 1), 1e-7 * std::pow(50, between(0, 1)),
                         between(0.3, 0.5), between(-50, 200)});
}

const LinearAnalysis& closed_form(const Point& point) {
  return subject.analysis({&point, 1});
}

TEST(GridAnalysis, GivesTheLeadingEigenvalueOfTheClosedFormOverTheBox) {
  std::mt19937 generator(11);
  for (int draw = 0; draw < 24; ++draw) {
    const Point point = random_rod(generator);
    const std::string& plane = subject.planes[draw % 2];
    ASSERT_NE(&closed_form(point), &subject.grid_analysis());
    const Mode exact = closed_form(point).modes(point, plane, 1, 1e-7).leading.at(0);
    const Mode found = subject.grid_analysis().modes(point, plane, 1, 1e-5).leading.at(0);
    EXPECT_LE(std::hypot(found.growth - exact.growth, found.frequency - exact.frequency),
              found.error + exact.error)
        << testing::PrintToString(point) << plane;
  }
}

TEST(GridAnalysis, GivesTheOnsetsOfTheClosedFormUnderEitherSignOfTheField) {
  std::mt19937 generator(12);
  for (int draw = 0; draw < 5; ++draw) {
    const Point point = draw == 0 ? subject.defaults() : random_rod(generator);
    const auto onsets = [&](const LinearAnalysis& analysis) {
      return analysis.onsets(point, {subject.planes[draw % 2]}, {chi, -50, 100}, Wanted::all, 1e-5,
                             [](double) {});
    };
    const auto exact = onsets(closed_form(point)), found = onsets(subject.grid_analysis());
    ASSERT_EQ(found.size(), exact.size()) << testing::PrintToString(point);
    for (std::size_t i = 0; i < exact.size(); ++i) {
      EXPECT_NEAR(found[i].parameters[chi], exact[i].parameters[chi], found[i].error + exact[i].error);
      EXPECT_NEAR(found[i].frequency / exact[i].frequency, 1, 1e-4);
      EXPECT_EQ(found[i].boundary, exact[i].boundary);
    }
  }
}

TEST(ClosedForm, DeclinesLoadsThatItDoesNotKnow) {
  EXPECT_NE(&closed_form(rod::to_vector({.follower = 5})), &subject.grid_analysis());
  EXPECT_EQ(&closed_form(rod::to_vector({.distributed = 1})), &subject.grid_analysis());
  EXPECT_EQ(&closed_form(rod::to_vector({.weight = 1e-3})), &subject.grid_analysis());
}

}  // namespace
}  // namespace morphorod::search
