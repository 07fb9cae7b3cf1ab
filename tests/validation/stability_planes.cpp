// Sweeps every point of the paper's stability diagrams, in the blocks that `map` uses, and compares a seeded
// sample with dense solves: points anywhere, and points beside changes of stability or of the leading mode.

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>
#include <random>

#include "stability/dense_spectrum.hpp"

namespace morphorod::stability {
namespace {

void check_plane(RodParameters parameters, double RodParameters::*member, double from, double to, int lines) {
  std::mt19937 generator(1);
  std::size_t swept = 0, compared = 0;
  for (const Motion plane : {Motion::xz, Motion::yz}) {
    std::vector<PlaneProblem> problems;
    for (int point = 0; point < lines * 501; ++point) {
      const int line = point / 501;
      parameters.*member = std::lerp(from, to, line / (lines - 1.0));
      parameters.chi = -50 + 0.5 * (point % 501);
      problems.push_back(reduce(parameters, plane));
    }
    for (std::size_t first = 0; first < problems.size(); first += 512) {
      const auto block =
          std::span(problems).subspan(first, std::min<std::size_t>(512, problems.size() - first));
      const auto results = sweep(block, 1e-8);
      for (std::size_t i = 0; i < block.size(); ++i, ++swept) {
        ASSERT_EQ(results[i].failure, "");
        const Eigenvalue& leading = results[i].leading;
        const bool transition =
            (i > 0 && test::is_transition(results[i - 1].leading, leading)) ||
            (i + 1 < block.size() && test::is_transition(results[i + 1].leading, leading));
        if (generator() % (transition ? 80 : 2000) != 0) continue;
        test::expect_dense_agreement(block[i], leading);
        ++compared;
      }
    }
    if (parameters.eta == 1) break;
  }
  std::cout << "eta " << parameters.eta << ": " << swept << " swept, " << compared << " compared\n";
}

TEST(PapersPlanes, RelaxationAndField) {
  for (const double eta : {1.0, 0.9, 0.8, 0.7, 0.6, 0.5}) {
    check_plane({.eta = eta}, &RodParameters::xi, 1e-10, 1.5e-7, 301);
    check_plane({.eta = eta}, &RodParameters::xi, 1.5e-7, 5e-6, 301);
  }
}

TEST(PapersPlanes, SlendernessAndField) {
  check_plane({.eta = 1}, &RodParameters::lambda, 20, 250, 461);
}

}  // namespace
}  // namespace morphorod::stability
