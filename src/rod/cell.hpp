#pragma once

// The equations across one cell, by the Gauss scheme, and their derivative.

#include <cstring>
#include <span>

#include "rod/equations.hpp"
#include "rod/transport.hpp"

namespace morphorod::rod {

/// The components that a kind of motion has: axial vectors are u, w, M; polar ones are z, v, C.
template <Mask AxialMask, Mask PolarMask, bool IsOblique = false, class Holder = Clamp>
struct Components {
  static constexpr Mask axial = AxialMask, polar = PolarMask, bending = AxialMask & cross_section;
  static constexpr bool oblique = IsOblique;
  using Base = Holder;
  /// For a planar motion, its disturbances out of the plane.
  using Transverse = Components<PolarMask, AxialMask, IsOblique, Holder>;
  using InObliqueField = Components<AxialMask, PolarMask, true, Holder>;
  using Jointed = Components<AxialMask, PolarMask, IsOblique, Joint>;
};

using Spatial = Components<all_components, all_components>;
using PlaneXZ = Components<0b010, 0b101>;
using PlaneYZ = Components<0b001, 0b110>;

using Carried = decltype(FromBase{} + FromTip{});
using AllNames = decltype(List<Strain, StrainRate>{} + Carried{});

// The carried fields at a node between cells.
template <class Kind, class Number = double>
using Kinematics = Named<Kind, Number, FromBase>;
template <class Kind, class Number = double>
using Loads = Named<Kind, Number, FromTip>;

/// All fields but kappa, at the points of a cell.
template <class Kind, class Number = double>
using Points = Named<Kind, Common<Pack, Number>, AllNames>;

/// One cell of a state vector; a residual has the same shape.
template <class Kind>
struct CellUnknowns {
  static constexpr int size = lanes * (count(Kind::axial) + count(Kind::bending));

  Field<Kind::axial> u;
  Field<Kind::bending> kappa;

  /// Zero for an empty view.
  static CellUnknowns load(std::span<const double> vector, std::size_t cell) {
    CellUnknowns result{};
    if (!vector.empty()) std::memcpy(&result, vector.data() + cell * size, sizeof result);
    return result;
  }
  void store(std::span<double> vector, std::size_t cell) const {
    std::memcpy(vector.data() + cell * size, this, sizeof *this);
  }
};

/// The values that the end conditions give these fields.
template <class Kind, class Names>
Named<Kind, double, Names> end_values(const Law& law) {
  Named<Kind, double, Names> node;
  Names::for_each(
      [&]<class Name>(Name name) { node[name] = restricted<Name::template mask<Kind>>(Name::at_end(law)); });
  return node;
}

/// How far the strain is from the one that the moment asks for.
inline auto misfit(const auto& at, const auto& kappa, const Law& law) {
  return law.compliance * (elastic_moment(at[u], kappa, law) - at[moment]);
}

template <class Kind>
struct Cell {
  Transport<Kind::axial> transport;
  Points<Kind> at;

  /// Moves `node` from the cell's start to its end.
  void advance(const Field<Kind::axial>& strain, const Field<Kind::axial>& rate, double width, const Law& law,
               Kinematics<Kind>& node) {
    transport.prepare(strain, width);
    at[u] = strain;
    at[u_dot] = rate;
    FromBase::for_each([&](auto name) { at[name] = transport.carry(node[name], name.source(at, law)); });
  }
  /// After `advance`, moves `node` from the cell's end to its start.
  void retreat(const Law& law, Loads<Kind>& node) {
    FromTip::for_each([&](auto name) { at[name] = transport.carry_back(node[name], name.source(at, law)); });
  }
  /// After `retreat`.
  CellUnknowns<Kind> residual(const Field<Kind::bending>& kappa, const Field<Kind::bending>& kappa_rate,
                              const Law& law) const {
    return {restricted<Kind::axial>(misfit(at, kappa, law)),
            kappa_rate + law.relaxation * kappa - activation(at, law)};
  }
};

/// A disturbance with the components `Kind` of a cell with the components `Base`, or a `Batch` of them.
template <class Base, class Kind, class Number = double>
class Disturbance {
 public:
  using Axials = Field<Kind::axial, Number>;
  using Bendings = Field<Kind::bending, Number>;

  Disturbance(const Cell<Base>& cell, const Law& law, const Axials& strain, const Axials& rate)
      : cell_(&cell), law_(&law) {
    change_[u] = strain;
    change_[u_dot] = rate;
  }

  /// Moves `node` from the cell's start to its end. The kinematics come before the loads.
  template <class Names>
  void advance(Named<Kind, Number, Names>& node) {
    Names::for_each([&](auto name) { change_[name] = cell_->transport.carry(node[name], source(name)); });
  }
  /// The same from a `node` of zeros, if the strain and its rate vanish at all points but this one.
  void advance(Kinematics<Kind>& node, int point) {
    FromBase::for_each([&]<class Name>(Name name) {
      if constexpr (requires { Name::reads_strain_alone; }) {
        change_[name] = cell_->transport.carry_from(point, node[name], source(name));
      } else {
        change_[name] = cell_->transport.carry(node[name], source(name));
      }
    });
  }
  void retreat(Loads<Kind>& node) {
    FromTip::for_each(
        [&](auto name) { change_[name] = cell_->transport.carry_back(node[name], source(name)); });
  }

  /// After `advance`, how far it has moved these fields: a column that comes faster than the node's own.
  template <class Names>
  void store_moves(Names /*names*/, Column<Named<Kind, double, Names>::size>& column) const {
    // The reaches add up to zero, so the values at the start drop out.
    std::array<Pack, sizeof column / sizeof(double)> terms{};
    int place = 0;
    Names::for_each([&](auto name) {
      unrolled<std::tuple_size_v<decltype(change_[name].slots)>>(
          [&](auto i) { terms[place++] = packed_scheme.reach * change_[name].slots[i]; });
    });
    unrolled<sizeof column / sizeof(Pack)>([&](auto p) {
      column.packs[p] =
          sums(terms[lanes * p], terms[lanes * p + 1], terms[lanes * p + 2], terms[lanes * p + 3]);
    });
  }

  Bendings activation() const { return change_of(rod::activation(duals(), *law_)); }
  /// The elastic law is linear in kappa, whose value is therefore not needed.
  Axials misfit(const Bendings& kappa) const {
    return change_of(rod::misfit(duals(), Dual{zero, kappa}, *law_));
  }
  CellUnknowns<Kind> residual(const Field<Kind::bending>& kappa,
                              const Field<Kind::bending>& kappa_rate) const {
    return {misfit(kappa), kappa_rate + law_->relaxation * kappa - activation()};
  }

 private:
  auto duals() const { return Duals{cell_->at, change_}; }
  /// The change of -u x y + source, less the part that the transport holds.
  auto source(auto name) const {
    return change_of(name.source(duals(), *law_)) + cross(cell_->at[name], change_[u]);
  }

  const Cell<Base>* cell_;
  const Law* law_;
  Points<Kind, Number> change_{};
};

}  // namespace morphorod::rod
