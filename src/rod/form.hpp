#pragma once

#include "morphorod/rod_parameters.hpp"

namespace morphorod::rod {

/// The maps x to -x and y to -y, and both at once, as bits.
enum Reflection : unsigned { mirror_x = 1, mirror_y = 2, half_turn = 4 };

/// What a model of the rod fixes for good, besides its motion and its mesh: the symmetries that it declares,
/// and the unknowns of its base.
struct Form {
  unsigned reflections = mirror_x | mirror_y | half_turn;
  /// The base is pinned or free. Such a rod may turn about one axis unnoticed, so its equations know just
  /// that axis, as z: the field's direction or the vertical.
  bool jointed = false;
  /// Jointed, with weight and a field across it, so that the whole attitude counts.
  bool oriented = false;

  Form() = default;
  /// With all the symmetries that these parameters leave.
  explicit Form(const RodParameters& parameters);

  bool keeps(Reflection reflection) const { return (reflections & reflection) != 0; }
  bool allows(Motion motion) const {
    return motion == Motion::spatial || keeps(motion == Motion::xz ? mirror_y : mirror_x);
  }
  /// True if the equations hold the part of the field that lies across z.
  bool oblique() const { return jointed ? oriented : !keeps(half_turn); }
  /// Throws an InputError unless both have the same unknowns.
  void require_same_base(const Form& other) const;
  bool operator==(const Form&) const = default;
};

/// Throws an InputError if the parameters need other unknowns than the form's, or break one of its
/// symmetries.
void require_fit(const Form& form, const RodParameters& parameters);

/// False if the base is jointed and nothing in the equations depends on its attitude.
inline bool heeds_attitude(const RodParameters& parameters) {
  return parameters.base == clamped_base || parameters.chi != 0 || parameters.weight != 0;
}

/// True if neither a symmetry nor weight singles out a lean of the base at which the rod rests.
bool has_no_distinct_rest(const RodParameters& parameters);

}  // namespace morphorod::rod
