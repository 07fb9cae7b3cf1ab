#pragma once

// The unknowns of the whole rod, and their conditions; see `Clamp` in equations.hpp. They stand at the end of
// one more point of the grid, whose other places are spare and obey the equation x = 0.

#include "rod/cell.hpp"

namespace morphorod::rod {

template <class Kind, class Number = double>
using BaseUnknowns = Named<Kind, Number, typename Kind::Base::Unknowns>;

/// Those at the end of a state. Zero for an empty view.
template <class Kind>
BaseUnknowns<Kind> base_unknowns(std::span<const double> state) {
  return state.empty() ? BaseUnknowns<Kind>{}
                       : BaseUnknowns<Kind>::read(state.last(BaseUnknowns<Kind>::size));
}

/// The spare places are copied from `spare`, or zero if that is empty.
template <class Kind>
void store_base(const BaseUnknowns<Kind>& unknowns, std::span<const double> spare, std::span<double> state) {
  if constexpr (BaseUnknowns<Kind>::size > 0) {
    for (std::size_t i = state.size() - CellUnknowns<Kind>::size; i < state.size(); ++i)
      state[i] = spare.empty() ? 0 : spare[i];
    unknowns.write(state.last(BaseUnknowns<Kind>::size).data());
  }
}

/// `node`, with these values in their places. A state holds z less its upright value, so that a state of
/// zeros is the straight rod.
template <class Kind, class Number = double>
Kinematics<Kind, Number> with_base(Kinematics<Kind, Number> node,
                                   const BaseUnknowns<Kind, Number>& unknowns) {
  const auto upright = node[z];
  Kind::Base::Unknowns::for_each([&](auto name) { node[name] = unknowns[name]; });
  if constexpr (BaseUnknowns<Kind>::size > 0) node[z] = node[z] + upright;
  return node;
}

/// What the base's conditions read.
template <class Kind, class Number = double>
struct BaseFields {
  Named<Kind, Number, Carried> at{};
  BaseUnknowns<Kind, Number> rates{};

  BaseFields() = default;
  BaseFields(const BaseUnknowns<Kind, Number>& values, const BaseUnknowns<Kind, Number>& their_rates,
             const Loads<Kind, Number>& loads, const Kinematics<Kind, Number>& given = {})
      : rates(their_rates) {
    const auto kinematics = with_base<Kind, Number>(given, values);
    FromBase::for_each([&](auto name) { at[name] = kinematics[name]; });
    FromTip::for_each([&](auto name) { at[name] = loads[name]; });
  }

  BaseUnknowns<Kind> residual(const Law& law) const {
    BaseUnknowns<Kind> result{};
    if constexpr (BaseUnknowns<Kind>::size > 0) {
      Kind::Base::Unknowns::for_each([&]<class Name>(Name name) {
        result[name] = restricted<Name::template mask<Kind>>(Kind::Base::condition(name, at, rates, law));
      });
    }
    return result;
  }
  template <class Disturbed, class Change>
  BaseUnknowns<Disturbed, Change> residual_change(const BaseFields<Disturbed, Change>& change,
                                                  const Law& law) const {
    BaseUnknowns<Disturbed, Change> result{};
    if constexpr (BaseUnknowns<Kind>::size > 0) {
      Kind::Base::Unknowns::for_each([&]<class Name>(Name name) {
        result[name] = restricted<Name::template mask<Disturbed>>(
            change_of(Kind::Base::condition(name, Duals{at, change.at}, Duals{rates, change.rates}, law)));
      });
    }
    return result;
  }
};

}  // namespace morphorod::rod
