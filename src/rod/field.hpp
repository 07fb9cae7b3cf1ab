#pragma once

// Vectors in director components whose zero components are known at compile time, so that one
// statement of the equations serves planar motions, their transverse disturbances and the full rod.

#include <bit>
#include <cstring>
#include <span>

#include "rod/gauss.hpp"
#include "rod/small_matrix.hpp"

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
    const int j = (i + 1) % 3;
    const int k = (i + 2) % 3;
    if ((has(left, j) && has(right, k)) || (has(left, k) && has(right, j))) result |= 1U << i;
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

/// A vector at the four points of a cell.
template <Mask Present>
using Field = Triple<Present, Pack>;

/// A vector at a node between cells.
template <Mask Present>
using Nodal = Triple<Present, double>;

inline constexpr Nodal<0b100> axis_k{{1.0}};

template <Mask A, class X, Mask B, class Y>
inline auto operator+(const Triple<A, X>& a, const Triple<B, Y>& b) {
  Triple<A | B, decltype(X{} + Y{})> result{};
  for_components<A>([&](auto i) { result[i] += a[i]; });
  for_components<B>([&](auto i) { result[i] += b[i]; });
  return result;
}

template <Mask A, class X, Mask B, class Y>
inline auto operator-(const Triple<A, X>& a, const Triple<B, Y>& b) {
  Triple<A | B, decltype(X{} + Y{})> result{};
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
  Triple<cross_mask(A, B), decltype(X{} + Y{})> result{};
  unrolled<3>([&](auto i) {
    constexpr int j = (i + 1) % 3;
    constexpr int k = (i + 2) % 3;
    if constexpr (has(A, j) && has(B, k)) result[i] += a[j] * b[k];
    if constexpr (has(A, k) && has(B, j)) result[i] -= a[k] * b[j];
  });
  return result;
}

template <Mask Present>
inline Column<lanes * count(Present)> as_column(const Field<Present>& field) {
  return {field.slots};
}

template <Mask Present>
inline Field<Present> as_field(const Column<lanes * count(Present)>& column) {
  return {column.packs};
}

/// Nodal vectors, one after the other.
template <int Size, Mask... Present>
inline Column<Size> join(const Nodal<Present>&... parts) {
  Column<Size> column{};
  int row = 0;
  (unrolled<count(Present)>([&](auto slot) { column.set(row++, parts.slots[slot]); }), ...);
  return column;
}

template <int Size, Mask... Present>
inline void split(const Column<Size>& column, Nodal<Present>&... parts) {
  int row = 0;
  (unrolled<count(Present)>([&](auto slot) { parts.slots[slot] = column[row++]; }), ...);
}

/// The components that a kind of motion has: axial vectors are u, w, M; polar ones are e, v, C.
template <Mask Axial, Mask Polar>
struct Components {
  static constexpr Mask axial = Axial;
  static constexpr Mask polar = Polar;
  static constexpr Mask bending = Axial & cross_section;
  /// For a planar motion, its disturbances out of the plane.
  using Transverse = Components<Polar, Axial>;
};

using Spatial = Components<all_components, all_components>;
using PlaneXZ = Components<0b010, 0b101>;
using PlaneYZ = Components<0b001, 0b110>;

/// One cell of a state vector; a residual has the same shape.
template <class Kind>
struct CellUnknowns {
  static constexpr int size = lanes * (count(Kind::axial) + count(Kind::bending));

  Field<Kind::axial> u;
  Field<Kind::bending> kappa;

  /// Zero for an empty view.
  static CellUnknowns load(std::span<const double> vector, std::size_t cell) {
    CellUnknowns result{};
    if (!vector.empty()) std::memcpy(&result, vector.data() + cell * size, sizeof result);
    return result;
  }
  void store(std::span<double> vector, std::size_t cell) const {
    std::memcpy(vector.data() + cell * size, this, sizeof *this);
  }
};

}  // namespace morphorod::rod
