#include "rod/transport.hpp"

namespace morphorod::rod {

const PackedScheme packed_scheme = [] {
  PackedScheme scheme{};
  for (int j = 0; j < stages; ++j) {
    scheme.weights[j] = gauss().weights[j];
    for (int i = 0; i < stages; ++i) scheme.integral.columns[j].set(i, gauss().integral[i][j]);
  }
  scheme.slopes = divide(Matrix<lanes, lanes>::diagonal(1), scheme.integral);
  for (int j = 0; j < stages; ++j) scheme.reach[j] = sum(scheme.weights * scheme.slopes.columns[j].packs[0]);
  return scheme;
}();

}  // namespace morphorod::rod
