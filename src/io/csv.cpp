#include "io/csv.hpp"

#include <cmath>

namespace morphorod::io {
namespace {

bool looks_like_formula(std::string_view cell) {
  if (cell.starts_with('\t') || cell.starts_with('\r')) return true;
  const std::size_t start = cell.find_first_not_of(" \t\r\n");
  return start != std::string_view::npos && cell.find_first_of("=+-@") == start;
}

std::string text_cell(std::string cell) {
  if (looks_like_formula(cell)) cell.insert(cell.begin(), '\'');
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char character : cell) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

std::string cell_of(const Value& value) {
  if (const auto* string = std::get_if<std::string>(&value)) return text_cell(*string);
  const auto* real = std::get_if<double>(&value);
  return real != nullptr && std::isnan(*real) ? "" : to_text(value);
}

}  // namespace

std::string csv_heading(const Row& row) {
  Row names;
  for (const auto& entry : row) names.emplace_back(entry.first, entry.first);
  return csv_line(names);
}

std::string csv_line(const Row& row) {
  std::string line;
  for (const auto& entry : row) line += cell_of(entry.second) + ',';
  if (!line.empty()) line.pop_back();
  return line + '\n';
}

}  // namespace morphorod::io
