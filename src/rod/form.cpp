#include "rod/form.hpp"

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"

namespace morphorod::rod {

Form::Form(const RodParameters& parameters) : jointed(parameters.base != clamped_base) {
  const auto direction = field_direction(parameters);
  oriented = jointed && parameters.weight != 0 && (direction[0] != 0 || direction[1] != 0);
  const bool feels_tilt = !jointed || oriented;
  if (parameters.natural_x != 0 || (feels_tilt && direction[0] != 0)) reflections &= mirror_y;
  if (parameters.natural_y != 0 || (feels_tilt && direction[1] != 0)) reflections &= mirror_x;
  if (parameters.natural_twist != 0) reflections &= half_turn;
}

void Form::require_same_base(const Form& other) const {
  if (jointed != other.jointed)
    throw InputError("a state of a clamped rod cannot serve a pinned or free one, nor the reverse");
  if (oriented != other.oriented)
    throw InputError(
        "a pinned or free rod has further unknowns if it has both weight and a tilted field, so no branch or "
        "stored state leads from one case to the other; keep weight and tilt away from 0");
}

void require_fit(const Form& form, const RodParameters& parameters) {
  const Form needed(parameters);
  form.require_same_base(needed);
  if ((form.reflections & ~needed.reflections) != 0)
    throw InputError("the parameters break a symmetry that this model of the rod was made with");
}

bool has_no_distinct_rest(const RodParameters& parameters) {
  return parameters.base != clamped_base && (parameters.natural_x != 0 || parameters.natural_y != 0) &&
         parameters.chi != 0 && parameters.weight == 0;
}

}  // namespace morphorod::rod
