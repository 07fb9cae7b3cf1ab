#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/hdf5.hpp"

namespace morphorod::io::hdf5 {

/// Reads records from an HDF5 file. Every fault of the file is an InputError.
class Reader {
 public:
  explicit Reader(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  bool has(const std::string& place) const;
  std::vector<std::string> children(const std::string& group) const;
  /// Leaves out attributes that are not one number, flag or text, such as a user may have added.
  Row attributes(const std::string& group) const;
  Array array(const std::string& place) const;
  Record record(const std::string& group) const;
  std::string bytes(const std::string& place, std::size_t first, std::size_t count) const;

  /// None unless `place` is a table.
  std::vector<std::string> columns(const std::string& place) const;
  std::size_t row_count(const std::string& table) const;
  /// The `names` columns, or all of them.
  Table rows(const std::string& table, std::size_t first, std::size_t count,
             std::vector<std::string> names = {}) const;

 private:
  template <class Read>
  auto reading(const std::string& place, const Read& read) const;

  std::filesystem::path path_;
  Id file_;
};

}  // namespace morphorod::io::hdf5
