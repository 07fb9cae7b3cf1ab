#pragma once

#include <array>
#include <string_view>

#include "stability/spectrum.hpp"

namespace morphorod::stability {

/// The paper's classes. Where both planes flutter, the last word names the faster, and xz wins a tie.
inline constexpr std::array<std::string_view, 5> class_names{"stable", "flutter_xz", "flutter_yz",
                                                             "flutter_both_xz", "flutter_both_yz"};

/// The class for these leading eigenvalues, or "divergence" if the fastest mode grows without oscillating,
/// which takes a follower force.
std::string_view classify(const Eigenvalue& xz, const Eigenvalue& yz);

}  // namespace morphorod::stability
