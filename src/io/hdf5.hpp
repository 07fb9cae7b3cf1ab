#pragma once

#include <hdf5.h>

#include <string>
#include <utility>
#include <vector>

#include "io/record.hpp"

/// What the HDF5 reader and writer share.
namespace morphorod::io::hdf5 {

/// A call of the library failed. The reader and the writer put that in plain words.
struct Failure {};

[[noreturn]] inline void fail() {
  throw Failure();
}

template <class Status>
Status check(Status status) {
  if (status < 0) fail();
  return status;
}

/// Owns an identifier of any kind.
class Id {
 public:
  Id() = default;
  explicit Id(hid_t id) : id_(check(id)) {}
  Id(Id&& other) noexcept : id_(other.release()) {}
  Id& operator=(Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// A table's group has this attribute: the names of its columns in order, with commas between.
inline constexpr const char* column_list = "columns";
/// Rows that are read or written at once.
inline constexpr std::size_t block_rows = 4096;

/// Access properties for any file. It also silences the library's error stacks.
Id file_access();

/// The alternatives of Value, each of which can stand for those before it.
enum class Kind { flag, integer, real, text };
inline Kind kind_of(const Value& value) {
  return static_cast<Kind>(value.index());
}
Kind kind_of_type(hid_t type);
/// `width` is the length of a text, or H5T_VARIABLE. A flag is the enumeration that h5py reads as bool.
Id make_type(Kind kind, std::size_t width);

std::string join(const std::string& group, const std::string& name);
bool exists(hid_t file, const std::string& place);
std::vector<std::size_t> shape_of(hid_t dataset);

/// A range of a one-dimensional dataset, as the two dataspaces that reading and writing take.
struct Slice {
  Slice(hid_t dataset, hsize_t first, hsize_t count);
  Id memory;
  Id file;
};

Value read_attribute(hid_t object, const char* name);
std::vector<Value> read_column(hid_t dataset, std::size_t first, std::size_t count);
/// None if the group is not a table.
std::vector<std::string> column_names(hid_t group);

}  // namespace morphorod::io::hdf5
