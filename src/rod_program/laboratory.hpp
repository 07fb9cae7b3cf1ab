#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>

#include "input/vocabulary.hpp"
#include "io/report.hpp"

namespace morphorod::rod_program {

using input::Dimension;

struct LaboratoryProperty {
  std::string_view name;
  Dimension dimension;
  std::string_view description;
};

/// What a laboratory case must give.
inline constexpr std::array<LaboratoryProperty, 7> laboratory_properties{{
    {"length", Dimension::length, "length of the rod: '12 mm'"},
    {"semi_axis_a", Dimension::length, "half the width along x: '0.216 mm'"},
    {"semi_axis_b", Dimension::length, "half the width along y, longer or shorter than a: '0.24 mm'"},
    {"youngs_modulus", Dimension::pressure, "Young's modulus: '40 kPa'"},
    {"viscosity", Dimension::viscosity, "dynamic viscosity of the fluid: '1 mPa s'"},
    {"response_time", Dimension::time, "time constant of active bending towards y: '5 ms'"},
    {"sensitivity", Dimension::sensitivity, "curvature towards y for each unit of field: '4 1/V'"},
}};

/// What it may give in place of a parameter, which is proportional to it.
struct LaboratoryTerm : LaboratoryProperty {
  std::string_view parameter;
};
inline constexpr std::array<LaboratoryTerm, 5> laboratory_terms{{
    {{"field", Dimension::field, "electric field, in place of chi: '0:2 kV/m'"}, "chi"},
    {{"excess_density", Dimension::density,
      "the gel's density less the fluid's, in place of weight: '20 kg/m^3'"},
     "weight"},
    {{"curvature_x", Dimension::curvature, "curvature at rest, in place of natural-x: '0.1 1/mm'"},
     "natural_x"},
    {{"curvature_y", Dimension::curvature, "curvature at rest, in place of natural-y"}, "natural_y"},
    {{"twist", Dimension::curvature, "twist at rest in radians for each length, in place of natural-twist"},
     "natural_twist"},
}};

/// All the properties by name, in SI units.
using Laboratory = std::map<std::string, double>;

/// What a dimensionless 1 stands for.
struct Scales {
  double field;   ///< V/m
  double time;    ///< s
  double power;   ///< W
  double length;  ///< m
  double force;   ///< N
};

/// Empty unless the request is a laboratory case.
Laboratory laboratory_of(const input::Request& request);
/// `Vocabulary::translate`: keeps the properties in the request, and gives the parameters that they stand
/// for.
std::map<std::string, input::Given> read_laboratory_case(const input::Entries& entries,
                                                         input::Request& request);

Scales scales_of(const Laboratory& laboratory);
/// lambda, eta and xi.
std::map<std::string, double> groups_of(const Laboratory& laboratory);

/// For a laboratory case, states the groups and scales, and sets SI values beside chi, growth rates,
/// frequencies, periods, power, velocities and forces. It leaves any other report alone.
void add_laboratory_units(const input::Request& request, io::Report& report);

}  // namespace morphorod::rod_program
