#pragma once

#include "morphorod/model.hpp"

namespace morphorod::dynamics {

/// A linearisation may also be this. An orbit's factors outgrow the caches, so each solve fetches those of
/// the next.
class ReadsAhead {
 public:
  virtual ~ReadsAhead() = default;

  /// `next` comes from the same model and block, and lives as long.
  virtual void precede(const Linearisation& next) = 0;
};

}  // namespace morphorod::dynamics
