#pragma once

#include <vector>

namespace morphorod::dynamics {

/// A model may also be this, if it has algebraic unknowns of index 2. Their errors grow as the steps shrink,
/// and harm nothing else, so the integrator does not test them.
class UntestedUnknowns {
 public:
  virtual ~UntestedUnknowns() = default;

  /// Their places in a state.
  virtual std::vector<int> untested_unknowns() const = 0;
};

}  // namespace morphorod::dynamics
