#include "studies/request.hpp"

#include "rod/parameters.hpp"

namespace morphorod::studies {

std::size_t Request::point_count() const {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.values.size();
  return count;
}

RodParameters Request::point(std::size_t index) const {
  RodParameters result = parameters;
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    result.*rod::parameter_table[rod::parameter_index(axis->name)].member =
        axis->values[index % axis->values.size()];
    index /= axis->values.size();
  }
  return result;
}

}  // namespace morphorod::studies
