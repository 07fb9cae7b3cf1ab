#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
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

/// The value called `name`, or null.
const Value* find(const Row& row, std::string_view name);
/// Replaces the value called `name`, or appends it.
void set(Row& row, std::string_view name, Value value);
/// The named values of `row`, in the order of `names`; those it lacks are left out.
Row select(const Row& row, const std::vector<std::string>& names);
Table select(const Table& table, const std::vector<std::string>& names);

// These throw an InputError if the value is missing or of another type. An integer counts as a number.
double number(const Row& row, std::string_view name);
std::int64_t integer(const Row& row, std::string_view name);
bool flag(const Row& row, std::string_view name);
const std::string& text(const Row& row, std::string_view name);

/// The shortest text that reads back as `value`.
std::string to_text(const Value& value);

}  // namespace morphorod::io
