#include "rod/sides.hpp"

#include <vector>

namespace morphorod::rod {
namespace {

/// Copies `width` sides between two layouts.
void copy_sides(const double* from, int from_stride, double* to, int to_stride, int width, std::size_t size) {
  for (std::size_t entry = 0; entry < size; ++entry)
    std::copy_n(from + entry * from_stride, width, to + entry * to_stride);
}

}  // namespace

void solve_in_batches(int count, ConstView sources, ConstView rate_offsets, View changes,
                      const std::function<void(const Sides<Batch>&)>& solve) {
  int first = 0;
  for (; first + batch_size <= count; first += batch_size) {
    const auto start = [&](ConstView given) { return given.empty() ? nullptr : &given[first]; };
    solve({start(sources), start(rate_offsets), &changes[first], static_cast<std::size_t>(count)});
  }
  if (first == count) return;
  const std::size_t size = changes.size() / count;
  const auto padded = [&](ConstView given) {
    std::vector<double> batch(given.empty() ? 0 : size * batch_size);
    if (!given.empty()) copy_sides(&given[first], count, batch.data(), batch_size, count - first, size);
    return batch;
  };
  std::vector<double> last(size * batch_size);
  solve({data_or_null(padded(sources)), data_or_null(padded(rate_offsets)), last.data(), batch_size});
  copy_sides(last.data(), batch_size, &changes[first], count, count - first, size);
}

}  // namespace morphorod::rod
