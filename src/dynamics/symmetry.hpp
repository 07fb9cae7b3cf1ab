#pragma once

#include <array>
#include <vector>

#include "dynamics/algebra.hpp"
#include "morphorod/orbit.hpp"

namespace morphorod::dynamics {

/// A block's place in an array with an entry for each.
inline std::size_t index_of(Block block) {
  return block == Block::own ? 0 : 1;
}

/// Applies a model's symmetries to its states and disturbances.
class Symmetry {
 public:
  Symmetry(const Model& model, ConstView parameters);

  bool confined() const { return declared_.mirror.has_value(); }
  /// The bit of the reflection that confines the model, or zero.
  unsigned mirror_bit() const { return confined() ? 1U << *declared_.mirror : 0; }
  int reflection_count() const { return static_cast<int>(declared_.reflections.size()); }
  /// Every product of reflections that acts differently on the model's own states, the identity first.
  std::vector<unsigned> reflection_products() const;
  int size(Block block) const { return static_cast<int>(places(block).size()); }

  /// True if the unconfined model has a continuous rotation.
  bool rotates() const { return !declared_.rotation_pairs.empty(); }
  bool rotation_broken_by(int parameter) const;
  /// False for reflections that turn the rotation around.
  bool keeps_rotation(unsigned reflections) const;

  void reflect(unsigned reflections, Block block, View state) const;
  /// For unconfined models.
  void rotate(double angle, View state) const;
  /// Applies the closure's symmetry a number of times, which may be negative.
  void close(const Closure& closure, int times, Block block, View state) const;
  /// The same for states side by side.
  void close(const Closure& closure, int times, Block block, Eigen::Map<Panel> states) const;
  /// The change of a state for each radian of rotation. It is transverse if the model is confined.
  std::vector<double> rotation_rate(ConstView state) const;

  /// A block's unknowns as a state of the unconfined model, and back.
  std::vector<double> embed(Block block, ConstView part) const;
  std::vector<double> extract(Block block, ConstView whole) const;
  const std::vector<int>& places(Block block) const { return places_[index_of(block)]; }

 private:
  Symmetries declared_;
  std::array<std::vector<int>, 2> places_;
};

}  // namespace morphorod::dynamics
