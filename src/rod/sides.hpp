#pragma once

// The right-hand sides of a solve as its kernel reads them: one, or a batch in the vector lanes.

#include <functional>

#include "morphorod/model.hpp"
#include "rod/batch.hpp"

namespace morphorod::rod {

/// The views of `Linearisation::solve`, or one `Batch` of those of `solve_block`.
template <class Number>
struct Sides {
  /// Null stands for zero.
  const double* source;
  const double* rate_offset;
  double* change;
  /// From one entry to the next.
  std::size_t stride = 1;

  template <int Rows>
  ColumnOf<Number, Rows> read(const double* vector, std::size_t first) const {
    ColumnOf<Number, Rows> column{};
    if (vector == nullptr) return column;
    if constexpr (Batched<Number>) {
      unrolled<Rows>([&](auto i) { column.set(i, {dynamics::load_lanes(vector + (first + i) * stride)}); });
    } else if constexpr (Rows % lanes == 0) {
      // Copied in smaller pieces, a pack would stall its next read.
      unrolled<Rows / lanes>([&](auto p) { column.packs[p] = load_pack(vector + first + lanes * p); });
    } else {
      std::memcpy(&column, vector + first, Rows * sizeof(double));
    }
    return column;
  }

  template <int Rows>
  void write(const ColumnOf<Number, Rows>& column, std::size_t first) const {
    if constexpr (Batched<Number>) {
      unrolled<Rows>([&](auto i) { dynamics::store_lanes(column[i].values, change + (first + i) * stride); });
    } else if constexpr (Rows % lanes == 0) {
      unrolled<Rows / lanes>([&](auto p) { store_pack(column.packs[p], change + first + lanes * p); });
    } else {
      std::memcpy(change + first, &column, Rows * sizeof(double));
    }
  }
};

inline const double* data_or_null(ConstView view) {
  return view.empty() ? nullptr : view.data();
}

/// Calls `solve` for each batch. A last one that is not full is padded.
void solve_in_batches(int count, ConstView sources, ConstView rate_offsets, View changes,
                      const std::function<void(const Sides<Batch>&)>& solve);

}  // namespace morphorod::rod
