#pragma once

#include "rod/field.hpp"

namespace morphorod::rod {

/// The Gauss scheme in vector registers.
struct PackedScheme {
  Matrix<lanes, lanes> integral;
  Matrix<lanes, lanes> slopes;  ///< its inverse
  Pack weights;
  /// The change across a cell is the sum of `reach` times the changes at its points.
  Pack reach;
};

extern const PackedScheme packed_scheme;

/// Solves y' = -u x y + source across one cell by the Gauss scheme. Every field of the rod obeys this.
template <Mask Curvature>
class Transport {
 public:
  /// The components that u turns; the others are plain integrals.
  static constexpr Mask turned = cross_mask(Curvature, all_components);

  void prepare(const Field<Curvature>& strain, double width) {
    u_ = strain;
    width_ = width;
    // The change solves (slopes / width + u x) change = slope. The Gauss scheme is algebraically stable and u
    // x is skew, so in a suitable scaling that matrix is positive definite, and needs no pivoting.
    const double inverse_width = 1 / width;
    unrolled<size>([&](auto j) {
      Field<turned> unit{}, column{};
      unit.slots[j / lanes][j % lanes] = 1;
      column.slots[j / lanes] = inverse_width * packed_scheme.slopes.columns[j % lanes].packs[0];
      response_.columns[j] = as_column(column + cross(strain, unit));
    });
    invert_without_pivoting(response_);
  }

  /// Returns y at the cell's points, and moves `node` from the cell's start to its end.
  template <Mask Present>
  Field<Present> carry(Nodal<Present>& node, const auto& source) const {
    [[maybe_unused]] const Field<Present> slope = Field<Present>{} + source - cross(u_, node);
    Field<Present> change{};
    if constexpr (Present == turned) {
      change = as_field<Present>(response_ * as_column(slope));
    } else if constexpr (Present != 0) {
      change = width_ * as_field<Present>(packed_scheme.integral * as_column(slope));
    }
    const Field<Present> values = node + change;
    for_components<Present>([&](auto i) { node[i] += sum(packed_scheme.reach * change[i]); });
    return values;
  }

  /// As `carry`, but moves `node` from the cell's end to its start. The scheme keeps lengths, so
  /// without a source it rotates `node`, and the transpose undoes that.
  template <Mask Present>
  Field<Present> carry_back(Nodal<Present>& node, const auto& source) const {
    Nodal<Present> driven_end{};
    Field<Present> values = carry(driven_end, source);
    const Nodal<Present> free_end = node - driven_end;
    for_components<Present>([&](auto i) {
      Nodal<Present> image{};
      image[i] = 1;
      const Field<Present> along = carry(image, zero);
      node[i] = 0;
      for_components<Present>([&](auto j) { node[i] += image[j] * free_end[j]; });
      values = values + node[i] * along;
    });
    return values;
  }

 private:
  static constexpr int size = lanes * count(turned);

  Matrix<size, size> response_;
  Field<Curvature> u_;
  double width_;
};

}  // namespace morphorod::rod
