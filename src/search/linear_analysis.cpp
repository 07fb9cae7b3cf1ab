#include "search/linear_analysis.hpp"

#include <algorithm>

namespace morphorod::search {

std::vector<Onset> LinearAnalysis::onsets(const Point& point, const std::vector<std::string>& planes,
                                          const Side& side, Wanted wanted, double tolerance,
                                          const Progress& progress) const {
  std::vector<std::vector<std::string>> groups;
  std::vector<std::string> sharing;
  for (const std::string& plane : planes) {
    if (shares_model(point, plane)) {
      sharing.push_back(plane);
    } else {
      groups.push_back({plane});
    }
  }
  // The dearest comes last, when least of the side may be left.
  if (!sharing.empty()) groups.push_back(std::move(sharing));

  std::vector<Onset> found;
  Side rest = side;
  for (std::size_t i = 0; i < groups.size() && rest.from != rest.to; ++i) {
    auto more = scan(point, groups[i], rest, wanted, tolerance, [&](double share) {
      progress((static_cast<double>(i) + share) / static_cast<double>(groups.size()));
    });
    if (wanted == Wanted::all) {
      std::ranges::move(more, std::back_inserter(found));
    } else if (!more.empty()) {
      found = {std::move(more.front())};
      rest.to = found.front().parameters[side.parameter];
    }
  }
  std::ranges::stable_sort(
      found, {}, [&](const Onset& each) { return each.parameters[side.parameter] * (side.to - side.from); });
  return found;
}

}  // namespace morphorod::search
