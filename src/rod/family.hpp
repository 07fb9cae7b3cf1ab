#pragma once

#include "morphorod/family.hpp"
#include "rod/pose.hpp"

namespace morphorod::rod {

const Family& family();

/// `Family::shape` with the base in this pose.
Shape shape_in_pose(const RodModel& model, ConstView state, const RodParameters& parameters,
                    const Pose& base);

/// InputError if the model is not one of the rod.
const RodModel& rod_of(const Model& model);

}  // namespace morphorod::rod
