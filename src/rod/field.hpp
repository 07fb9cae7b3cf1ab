#pragma once

// Vectors in director components whose zero components are known at compile time, so that one
// statement of the equations serves planar motions, their transverse disturbances and the full rod.

#include <bit>

#include "rod/batch.hpp"
#include "rod/gauss.hpp"

namespace morphorod::rod {

static_assert(stages == lanes, "a pack holds one component at the points of one cell");

/// Bit i is set if component i + 1 may differ from zero.
using Mask = unsigned;
inline constexpr Mask all_components = 0b111;
inline constexpr Mask cross_section = 0b011;

constexpr bool has(Mask mask, int component) {
  return ((mask >> component) & 1U) != 0;
}
constexpr int count(Mask mask) {
  return std::popcount(mask);
}
constexpr Mask cross_mask(Mask left, Mask right) {
  Mask result = 0;
  for (int i = 0; i < 3; ++i) {
    const int next = (i + 1) % 3, last = (i + 2) % 3;
    if ((has(left, next) && has(right, last)) || (has(left, last) && has(right, next))) result |= 1U << i;
  }
  return result;
}

/// Calls `body` with each component of the mask as a compile-time constant.
template <Mask Present, class Body>
inline void for_components(Body&& body) {
  unrolled<3>([&](auto i) {
    if constexpr (has(Present, i)) body(i);
  });
}

template <Mask Present, class Number>
struct Triple {
  std::array<Number, count(Present)> slots;

  Number& operator[](int component) { return slots[count(Present & ((1U << component) - 1))]; }
  const Number& operator[](int component) const { return slots[count(Present & ((1U << component) - 1))]; }
};

/// A vector at the four points of a cell. `Number` is double or `Batch`.
template <Mask Present, class Number = double>
using Field = Triple<Present, Common<Pack, Number>>;

/// A vector at a node between cells.
template <Mask Present, class Number = double>
using Nodal = Triple<Present, Number>;

inline constexpr Nodal<0> zero{};
/// The tangent.
inline constexpr Nodal<0b100> k{{1.0}};

template <Mask A, class X, Mask B, class Y>
inline auto operator+(const Triple<A, X>& a, const Triple<B, Y>& b) {
  Triple<A | B, Common<X, Y>> result{};
  for_components<A>([&](auto i) { result[i] += a[i]; });
  for_components<B>([&](auto i) { result[i] += b[i]; });
  return result;
}

template <Mask A, class X, Mask B, class Y>
inline auto operator-(const Triple<A, X>& a, const Triple<B, Y>& b) {
  Triple<A | B, Common<X, Y>> result{};
  for_components<A>([&](auto i) { result[i] += a[i]; });
  for_components<B>([&](auto i) { result[i] -= b[i]; });
  return result;
}

template <Mask A, class X>
inline Triple<A, X> operator*(double factor, Triple<A, X> a) {
  for_components<A>([&](auto i) { a[i] *= factor; });
  return a;
}

/// diag(factors) a
template <std::size_t Size, Mask A, class X>
inline Triple<A, X> operator*(const std::array<double, Size>& factors, Triple<A, X> a) {
  for_components<A>([&](auto i) { a[i] *= factors[i]; });
  return a;
}

template <Mask A, class X, Mask B, class Y>
inline auto cross(const Triple<A, X>& a, const Triple<B, Y>& b) {
  Triple<cross_mask(A, B), Common<X, Y>> result{};
  unrolled<3>([&](auto i) {
    constexpr int next = (i + 1) % 3, last = (i + 2) % 3;
    if constexpr (has(A, next) && has(B, last)) result[i] += a[next] * b[last];
    if constexpr (has(A, last) && has(B, next)) result[i] -= a[last] * b[next];
  });
  return result;
}

/// (a . b) c
template <Mask A, class X, Mask B, class Y, Mask C, class Z>
inline auto dot_times(const Triple<A, X>& a, const Triple<B, Y>& b, const Triple<C, Z>& c) {
  Common<X, Y> dot{};
  for_components<A & B>([&](auto i) { dot += a[i] * b[i]; });
  Triple<C, Common<Common<X, Y>, Z>> result;
  for_components<C>([&](auto i) { result[i] = dot * c[i]; });
  return result;
}

template <Mask Present>
inline Column<lanes * count(Present)> as_column(const Triple<Present, Pack>& field) {
  return {field.slots};
}
template <Mask Present>
inline auto as_column(const Triple<Present, BatchPack>& field) {
  BatchColumn<lanes * count(Present)> column;
  unrolled<lanes * count(Present)>(
      [&](auto i) { column.set(i, {field.slots[i / lanes].points[i % lanes]}); });
  return column;
}

template <Mask Present>
inline Field<Present> as_field(const Column<lanes * count(Present)>& column) {
  return {column.packs};
}
template <Mask Present>
inline Field<Present, Batch> as_field(const BatchColumn<lanes * count(Present)>& column) {
  Field<Present, Batch> field;
  unrolled<lanes * count(Present)>(
      [&](auto i) { field.slots[i / lanes].points[i % lanes] = column[i].values; });
  return field;
}

/// The components of `vector` that the mask has.
template <Mask Present, Mask Given, class Number>
inline Triple<Present, Number> restricted(const Triple<Given, Number>& vector) {
  Triple<Present, Number> result{};
  for_components<Present & Given>([&](auto i) { result[i] = vector[i]; });
  return result;
}

/// Its third component, if it has one.
template <Mask Given, class Number>
inline auto lengthwise(const Triple<Given, Number>& vector) {
  return restricted<Given & 0b100>(vector);
}

}  // namespace morphorod::rod
