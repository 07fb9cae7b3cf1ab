#include "io/hdf5.hpp"

#include <algorithm>
#include <cstring>

namespace morphorod::io::hdf5 {
namespace {

template <class Stored, class Meant, class Read>
std::vector<Value> read_numbers(Kind kind, std::size_t count, const Read& read) {
  std::vector<Stored> numbers(count);
  read(make_type(kind, 0), numbers.data());
  std::vector<Value> values;
  values.reserve(count);
  for (const Stored number : numbers) values.emplace_back(static_cast<Meant>(number));
  return values;
}

/// `read(memory_type, buffer)` fetches `count` values that are stored as `type`.
template <class Read>
std::vector<Value> read_values(hid_t type, std::size_t count, const Read& read) {
  const Kind kind = kind_of_type(type);
  if (kind == Kind::flag) return read_numbers<std::int8_t, bool>(kind, count, read);
  if (kind == Kind::integer) return read_numbers<std::int64_t, std::int64_t>(kind, count, read);
  if (kind == Kind::real) return read_numbers<double, double>(kind, count, read);

  std::vector<Value> values;
  values.reserve(count);
  if (check(H5Tis_variable_str(type)) > 0) {
    std::vector<char*> strings(count);
    read(type, strings.data());
    for (char* string : strings) {
      values.emplace_back(std::string(string != nullptr ? string : ""));
      H5free_memory(string);
    }
    return values;
  }
  const std::size_t width = H5Tget_size(type);
  std::string padded(count * width, '\0');
  read(type, padded.data());
  for (std::size_t at = 0; at < padded.size(); at += width) {
    values.emplace_back(padded.substr(at, strnlen(&padded[at], width)));
  }
  return values;
}

}  // namespace

Id file_access() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Id access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  // A file is never read while it is written, and many cluster file systems have no locks.
  check(H5Pset_file_locking(access, false, true));
#endif
  // The metadata cache would otherwise grow with the number of groups.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check(H5Pget_mdc_config(access, &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = 1 << 18;
  check(H5Pset_mdc_config(access, &cache));
  return access;
}

Kind kind_of_type(hid_t type) {
  const H5T_class_t type_class = H5Tget_class(type);
  if (type_class == H5T_ENUM) return Kind::flag;
  if (type_class == H5T_INTEGER) return Kind::integer;
  if (type_class == H5T_FLOAT) return Kind::real;
  if (type_class != H5T_STRING) fail();
  return Kind::text;
}

Id make_type(Kind kind, std::size_t width) {
  if (kind == Kind::integer) return Id(H5Tcopy(H5T_NATIVE_INT64));
  if (kind == Kind::real) return Id(H5Tcopy(H5T_NATIVE_DOUBLE));
  if (kind == Kind::flag) {
    Id type(H5Tenum_create(H5T_NATIVE_INT8));
    for (const std::int8_t truth : {0, 1}) check(H5Tenum_insert(type, truth != 0 ? "TRUE" : "FALSE", &truth));
    return type;
  }
  Id type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, width));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  if (width != H5T_VARIABLE) check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

std::string join(const std::string& group, const std::string& name) {
  return group.empty() || group == "/" ? name : group + '/' + name;
}

bool exists(hid_t file, const std::string& place) {
  if (place.empty() || place == "/") return true;
  for (std::size_t end = place.find('/', 1); end != std::string::npos; end = place.find('/', end + 1)) {
    const std::string parent = place.substr(0, end);
    if (check(H5Lexists(file, parent.c_str(), H5P_DEFAULT)) == 0) return false;
    if (H5Iget_type(Id(H5Oopen(file, parent.c_str(), H5P_DEFAULT))) != H5I_GROUP) return false;
  }
  return check(H5Lexists(file, place.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::size_t> shape_of(hid_t dataset) {
  const Id space(H5Dget_space(dataset));
  std::vector<hsize_t> extents(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

Slice::Slice(hid_t dataset, hsize_t first, hsize_t count)
    : memory(H5Screate_simple(1, &count, nullptr)), file(H5Dget_space(dataset)) {
  if (H5Sget_simple_extent_ndims(file) != 1) fail();
  check(H5Sselect_hyperslab(file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
}

Value read_attribute(hid_t object, const char* name) {
  const Id attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute))) != 1) fail();
  const auto read = [&](hid_t type, void* buffer) { check(H5Aread(attribute, type, buffer)); };
  return read_values(Id(H5Aget_type(attribute)), 1, read).front();
}

std::vector<Value> read_column(hid_t dataset, std::size_t first, std::size_t count) {
  const Slice slice(dataset, first, count);
  return read_values(Id(H5Dget_type(dataset)), count, [&](hid_t type, void* buffer) {
    check(H5Dread(dataset, type, slice.memory, slice.file, H5P_DEFAULT, buffer));
  });
}

std::vector<std::string> column_names(hid_t group) {
  std::vector<std::string> names;
  if (check(H5Aexists(group, column_list)) == 0) return names;
  const Value list = read_attribute(group, column_list);
  const auto* commas = std::get_if<std::string>(&list);
  for (std::size_t at = 0; commas != nullptr && at < commas->size(); at += names.back().size() + 1) {
    names.push_back(commas->substr(at, commas->find(',', at) - at));
  }
  return names;
}

}  // namespace morphorod::io::hdf5
