#include "input/units.hpp"

#include <fmt/format.h>

#include <map>
#include <string>
#include <vector>

#include "morphorod/errors.hpp"
#include "parsing/numbers.hpp"
#include "parsing/text.hpp"

namespace morphorod::input {
namespace {

using namespace parsing;

using Sizes = std::map<std::string, double>;

/// The units of one dimension, in the spelling that `compact` gives.
struct Units {
  std::string_view quantity;
  std::string_view examples;
  Sizes sizes;
};

const Sizes lengths{{"m", 1}, {"dm", 1e-1}, {"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"nm", 1e-9}};
const Sizes voltages{{"uV", 1e-6}, {"mV", 1e-3}, {"V", 1}, {"kV", 1e3}, {"MV", 1e6}};

Sizes field_units() {
  Sizes sizes;
  for (const auto& [voltage, volts] : voltages) {
    for (const auto& [length, metres] : lengths) {
      sizes[voltage + "/" + length] = sizes[voltage + length + "-1"] = volts / metres;
    }
  }
  return sizes;
}

Sizes reciprocals(const Sizes& units) {
  Sizes sizes;
  for (const auto& [unit, size] : units)
    sizes["1/" + unit] = sizes["/" + unit] = sizes[unit + "-1"] = 1 / size;
  return sizes;
}

Units units_of(Dimension dimension) {
  switch (dimension) {
    case Dimension::length:
      return {"length", "m, cm, mm or um", lengths};
    case Dimension::time:
      return {"time", "s, ms, min or h", {{"us", 1e-6}, {"ms", 1e-3}, {"s", 1}, {"min", 60}, {"h", 3600}}};
    case Dimension::pressure:
      return {
          "stress",
          "Pa, kPa, MPa or GPa",
          {{"mPa", 1e-3}, {"Pa", 1}, {"kPa", 1e3}, {"MPa", 1e6}, {"GPa", 1e9}, {"N/m2", 1}, {"N/mm2", 1e6}}};
    case Dimension::viscosity:
      return {"viscosity",
              "Pa s, mPa s, cP or P",
              {{"uPas", 1e-6}, {"mPas", 1e-3}, {"Pas", 1}, {"kPas", 1e3}, {"cP", 1e-3}, {"P", 1e-1}}};
    case Dimension::field:
      return {"electric field", "V/m, kV/m, V/cm or V/mm", field_units()};
    case Dimension::sensitivity:
      return {"curvature per field", "1/V or 1/kV", reciprocals(voltages)};
    case Dimension::curvature:
      return {"curvature", "1/m, 1/cm or 1/mm", reciprocals(lengths)};
    case Dimension::density:
      return {"density",
              "kg/m^3 or g/cm^3",
              {{"kg/m3", 1}, {"kgm-3", 1}, {"g/L", 1}, {"g/cm3", 1e3}, {"g/mL", 1e3}}};
    case Dimension::none:
      break;
  }
  return {};
}

/// Without signs for products and powers, and with u for micro.
std::string compact(std::string_view unit) {
  std::string result = lowered_superscripts(plain_typography(unit));
  for (const char* sign : {" ", "*", ".", "^", "\u00B7", "\u22C5"}) result = replaced(result, sign, "");
  return replaced(replaced(result, "\u00B5", "u"), "\u03BC", "u");
}

}  // namespace

double unit_size(std::string_view unit, Dimension dimension) {
  if (dimension == Dimension::none) {
    if (unit.empty()) return 1;
    throw InputError(fmt::format("a plain number is expected, but '{}' follows it", unit));
  }
  const Units units = units_of(dimension);
  if (unit.empty()) throw InputError(fmt::format("the unit is missing: use {}", units.examples));
  const std::string spelling = compact(unit);
  if (units.sizes.contains(spelling)) return units.sizes.at(spelling);

  std::vector<std::string> alike;
  for (const auto& [name, size] : units.sizes) {
    if (lower_case(name) == lower_case(spelling)) alike.push_back(name);
  }
  if (alike.size() == 1) return units.sizes.at(alike.front());
  if (alike.empty()) {
    throw InputError(fmt::format("'{}' is not a unit of {}: use {}", unit, units.quantity, units.examples));
  }
  throw InputError(fmt::format("the unit '{}' is ambiguous: write {}", unit, enumeration(alike, "or")));
}

double parse_quantity(std::string_view text, Dimension dimension) {
  if (text.find_first_of(":,") != text.npos) {
    throw InputError(fmt::format("'{}' is not a single value (the decimal mark is a point)", text));
  }
  const Measure measure = parse_measure(text);
  return measure.number * unit_size(measure.unit, dimension);
}

}  // namespace morphorod::input
