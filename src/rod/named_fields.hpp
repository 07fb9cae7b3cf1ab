#pragma once

// Sets of vector fields that are read by name, as in `at[w]`. A name is an empty type.

#include "rod/field.hpp"

namespace morphorod::rod {

// What a name says of its field: which components it has in each kind of motion.
struct Axial {
  template <class Kind>
  static constexpr Mask mask = Kind::axial;
};
struct Polar {
  template <class Kind>
  static constexpr Mask mask = Kind::polar;
};
/// Polar, and absent unless the electric field has a part across z.
struct Oblique {
  template <class Kind>
  static constexpr Mask mask = Kind::oblique ? Kind::polar : 0;
};

template <class... Names>
struct List {
  static constexpr int size = sizeof...(Names);

  static void for_each(auto&& body) { (body(Names{}), ...); }

  template <class... Others>
  constexpr List<Names..., Others...> operator+(List<Others...> /*others*/) const {
    return {};
  }
};

template <class Kind, class Number, class Name>
struct Slot {
  Triple<Name::template mask<Kind>, Number> vector;
};

template <class Kind, class Number, class Names>
struct Named;

template <class Kind, class Number, class... Names>
struct Named<Kind, Number, List<Names...>> : Slot<Kind, Number, Names>... {
  static constexpr int size = (count(Names::template mask<Kind>) + ... + 0);

  template <class Name>
  auto& operator[](Name /*name*/) {
    return static_cast<Slot<Kind, Number, Name>&>(*this).vector;
  }
  template <class Name>
  const auto& operator[](Name /*name*/) const {
    return static_cast<const Slot<Kind, Number, Name>&>(*this).vector;
  }

  /// Calls `body` with the place and the number of each component, one field after the other.
  static void for_each_component(auto& fields, auto&& body) {
    [[maybe_unused]] int place = 0;
    (unrolled<count(Names::template mask<Kind>)>([&](auto i) { body(place++, fields[Names{}].slots[i]); }),
     ...);
  }
  /// From anything that holds the components in that order.
  static Named read(const auto& numbers) {
    Named result;
    for_each_component(result, [&](int place, Number& number) { number = numbers[place]; });
    return result;
  }
  void write(double* numbers) const {
    for_each_component(*this, [&](int place, double number) { numbers[place] = number; });
  }
  ColumnOf<Number, size> column() const {
    ColumnOf<Number, size> result{};
    for_each_component(*this, [&](int place, const Number& number) { result.set(place, number); });
    return result;
  }
};

}  // namespace morphorod::rod
