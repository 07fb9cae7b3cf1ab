#pragma once

#include <map>

#include "search/subject.hpp"
#include "steady/modes.hpp"

namespace morphorod::search {

/// The leading modes of a plane, on grids that are refined until they meet the tolerance.
class GridModes {
 public:
  explicit GridModes(const Subject& subject) : subject_(subject) {}

  Modes operator()(const Point& point, const std::string& plane, int count, double tolerance);

  struct Level {
    Solution state;
    std::optional<steady::Modes> modes = {};
  };

 private:
  const Subject& subject_;
  /// By point and tolerance, what one plane has left for the next that shares its model.
  std::map<std::pair<Point, double>, std::vector<Level>> shared_;
};

/// True if the plane has no mirror, so that its modes are found among those of the whole model.
bool shares_model(const Subject& subject, const Point& point, const std::string& plane);

}  // namespace morphorod::search
