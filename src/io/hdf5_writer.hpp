#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "io/hdf5_sink.hpp"

namespace morphorod::io::hdf5 {

/// Writes records to a new HDF5 file in bounded memory. Failures are StorageErrors.
class Writer {
 public:
  /// A file that is read once and removed is not worth compressing.
  explicit Writer(std::filesystem::path path, bool compresses = true);
  /// Removes the file unless `close` succeeded.
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  /// Merges `record` into a group: tables grow, and of two attributes or arrays of one name the first stays.
  /// Returns the record's outline, in which each array is empty and each table is one row that says where
  /// its rows went: `first` and `count`.
  Record write(const std::string& group, Record record);
  /// Adds to a dataset of bytes.
  void append(const std::string& place, const std::string& bytes);
  void close(Durability durability = Durability::lasting);

 private:
  /// The end of a table, which waits for a full block.
  struct Tail {
    std::size_t first = 0;
    Table rows;
  };

  template <class Write>
  void writing(const Write& write);
  Id group_at(const std::string& place);
  Record write_group(const std::string& place, Record record, int depth);
  std::size_t append_rows(const std::string& place, Table rows);
  void flush(const std::string& place, Tail& tail);

  std::filesystem::path path_;
  Sink sink_;
  Id file_;
  std::map<std::string, Tail> tails_;
  std::map<std::string, std::string> waiting_bytes_;
  bool compresses_;
  bool closed_ = false;
};

}  // namespace morphorod::io::hdf5
