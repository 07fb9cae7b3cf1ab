#pragma once

// What each number of an unconfined state stands for, and so how the symmetries act on it.

#include <vector>

#include "rod/form.hpp"

namespace morphorod::rod {

struct Place {
  enum class Field { strain, kappa, spare, lean, across, angular_velocity, velocity };

  Field field;
  int component;  ///< 0 to 2
  /// The distance to the next component of the same vector.
  int stride;

  /// True if the number changes its sign.
  bool is_reversed_by(Reflection reflection) const;
  /// True if a model of this motion holds it.
  bool belongs_to(Motion motion) const {
    return motion == Motion::spatial || !is_reversed_by(motion == Motion::xz ? mirror_y : mirror_x);
  }
};

/// Of one cell of the mesh.
const std::vector<Place>& cell_places();
/// Of the point after the last cell; none for a clamp.
const std::vector<Place>& base_places(const Form& form);

}  // namespace morphorod::rod
