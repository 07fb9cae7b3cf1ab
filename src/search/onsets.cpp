#include "search/onsets.hpp"

#include <algorithm>

namespace morphorod::search {

std::optional<Onset> first_onset(const Subject& subject, const Point& point, const std::string& motion,
                                 const Side& side, Wanted wanted, double tolerance,
                                 const std::function<void()>& poll) {
  // A plane counts if it differs from the others anywhere on the way.
  std::vector<std::string> distinct;
  for (const double end : {side.from, side.to}) {
    Point there = point;
    there[side.parameter] = end;
    std::ranges::copy(subject.planes_of(motion, there), std::back_inserter(distinct));
  }
  std::vector<std::string> planes = subject.planes;
  std::erase_if(planes, [&](const std::string& plane) { return std::ranges::count(distinct, plane) == 0; });
  const auto found = subject.analysis(point, {&side, 1})
                         .onsets(point, planes, side, wanted, tolerance, [&](double /*share*/) {
                           if (poll) poll();
                         });
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<Eigenvalue> instability(const Subject& subject, const Point& point, const std::string& motion) {
  constexpr double tolerance = 1e-6;  // for the sign, even close to an onset
  for (const std::string& plane : subject.planes_of(motion, point)) {
    const Eigenvalue leading =
        subject.analysis({&point, 1}).modes(point, plane, 1, tolerance).leading.front();
    if (leading.growth > leading.error) return leading;
  }
  return std::nullopt;
}

}  // namespace morphorod::search
