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
    // x is skew, so in a suitable scaling that matrix is positive definite, and needs no pivoting. Its last
    // component is eliminated by the integral, which is the inverse of each diagonal block.
    constexpr int last = count(turned) - 1, others = lanes * last;
    const auto head = [](const Field<turned>& field) {
      Column<others> column;
      unrolled<last>([&](auto i) { column.packs[i] = field.slots[i]; });
      return column;
    };
    const auto turning = [&](int slot, Pack values) {
      Field<turned> field{};
      field.slots[slot] = values;
      return restricted<turned>(cross(strain, field));
    };
    const double inverse_width = 1 / width;
    Matrix<others, others> reduced;
    Matrix<lanes, others> following;  // the last component, for each unit of the others
    unrolled<others>([&](auto j) {
      Field<turned> column = turning(j / lanes, unit_packs[j % lanes]);
      const Pack follows =
          -width * column.slots[last][j % lanes] * packed_scheme.integral.columns[j % lanes].packs[0];
      column.slots[j / lanes] += inverse_width * packed_scheme.slopes.columns[j % lanes].packs[0];
      following.columns[j] = {follows};
      reduced.columns[j] = head(column + turning(last, follows));
    });
    invert_without_pivoting(reduced);
    Matrix<size, others> first;
    unrolled<others>([&](auto j) {
      unrolled<last>([&](auto i) { first.columns[j].packs[i] = reduced.columns[j].packs[i]; });
      first.columns[j].packs[last] = (following * reduced.columns[j]).packs[0];
      response_.columns[j] = first.columns[j];
    });
    unrolled<lanes>([&](auto j) {
      const Pack integral = width * packed_scheme.integral.columns[j].packs[0];
      response_.columns[others + j] = first * head(turning(last, -integral));
      response_.columns[others + j].packs[last] += integral;
    });
  }

  /// Returns y at the cell's points, and moves `node` from the cell's start to its end.
  template <Mask Present, class Number>
  Field<Present, Number> carry(Nodal<Present, Number>& node, const auto& source) const {
    using Values = Field<Present, Number>;
    [[maybe_unused]] const Values slope = Values{} + source - cross(u_, node);
    Values change{};
    if constexpr (Present == turned) {
      change = as_field<Present>(response_ * as_column(slope));
    } else if constexpr (Present != 0) {
      change = width_ * as_field<Present>(packed_scheme.integral * as_column(slope));
    }
    return moved<Present, Number>(node, change);
  }

  /// The same for a `node` of zeros, and a source that vanishes at all points but one.
  template <Mask Present>
  Field<Present> carry_from(int point, Nodal<Present>& node, const auto& source) const {
    if constexpr (Present == turned) {
      const Field<Present> slope = Field<Present>{} + source;
      Column<size> change{};
      unrolled<count(turned)>(
          [&](auto i) { change.add(slope.slots[i][point], response_.columns[lanes * i + point]); });
      return moved<Present, double>(node, as_field<Present>(change));
    } else {
      return carry(node, source);
    }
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

  template <Mask Present, class Number>
  static Field<Present, Number> moved(Nodal<Present, Number>& node, const Field<Present, Number>& change) {
    const Field<Present, Number> values = node + change;
    for_components<Present>([&](auto i) { node[i] += sum(packed_scheme.reach * change[i]); });
    return values;
  }

  Matrix<size, size> response_;
  Field<Curvature> u_;
  double width_;
};

}  // namespace morphorod::rod
