#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace morphorod::io {

/// NaN stands for "no value": null in JSON, an empty cell in CSV.
using Value = std::variant<bool, std::int64_t, double, std::string>;

/// Named values in a fixed order.
using Row = std::vector<std::pair<std::string, Value>>;

/// Rows with the same names and types.
using Table = std::vector<Row>;

/// Numbers in row-major order.
struct Array {
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// A tree of results, which maps onto an HDF5 group.
struct Record {
  Row attributes;
  std::map<std::string, Array> arrays;
  std::map<std::string, Table> tables;
  std::map<std::string, Record> groups;
};

}  // namespace morphorod::io
