#include "rod/compiled_rod.hpp"

namespace morphorod::rod {

std::shared_ptr<const RodModel> RodModel::make_jointed(const Design& design) {
  return compiled_rod<PlaneXZ::Jointed, PlaneYZ::Jointed, Spatial::Jointed>(design);
}

}  // namespace morphorod::rod
