#include "rod/compiled_rod.hpp"

namespace morphorod::rod {

std::shared_ptr<const RodModel> RodModel::make_clamped(const Design& design) {
  return compiled_rod<PlaneXZ, PlaneYZ, Spatial>(design);
}

}  // namespace morphorod::rod
