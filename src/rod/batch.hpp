#pragma once

// Several disturbances side by side in the lanes of a vector register. The equations take these in place of
// plain numbers, so that one pass along the rod serves them all.

#include <concepts>

#include "dynamics/lanes.hpp"
#include "rod/small_matrix.hpp"

namespace morphorod::rod {

using dynamics::Lanes;
inline constexpr int batch_size = dynamics::lane_count;

/// One component at a node, for each disturbance.
struct Batch {
  Lanes values;
};
/// The same at the points of a cell.
struct BatchPack {
  std::array<Lanes, lanes> points;
};

template <class Number>
concept Batched = std::same_as<Number, Batch> || std::same_as<Number, BatchPack>;
template <class Number>
concept AtPoints = std::same_as<Number, Pack> || std::same_as<Number, BatchPack>;
template <class Number>
concept AnyNumber = std::same_as<Number, double> || Batched<Number> || AtPoints<Number>;

/// The type of a sum or a product.
template <class A, class B>
using Common = std::conditional_t<Batched<A> || Batched<B>,
                                  std::conditional_t<AtPoints<A> || AtPoints<B>, BatchPack, Batch>,
                                  std::conditional_t<AtPoints<A> || AtPoints<B>, Pack, double>>;

/// A number at a node is the same at every point.
inline double at_point(double number, int /*point*/) {
  return number;
}
inline double at_point(const Pack& pack, int point) {
  return pack[point];
}
inline Lanes at_point(const Batch& batch, int /*point*/) {
  return batch.values;
}
inline Lanes at_point(const BatchPack& pack, int point) {
  return pack.points[point];
}

template <Batched Result>
inline Result pointwise(const auto& value_at) {
  if constexpr (AtPoints<Result>) {
    return {{value_at(0), value_at(1), value_at(2), value_at(3)}};
  } else {
    return {value_at(0)};
  }
}

template <AnyNumber A, AnyNumber B>
requires Batched<Common<A, B>>
inline Common<A, B> operator*(const A& a, const B& b) {
  return pointwise<Common<A, B>>([&](int point) { return at_point(a, point) * at_point(b, point); });
}
template <Batched A>
inline void operator*=(A& a, double factor) {
  a = a * factor;
}
template <Batched A, AnyNumber B>
inline void operator+=(A& a, const B& b) {
  a = pointwise<A>([&](int point) { return at_point(a, point) + at_point(b, point); });
}
template <Batched A, AnyNumber B>
inline void operator-=(A& a, const B& b) {
  a = pointwise<A>([&](int point) { return at_point(a, point) - at_point(b, point); });
}

inline Batch sum(const BatchPack& pack) {
  return {(pack.points[0] + pack.points[2]) + (pack.points[1] + pack.points[3])};
}

/// A column for each disturbance.
template <int Rows>
struct BatchColumn {
  std::array<Batch, Rows> entries;

  const Batch& operator[](int row) const { return entries[row]; }
  void set(int row, const Batch& value) { entries[row] = value; }
  friend BatchColumn operator+(const BatchColumn& left, const BatchColumn& right) {
    BatchColumn result;
    unrolled<Rows>([&](auto i) { result.entries[i].values = left[i].values + right[i].values; });
    return result;
  }
  friend BatchColumn operator-(const BatchColumn& left, const BatchColumn& right) {
    BatchColumn result;
    unrolled<Rows>([&](auto i) { result.entries[i].values = left[i].values - right[i].values; });
    return result;
  }
};

template <class Number, int Rows>
using ColumnOf = std::conditional_t<Batched<Number>, BatchColumn<Rows>, Column<Rows>>;

template <int Rows, int Columns>
inline BatchColumn<Rows> operator*(const Matrix<Rows, Columns>& matrix, const BatchColumn<Columns>& column) {
  BatchColumn<Rows> result{};
  // Unrolled in full, a solve would outgrow the processor's cache of instructions.
#pragma GCC unroll 4
  for (int j = 0; j < Columns; ++j)
    unrolled<Rows>([&](auto i) { result.entries[i].values += matrix.columns[j][i] * column[j].values; });
  return result;
}

}  // namespace morphorod::rod
