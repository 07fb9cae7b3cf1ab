#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "io/record.hpp"

namespace morphorod::io {

/// A JSON value whose objects keep their order:
///
///     json["planes"]["xz"] = Json::object(row);
///     json["points"] = Json::array(table);
///     json["multipliers"].push_back(Json::numbers({real, imaginary}));
class Json {
 public:
  using List = std::vector<Json>;
  using Members = std::vector<std::pair<std::string, Json>>;

  Json() = default;  ///< null
  Json(Value value) : content_(std::move(value)) {}
  Json(bool value) : Json(Value(value)) {}
  Json(int value) : Json(Value(std::int64_t{value})) {}
  Json(std::int64_t value) : Json(Value(value)) {}
  Json(std::size_t value) : Json(Value(static_cast<std::int64_t>(value))) {}
  Json(double value) : Json(Value(value)) {}
  Json(std::string value) : Json(Value(std::move(value))) {}
  Json(const char* value) : Json(std::string(value)) {}

  static Json object(const Row& row = {});
  /// An array with an object for each row.
  static Json array(const Table& table = {});
  static Json numbers(const std::vector<double>& values);

  /// The member called `key`, added if need be. Null becomes an object.
  Json& operator[](std::string_view key);
  /// Null becomes an array.
  void push_back(Json element);

  // For walking the tree; each is null unless the value is of that kind.
  Value* scalar() { return std::get_if<Value>(&content_); }
  List* list() { return std::get_if<List>(&content_); }
  Members* members() { return std::get_if<Members>(&content_); }

  /// One line of valid JSON. Numbers that are not finite become null, and bytes that are not UTF-8 U+FFFD.
  std::string dump() const;

 private:
  void append_to(std::string& out) const;

  std::variant<std::monostate, Value, List, Members> content_;
};

}  // namespace morphorod::io
