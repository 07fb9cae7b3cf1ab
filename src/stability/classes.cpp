#include "stability/classes.hpp"

namespace morphorod::stability {

std::string_view classify(const Eigenvalue& xz, const Eigenvalue& yz) {
  const bool xz_grows = xz.growth > xz.error;
  const bool yz_grows = yz.growth > yz.error;
  if (!xz_grows && !yz_grows) return "stable";
  const bool xz_leads = xz_grows && (!yz_grows || xz.growth >= yz.growth);
  if ((xz_leads ? xz : yz).frequency == 0) return "divergence";
  if (xz_grows && yz_grows) return xz_leads ? "flutter_both_xz" : "flutter_both_yz";
  return xz_leads ? "flutter_xz" : "flutter_yz";
}

}  // namespace morphorod::stability
