#include "support/reference.hpp"

#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "rod/parameters.hpp"

namespace morphorod::test {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

RodParameters ReferenceRow::parameters() const {
  RodParameters result;
  for (const auto& info : rod::parameter_table) {
    const std::string name(info.name);
    if (text.contains(name)) result.*info.member = number(name);
  }
  return result;
}

std::string data_path(const std::string& name) {
  return (std::filesystem::path(MORPHOROD_TEST_DATA) / name).string();
}

std::vector<ReferenceRow> reference_rows(const std::string& name) {
  std::ifstream file(data_path(name));
  std::string line;
  if (!std::getline(file, line)) throw std::runtime_error("cannot read " + data_path(name));
  const auto columns = cells_of(line);
  std::vector<ReferenceRow> rows;
  while (std::getline(file, line)) {
    const auto cells = cells_of(line);
    auto& row = rows.emplace_back();
    for (std::size_t i = 0; i < columns.size(); ++i) row.text[columns[i]] = cells.at(i);
  }
  return rows;
}

}  // namespace morphorod::test
