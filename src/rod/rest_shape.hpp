#pragma once

#include "rod/rod_model.hpp"

namespace morphorod::rod {

/// Near the steady state of a rod without loads whose base is upright: the shape that bears no moment. In a
/// reversed field that can be a hook, which Newton's method would not find from the straight rod.
std::vector<double> rest_shape(const RodModel& model, const RodParameters& parameters);

}  // namespace morphorod::rod
