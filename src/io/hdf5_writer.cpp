#include "io/hdf5_writer.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <numeric>

#include "io/files.hpp"
#include "io/hdf5_columns.hpp"

namespace morphorod::io::hdf5 {
namespace {

void write_attribute(hid_t object, const std::string& name, const Value& value) {
  const Id type = make_type(kind_of(value), H5T_VARIABLE);
  const Id attribute(
      H5Acreate2(object, name.c_str(), type, Id(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  if (const auto* string = std::get_if<std::string>(&value)) {
    const char* characters = string->c_str();
    check(H5Awrite(attribute, type, &characters));
  } else {
    std::visit([&](const auto& number) { check(H5Awrite(attribute, type, &number)); }, value);
  }
}

/// The index of a smaller array's chunks would take up what compression saves.
constexpr hsize_t least_compressed_size = 2048;
/// A chunk fits into a reader's default cache.
constexpr hsize_t most_in_chunk = 1 << 17;

/// Chunks of whole rows, shuffled so that like bytes stand together, and deflated.
void compress(hid_t properties, std::vector<hsize_t> shape, hsize_t size) {
  if (size < least_compressed_size || H5Zfilter_avail(H5Z_FILTER_DEFLATE) <= 0) return;
  shape.front() = std::clamp<hsize_t>(most_in_chunk / (size / shape.front()), 1, shape.front());
  check(H5Pset_chunk(properties, static_cast<int>(shape.size()), shape.data()));
  check(H5Pset_shuffle(properties));
  check(H5Pset_deflate(properties, 1));
}

/// An array whose shape does not fit its values is written flat.
void write_array(hid_t group, const std::string& name, const Array& array, bool compresses) {
  std::vector<hsize_t> shape(array.shape.begin(), array.shape.end());
  const hsize_t size = std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies<>());
  if (shape.empty() || size != array.values.size()) shape = {array.values.size()};
  const Id space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Id properties = creation_properties(H5P_DATASET_CREATE);
  if (compresses) compress(properties, shape, size);
  const Id dataset(
      H5Dcreate2(group, name.c_str(), H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, properties, H5P_DEFAULT));
  if (array.values.empty()) return;
  check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array.values.data()));
}

/// The values of `rows` under each of `names`, to which it adds the names that are new.
std::vector<std::vector<const Value*>> by_column(const Table& rows, std::vector<std::string>& names) {
  std::vector<std::vector<const Value*>> columns(names.size(), std::vector<const Value*>(rows.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::size_t column = 0;
    for (const auto& [name, value] : rows[i]) {
      if (column >= names.size() || names[column] != name) {
        column = std::find(names.begin(), names.end(), name) - names.begin();
      }
      if (column == names.size()) {
        names.push_back(name);
        columns.emplace_back(rows.size());
      }
      columns[column++][i] = &value;
    }
  }
  return columns;
}

void write_column_list(hid_t table, const std::vector<std::string>& names) {
  std::string list;
  for (const auto& name : names) list += (list.empty() ? "" : ",") + name;
  if (check(H5Aexists(table, column_list)) > 0) check(H5Adelete(table, column_list));
  write_attribute(table, column_list, list);
}

}  // namespace

template <class Write>
void Writer::writing(const Write& write) {
  try {
    write();
  } catch (const Failure&) {
    sink_.check();
    throw StorageError("write", path_, EIO);
  }
  sink_.check();
}

Writer::Writer(std::filesystem::path path, bool compresses)
    : path_(std::move(path)), sink_(path_), compresses_(compresses) {
  writing([&] {
    const Id access = sink_.access();
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    file_ = Id(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, creation_properties(H5P_FILE_CREATE), access));
  });
}

Writer::~Writer() {
  if (!closed_) unlink(path_.c_str());
}

Record Writer::write(const std::string& group, Record record) {
  writing([&] { record = write_group(group, std::move(record), 0); });
  return record;
}

void Writer::append(const std::string& place, const std::string& bytes) {
  std::string& waiting = waiting_bytes_[place];
  waiting += bytes;
  if (waiting.size() <= (1 << 20)) return;
  writing([&] {
    if (const std::size_t slash = place.rfind('/'); slash != std::string::npos)
      group_at(place.substr(0, slash));
    append_bytes(file_, place, std::exchange(waiting, {}));
  });
}

void Writer::close(Durability durability) {
  writing([&] {
    for (auto& [place, tail] : tails_) flush(place, tail);
    for (const auto& [place, bytes] : waiting_bytes_) {
      if (!bytes.empty()) append_bytes(file_, place, bytes);
    }
    check(H5Fclose(file_.release()));
  });
  sink_.close(durability);
  closed_ = true;
}

Id Writer::group_at(const std::string& place) {
  if (exists(file_, place)) return Id(H5Gopen2(file_, place.empty() ? "/" : place.c_str(), H5P_DEFAULT));
  const std::size_t slash = place.rfind('/');
  if (slash != std::string::npos) group_at(place.substr(0, slash));
  return Id(
      H5Gcreate2(file_, place.c_str(), H5P_DEFAULT, creation_properties(H5P_GROUP_CREATE), H5P_DEFAULT));
}

Record Writer::write_group(const std::string& place, Record record, int depth) {
  if (depth > 0 || !record.attributes.empty() || !record.arrays.empty()) {
    const Id group = group_at(place);
    for (const auto& [name, value] : record.attributes) {
      if (check(H5Aexists(group, name.c_str())) == 0) write_attribute(group, name, value);
    }
    for (auto& [name, array] : record.arrays) {
      if (!exists(group, name)) write_array(group, name, array, compresses_);
      array = {};
    }
  }
  for (auto& [name, rows] : record.tables) {
    const std::string table = join(place, name);
    const auto count = static_cast<std::int64_t>(rows.size());
    const auto first = static_cast<std::int64_t>(append_rows(table, std::move(rows)));
    rows = Table{Row{{"first", first}, {"count", count}}};
    // Tables further down belong to single tasks, and there may be any number of them.
    if (depth > 0) flush(table, tails_.extract(table).mapped());
  }
  for (auto& [name, child] : record.groups)
    child = write_group(join(place, name), std::move(child), depth + 1);
  return record;
}

std::size_t Writer::append_rows(const std::string& place, Table rows) {
  const auto [entry, is_new] = tails_.try_emplace(place);
  Tail& tail = entry->second;
  if (is_new && exists(file_, place)) {
    const Id table = group_at(place);
    const auto names = column_names(table);
    if (!names.empty()) tail.first = shape_of(Id(H5Dopen2(table, names[0].c_str(), H5P_DEFAULT))).at(0);
  }
  const std::size_t first = tail.first + tail.rows.size();
  for (Row& row : rows) {
    tail.rows.push_back(std::move(row));
    if (tail.rows.size() == block_rows) flush(place, tail);
  }
  return first;
}

void Writer::flush(const std::string& place, Tail& tail) {
  if (tail.rows.empty()) return;
  const Id table = group_at(place);
  auto names = column_names(table);
  const std::size_t known = names.size();
  const auto columns = by_column(tail.rows, names);
  for (std::size_t i = 0; i < names.size(); ++i) append_column(table, names[i], tail.first, columns[i]);
  if (names.size() > known) write_column_list(table, names);
  tail.first += tail.rows.size();
  tail.rows.clear();
}

}  // namespace morphorod::io::hdf5
