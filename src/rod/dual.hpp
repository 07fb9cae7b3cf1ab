#pragma once

// Forward differentiation at compile time. A value and its change keep their own masks, so a planar motion
// can have a disturbance across its plane, and all arithmetic on known zeros drops out.

#include "rod/field.hpp"

namespace morphorod::rod {

template <class Value, class Change>
struct Dual {
  Value value;
  Change change;
};
template <class Value, class Change>
Dual(Value, Change) -> Dual<Value, Change>;

template <class Any>
concept IsDual = requires(Any any) {
  any.change;
};

/// A plain vector is a constant.
template <class Any>
inline auto value_of(const Any& any) {
  if constexpr (IsDual<Any>) {
    return any.value;
  } else {
    return any;
  }
}
template <class Any>
inline auto change_of(const Any& any) {
  if constexpr (IsDual<Any>) {
    return any.change;
  } else {
    return zero;
  }
}

template <class A, class B>
concept EitherIsDual = IsDual<A> || IsDual<B>;

template <class A, EitherIsDual<A> B>
inline auto operator+(const A& a, const B& b) {
  return Dual{value_of(a) + value_of(b), change_of(a) + change_of(b)};
}

template <class A, EitherIsDual<A> B>
inline auto operator-(const A& a, const B& b) {
  return Dual{value_of(a) - value_of(b), change_of(a) - change_of(b)};
}

template <class A, EitherIsDual<A> B>
inline auto cross(const A& a, const B& b) {
  return Dual{cross(value_of(a), value_of(b)),
              cross(change_of(a), value_of(b)) + cross(value_of(a), change_of(b))};
}

template <IsDual A, IsDual B, IsDual C>
inline auto dot_times(const A& a, const B& b, const C& c) {
  return Dual{dot_times(a.value, b.value, c.value), dot_times(a.change, b.value, c.value) +
                                                        dot_times(a.value, b.change, c.value) +
                                                        dot_times(a.value, b.value, c.change)};
}

template <IsDual A>
inline auto lengthwise(const A& a) {
  return Dual{lengthwise(a.value), lengthwise(a.change)};
}

/// `factor` is a number or a diagonal matrix.
template <class Factor, IsDual A>
inline auto operator*(const Factor& factor, const A& a) {
  return Dual{factor * a.value, factor * a.change};
}

/// Two sets of fields, read by their names as one set of duals.
template <class Values, class Changes>
struct Duals {
  const Values& values;
  const Changes& changes;

  auto operator[](auto name) const { return Dual{values[name], changes[name]}; }
};
template <class Values, class Changes>
Duals(const Values&, const Changes&) -> Duals<Values, Changes>;

}  // namespace morphorod::rod
