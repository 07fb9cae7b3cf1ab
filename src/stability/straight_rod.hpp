#pragma once

#include "search/subject.hpp"

namespace morphorod::stability {

/// The rod's family with what is known of its linear problem: the closed form, and where it piles up.
class StraightRod : public search::Subject {
 public:
  StraightRod();

  std::string name_of_rest() const override { return "the straight rod"; }
  /// The softer first. A rod that is the same all round has just x-z.
  std::vector<std::string> planes_of(const std::string& motion, const search::Point& point) const override;
  /// By which of its two curvatures is the larger.
  bool lies_along(const std::string& plane, const search::Solution& state,
                  const krylov::Eigenpair& mode) const override;
  std::string why_no_rest(const search::Point& point) const override;
  bool have_alike_models(const search::Point& a, const search::Point& b) const override;
  PileUp pile_up(const search::Point& point, const std::string& plane) const override;
  search::Profiles profiles(const search::Solution& state, const krylov::Eigenpair& mode) const override;

 protected:
  const search::LinearAnalysis* accelerator(const search::Point& point) const override;
};

const StraightRod& straight_rod();

}  // namespace morphorod::stability
