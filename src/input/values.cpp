#include "input/values.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "morphorod/errors.hpp"
#include "parsing/numbers.hpp"
#include "parsing/text.hpp"

namespace morphorod::input {
namespace {

using namespace parsing;

/// Converts the numbers of one value.
struct Converter {
  Dimension dimension;
  double scale;
  std::string shared_unit;

  double operator()(std::string_view piece) const {
    const Measure measure = parse_measure(piece);
    return measure.number * unit_size(measure.unit.empty() ? shared_unit : measure.unit, dimension) * scale;
  }
};

/// Drops the rounding noise of a grid's arithmetic, so that its points are the numbers one would type.
double tidy(double value, double magnitude) {
  constexpr int digits = 14;
  if (std::abs(value) < std::pow(10.0, -digits) * magnitude) return 0;
  return parse_number(fmt::format("{:.{}g}", value, digits));
}

std::vector<double> grid(Range ends, int count, bool logarithmic) {
  if (logarithmic && (ends.from == 0 || ends.to == 0 || (ends.from < 0) != (ends.to < 0))) {
    throw InputError("the ends of a logarithmic grid must have the same sign and not be zero");
  }
  const double magnitude = logarithmic ? 0 : std::abs(ends.to - ends.from);
  std::vector<double> points{ends.from};
  for (int i = 1; i + 1 < count; ++i) {
    const double value = logarithmic ? ends.from * std::pow(ends.to / ends.from, i / (count - 1.0))
                                     : (ends.from * (count - 1 - i) + ends.to * i) / (count - 1);
    points.push_back(tidy(value, magnitude));
  }
  points.push_back(ends.to);
  return points;
}

/// Takes the first word off `piece`, and returns the rest.
std::string take_unit(std::string_view& piece) {
  const std::string_view whole = piece;
  piece = piece.substr(0, piece.find(' '));
  return std::string(trimmed(whole.substr(piece.size())));
}

Values interval_or_grid(std::string_view text, Converter convert) {
  auto pieces = split(text, ':');
  convert.shared_unit = pieces.size() > 2 ? take_unit(pieces.back()) : "";
  if (convert.shared_unit.empty()) convert.shared_unit = parse_measure(pieces[1]).unit;
  const bool logarithmic = pieces.size() == 4 && lower_case(pieces[3]) == "log";
  if ((pieces.size() > 3 && !logarithmic) || (pieces.size() == 3 && lower_case(pieces[2]) == "log")) {
    throw InputError(fmt::format("'{}' is not a grid, which is FROM:TO:COUNT or FROM:TO:COUNT:log", text));
  }
  const Range ends{convert(pieces[0]), convert(pieces[1])};
  if (ends.from == ends.to) throw InputError(fmt::format("the two ends of '{}' are equal", text));
  if (pieces.size() == 2) return ends;
  int count = 0;
  try {
    count = parse_whole_number(pieces[2], 2, most_values_on_an_axis);
  } catch (const InputError& error) {
    throw InputError(fmt::format("the third number of a grid counts its points: {}", error.what()));
  }
  return grid(ends, count, logarithmic);
}

Values number_or_list(std::string_view text, Converter convert) {
  const auto pieces = split(text, ',');
  convert.shared_unit = parse_measure(pieces.back()).unit;
  std::vector<double> points;
  for (const auto piece : pieces) points.push_back(convert(piece));
  if (points.size() == 1) return points.front();
  return points;
}

}  // namespace

Values parse_values(std::string_view text, Dimension dimension, double scale) {
  const std::string plain = plain_typography(text);
  const Converter convert{dimension, scale, ""};
  if (plain.find(':') == plain.npos) return number_or_list(plain, convert);
  if (plain.find(',') != plain.npos) {
    throw InputError(fmt::format("'{}' mixes a list with an interval (the decimal mark is a point)", text));
  }
  return interval_or_grid(plain, convert);
}

Values parse_parameter(const Parameter& parameter, std::string_view text) {
  const auto& words = parameter.choices;
  if (words.empty()) return parse_values(text);
  std::vector<double> numbers;
  for (const auto piece : split(text, ',')) {
    const std::string word = canonical_name(trimmed(piece));
    std::size_t index = 0;
    while (index < words.size() && word != words[index] && word != std::to_string(index) &&
           word != std::to_string(index) + ".0")
      ++index;
    if (index == words.size())
      throw InputError(fmt::format("'{}' is not {}", piece, enumeration(words, "or")));
    numbers.push_back(static_cast<double>(index));
  }
  return numbers.size() == 1 ? Values(numbers.front()) : Values(numbers);
}

}  // namespace morphorod::input
