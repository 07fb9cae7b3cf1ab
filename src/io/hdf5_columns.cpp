#include "io/hdf5_columns.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::io::hdf5 {
namespace {

struct ColumnType {
  Kind kind = Kind::flag;
  std::size_t width = 1;  ///< of text

  bool operator==(const ColumnType&) const = default;
};

ColumnType type_of(hid_t column) {
  const Id type(H5Dget_type(column));
  const Kind kind = kind_of_type(type);
  return {kind, kind == Kind::text ? H5Tget_size(type) : 1};
}

/// The narrowest type that holds `values` as well as those of `stored`.
ColumnType widened(ColumnType stored, bool has_rows, const std::vector<const Value*>& values) {
  constexpr std::size_t longest_number = 24;
  ColumnType type = stored;
  bool has_numbers = has_rows && stored.kind != Kind::text;
  for (const Value* value : values) {
    if (value == nullptr) continue;
    type.kind = std::max(type.kind, kind_of(*value));
    const auto* string = std::get_if<std::string>(value);
    if (string != nullptr) type.width = std::max(type.width, string->size());
    has_numbers = has_numbers || string == nullptr;
  }
  if (type.kind == Kind::text && has_numbers) type.width = std::max(type.width, longest_number);
  // Doubling keeps rewrites rare.
  if (has_rows && type.width > stored.width) type.width = std::max(type.width, 2 * stored.width);
  return type;
}

Id create_extensible(hid_t group, const std::string& name, hid_t type, hsize_t chunk, bool compress) {
  const Id properties = creation_properties(H5P_DATASET_CREATE);
  check(H5Pset_chunk(properties, 1, &chunk));
  if (compress && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) check(H5Pset_deflate(properties, 1));
  const hsize_t empty = 0;
  const hsize_t unlimited = H5S_UNLIMITED;
  const Id space(H5Screate_simple(1, &empty, &unlimited));
  return Id(H5Dcreate2(group, name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

void extend(hid_t dataset, hid_t type, std::size_t count, const void* data) {
  const hsize_t first = shape_of(dataset).at(0);
  const hsize_t size = first + count;
  check(H5Dset_extent(dataset, &size));
  const Slice slice(dataset, first, count);
  check(H5Dwrite(dataset, type, slice.memory, slice.file, H5P_DEFAULT, data));
}

template <class Number>
void extend_with_numbers(hid_t column, hid_t type, const std::vector<const Value*>& values, Number blank) {
  std::vector<Number> numbers(values.size(), blank);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const auto* real = std::get_if<double>(values[i])) numbers[i] = static_cast<Number>(*real);
    if (const auto* whole = std::get_if<std::int64_t>(values[i])) numbers[i] = static_cast<Number>(*whole);
    if (const auto* truth = std::get_if<bool>(values[i])) numbers[i] = *truth ? 1 : 0;
  }
  extend(column, type, numbers.size(), numbers.data());
}

void extend_column(hid_t column, const std::vector<const Value*>& values) {
  const auto [kind, width] = type_of(column);
  const Id type = make_type(kind, width);
  if (kind == Kind::flag) return extend_with_numbers<std::int8_t>(column, type, values, 0);
  if (kind == Kind::integer) return extend_with_numbers<std::int64_t>(column, type, values, 0);
  if (kind == Kind::real) return extend_with_numbers<double>(column, type, values, NAN);
  std::string padded(values.size() * width, '\0');
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const auto* string = std::get_if<std::string>(values[i])) {
      string->copy(&padded[i * width], width);
    } else if (values[i] != nullptr) {
      to_text(*values[i]).copy(&padded[i * width], width);
    }
  }
  extend(column, type, values.size(), padded.data());
}

/// Fills a new column with the first `count` rows of `old`, or with blanks if there is no old one.
void copy_rows(hid_t old, hid_t column, std::size_t count) {
  for (std::size_t first = 0; first < count; first += block_rows) {
    std::vector<const Value*> pointers(std::min(block_rows, count - first), nullptr);
    const auto values = old >= 0 ? read_column(old, first, pointers.size()) : std::vector<Value>();
    for (std::size_t i = 0; i < values.size(); ++i) pointers[i] = &values[i];
    extend_column(column, pointers);
  }
}

Id open_if_present(hid_t group, const std::string& name) {
  return exists(group, name) ? Id(H5Dopen2(group, name.c_str(), H5P_DEFAULT)) : Id();
}

}  // namespace

Id creation_properties(hid_t property_class) {
  Id properties(H5Pcreate(property_class));
  check(H5Pset_obj_track_times(properties, false));
  if (property_class != H5P_DATASET_CREATE) {
    check(H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED));
  }
  return properties;
}

void append_column(hid_t table, const std::string& name, std::size_t first,
                   const std::vector<const Value*>& values) {
  Id column = open_if_present(table, name);
  const bool existed = column >= 0;
  const ColumnType stored = existed ? type_of(column) : ColumnType();
  const ColumnType needed = widened(stored, existed, values);
  if (!existed || needed != stored) {
    const Id old = std::move(column);
    if (existed) check(H5Ldelete(table, name.c_str(), H5P_DEFAULT));
    const std::size_t chunk = std::min(block_rows, first + values.size());
    // Text, flags and counters shrink to almost nothing; real numbers would cost time and hardly shrink.
    const bool compress = needed.kind != Kind::real && chunk > 100;
    column = create_extensible(table, name, make_type(needed.kind, needed.width), chunk, compress);
    copy_rows(old, column, first);
  }
  extend_column(column, values);
}

void append_bytes(hid_t group, const std::string& name, const std::string& bytes) {
  Id dataset = open_if_present(group, name);
  const hsize_t chunk = std::min<std::size_t>(bytes.size(), 1 << 16);
  if (dataset < 0) dataset = create_extensible(group, name, H5T_NATIVE_UINT8, chunk, false);
  extend(dataset, H5T_NATIVE_UINT8, bytes.size(), bytes.data());
}

}  // namespace morphorod::io::hdf5
