#pragma once

#include <array>
#include <vector>

#include "rod/pose.hpp"

namespace morphorod::rod {

/// The rod at one arclength, in the laboratory's frame.
struct Section {
  double arclength;
  Vector3 position;
  std::array<Vector3, 3> directors;
  std::array<double, 2> kappa;
};

/// Sections from the base to the tip, `per_cell` to each cell of the mesh. The ends of cells have the
/// scheme's full order; sections between them are for pictures.
std::vector<Section> shape(const RodModel& model, ConstView state, int per_cell, const Pose& base = {});

/// From the base, in the frame of `leaning_pose`.
Vector3 tip_position(const RodModel& model, ConstView state);

}  // namespace morphorod::rod
