#pragma once

// Dense algebra for matrices of a dozen rows, stored as columns of vector registers.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "rod/inlining.hpp"

namespace morphorod::rod {

inline constexpr int lanes = 4;
using Pack = double __attribute__((vector_size(lanes * sizeof(double))));

inline constexpr std::array<Pack, lanes> unit_packs{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

/// Calls `body` with 0 to Count - 1 as compile-time constants.
template <int Count, class Body>
inline void unrolled(Body&& body) {
  [&]<int... Index>(std::integer_sequence<int, Index...>) {
    (body(std::integral_constant<int, Index>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

/// From and to memory of any alignment.
inline Pack load_pack(const double* numbers) {
  Pack pack;
  std::memcpy(&pack, numbers, sizeof pack);
  return pack;
}
inline void store_pack(Pack pack, double* numbers) {
  std::memcpy(numbers, &pack, sizeof pack);
}

inline double sum(Pack pack) {
  return (pack[0] + pack[2]) + (pack[1] + pack[3]);
}

/// The sum of each.
inline Pack sums(Pack a, Pack b, Pack c, Pack d) {
  const Pack ab = __builtin_shufflevector(a, b, 0, 4, 2, 6) + __builtin_shufflevector(a, b, 1, 5, 3, 7);
  const Pack cd = __builtin_shufflevector(c, d, 0, 4, 2, 6) + __builtin_shufflevector(c, d, 1, 5, 3, 7);
  return __builtin_shufflevector(ab, cd, 0, 1, 6, 7) + __builtin_shufflevector(ab, cd, 2, 3, 4, 5);
}

template <int Rows>
struct Column {
  static constexpr int pack_count = (Rows + lanes - 1) / lanes;
  std::array<Pack, pack_count> packs;

  double operator[](int row) const { return packs[row / lanes][row % lanes]; }
  void set(int row, double value) { packs[row / lanes][row % lanes] = value; }
  void add(double factor, const Column& other) {
    unrolled<pack_count>([&](auto p) { packs[p] += factor * other.packs[p]; });
  }
  static Column unit(int row) {
    Column result{};
    result.set(row, 1);
    return result;
  }
  friend Column operator+(Column left, const Column& right) {
    left.add(1, right);
    return left;
  }
  friend Column operator-(Column left, const Column& right) {
    left.add(-1, right);
    return left;
  }
  friend Column operator*(double factor, Column column) {
    unrolled<pack_count>([&](auto p) { column.packs[p] *= factor; });
    return column;
  }
};

template <int Rows, int Columns>
struct Matrix {
  std::array<Column<Rows>, Columns> columns;

  static Matrix diagonal(double value) {
    Matrix result{};
    for (int j = 0; j < Columns; ++j) result.columns[j].set(j, value);
    return result;
  }
  Column<Rows> operator*(const Column<Columns>& column) const {
    // Two sums halve the chain of dependent additions.
    std::array<Column<Rows>, 2> parts{};
    unrolled<Columns>([&](auto j) { parts[j % 2].add(column[j], columns[j]); });
    return parts[0] + parts[1];
  }
  // Products are formed in place, since to copy a matrix takes a good part of their time.
  /// Becomes left * right.
  template <int Inner>
  MORPHOROD_KERNEL void set(const Matrix<Rows, Inner>& left, const Matrix<Inner, Columns>& right) {
    for (int j = 0; j < Columns; ++j) columns[j] = left * right.columns[j];
  }
  /// Becomes first + sign * left * right, where `first` may be this one.
  template <int Inner>
  MORPHOROD_KERNEL void set(const Matrix& first, double sign, const Matrix<Rows, Inner>& left,
                            const Matrix<Inner, Columns>& right) {
    for (int j = 0; j < Columns; ++j) columns[j] = first.columns[j] + sign * (left * right.columns[j]);
  }
};

/// Gauss-Jordan elimination in place, with the diagonal as pivots. Returns the square of the largest
/// multiplier, which bounds the loss of digits.
template <int Size>
MORPHOROD_KERNEL double invert_without_pivoting(Matrix<Size, Size>& matrix) {
  auto columns = matrix.columns;  // a copy can stay in registers
  Pack largest{};
  unrolled<Size>([&](auto pivot) {
    // A pivot of zero must show as a huge multiplier, since the kernels are compiled for finite numbers only.
    constexpr double least_pivot = 1e-100;
    const double reciprocal = 1 / (columns[pivot][pivot] + least_pivot);
    columns[pivot].set(pivot, -1);
    columns[pivot] = -reciprocal * columns[pivot];
    unrolled<Column<Size>::pack_count>([&](auto p) {
      Pack square = columns[pivot].packs[p] * columns[pivot].packs[p];
      if constexpr (p == pivot / lanes) square[pivot % lanes] = 0;
      if constexpr (p >= pivot / lanes) largest = square > largest ? square : largest;
    });
    unrolled<Size>([&](auto j) {
      if constexpr (j != pivot) {
        const double factor = columns[j][pivot];
        columns[j].set(pivot, 0);
        columns[j].add(factor, columns[pivot]);
      }
    });
  });
  matrix.columns = columns;
  return std::max({largest[0], largest[1], largest[2], largest[3]});
}

/// numerator * inverse(denominator), by Gauss-Jordan elimination on columns with partial pivoting.
template <int Size>
MORPHOROD_INLINE_CALLS Matrix<Size, Size> divide(Matrix<Size, Size> numerator,
                                                 Matrix<Size, Size> denominator) {
  for (int row = 0; row < Size; ++row) {
    int best = row;
    double largest = 4 * std::abs(denominator.columns[row][row]);  // a modest gain is not worth a swap
    for (int j = row + 1; j < Size; ++j) {
      if (std::abs(denominator.columns[j][row]) > largest) {
        largest = std::abs(denominator.columns[j][row]);
        best = j;
      }
    }
    if (best != row) {
      std::swap(denominator.columns[row], denominator.columns[best]);
      std::swap(numerator.columns[row], numerator.columns[best]);
    }
    const double reciprocal = 1 / denominator.columns[row][row];
    const auto below = reciprocal * denominator.columns[row];
    const auto above = reciprocal * numerator.columns[row];
    unrolled<Size>([&](auto j) {
      const double factor = -denominator.columns[j][row];
      denominator.columns[j].add(factor, below);
      numerator.columns[j].add(factor, above);
    });
    denominator.columns[row] = below;
    numerator.columns[row] = above;
  }
  return numerator;
}

/// result = inverse(sign * matrix), with pivoting only if the diagonal will not do.
template <int Size>
void invert(const Matrix<Size, Size>& matrix, double sign, Matrix<Size, Size>& result) {
  constexpr double largest_multiplier = 100;  // the usual threshold of sparse solvers
  for (int j = 0; j < Size; ++j) result.columns[j] = sign * matrix.columns[j];
  if (invert_without_pivoting(result) > largest_multiplier * largest_multiplier)
    result = divide(Matrix<Size, Size>::diagonal(sign), matrix);
}

}  // namespace morphorod::rod
