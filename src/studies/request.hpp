#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "morphorod/rod_parameters.hpp"

namespace morphorod::studies {

struct Range {
  double from = 0;
  double to = 0;
};

/// A parameter and the values that a grid or a list gives it.
struct Axis {
  std::string name;
  std::vector<double> values;
};

/// A stored orbit or the end of a simulation, written FILE.h5 or FILE.h5:ORBIT.
struct StoredStart {
  std::string file;
  std::string orbit;  ///< empty for the file's natural end
};

/// Everything that decides a result. Input errors are found before a request is made.
struct Request {
  std::string command;
  /// The single numbers: defaults, then the `start` file's, then the case file's, then the options.
  RodParameters parameters;
  /// In the order of the parameter table; the last axis varies fastest.
  std::vector<Axis> axes;
  std::map<std::string, Range> intervals;
  double tolerance = 1e-5;  ///< relative

  std::optional<Motion> motion;      ///< cycle, branch, threshold: --motion; onset: --plane
  std::optional<StoredStart> start;  ///< cycle, branch, follow, simulate: --from
  int modes = 3;                     ///< stability: eigenvalues for each plane
  int depth = 1;                     ///< branch: generations of branches after the first
  int max_points = 400;              ///< branch, follow: on one branch or curve
  int max_unstable = 3;            ///< branch: multipliers outside the circle at which a later branch is left
  int segments = 0;                ///< shooting segments; 0 lets the program choose
  std::string direction = "both";  ///< branch with a start: up, down or both

  double until = 0;                                ///< simulate
  Motion disturbance = Motion::spatial;            ///< simulate
  double amplitude = 0.01;                         ///< simulate: of the disturbance
  std::array<double, 3> field_direction{0, 0, 1};  ///< simulate
  std::string field_schedule = "constant";         ///< simulate
  int frames = 200;                                ///< simulate: shapes kept for pictures

  /// Empty, or the rod's measured properties in SI units, by the names that docs/case-files.md gives them.
  /// They only scale what is reported; a result keeps them as the attributes of /inputs/laboratory.
  std::map<std::string, double> laboratory;

  std::size_t point_count() const;
  /// `parameters`, with the axes at their values for this point.
  RodParameters point(std::size_t index) const;
};

}  // namespace morphorod::studies
