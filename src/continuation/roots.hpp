#pragma once

// The zero of a function that is costly, slightly noisy, and may fail to give a value.

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "dynamics/algebra.hpp"

namespace morphorod::continuation {

using ScalarFunction = std::function<std::optional<double>(double)>;

struct Root {
  double place = 0;
  double slope = 0;
  /// Relative. The default suits a slope from a much coarser grid.
  double slope_error = 0.2;
};

struct RootSearch {
  /// The function is taken to change its sign once between these, as the estimate's slope says.
  double low = 0, high = 0;
  double accuracy = 0;  ///< of the place
  double noise = 0;     ///< of a value
  /// If set, the last value is taken within the accuracy of the root, and not just close to it.
  bool ends_on_root = false;
};

/// The secant method, which falls back on bisection. The last value was taken close to the root. A jump is no
/// root.
std::optional<Root> bracketed_root(const ScalarFunction& function, Root estimate, const RootSearch& search);

/// For a function that cannot be evaluated at its root: that of the cubic through four values around it.
struct StraddledRoot {
  Root root;
  /// Of the last four evaluations, in the cubic's value at the root.
  std::array<double, 4> weights;

  /// That value, for vectors that were noted at each evaluation. Entries that never changed stay exact.
  dynamics::Vector blend(const std::vector<dynamics::Vector>& noted) const;
};
std::optional<StraddledRoot> straddled_root(const ScalarFunction& function, double estimate, double spacing);

}  // namespace morphorod::continuation
