#include "io/hdf5_sink.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cstring>
#include <limits>

namespace morphorod::io::hdf5 {

/// Returns whether `action` ran and succeeded.
template <class Action>
bool Sink::attempt(const Action& action) noexcept {
  try {
    action();
    return true;
  } catch (const std::exception&) {
    if (!failure_) failure_ = std::current_exception();
    return false;
  }
}

/// An open file as the library sees it, and the functions that it calls.
struct Sink::Driver {
  H5FD_t common;
  Sink* sink;

  static Sink& sink_of(const H5FD_t* file) { return *reinterpret_cast<const Driver*>(file)->sink; }

  static H5FD_t* open(const char*, unsigned, hid_t access, haddr_t) noexcept {
    return &(new Driver{{}, *static_cast<Sink* const*>(H5Pget_driver_info(access))})->common;
  }

  static herr_t close(H5FD_t* file) noexcept {
    delete reinterpret_cast<Driver*>(file);
    return 0;
  }

  static herr_t query(const H5FD_t*, unsigned long* features) noexcept {
    *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA;
    return 0;
  }

  static haddr_t get_allocated(const H5FD_t* file, H5FD_mem_t) noexcept { return sink_of(file).allocated_; }
  static haddr_t get_written(const H5FD_t* file, H5FD_mem_t) noexcept { return sink_of(file).written_; }

  static herr_t set_allocated(H5FD_t* file, H5FD_mem_t, haddr_t end) noexcept {
    sink_of(file).allocated_ = end;
    return 0;
  }

  static herr_t read(H5FD_t* file, H5FD_mem_t, hid_t, haddr_t first, std::size_t size,
                     void* buffer) noexcept {
    Sink& sink = sink_of(file);
    auto* bytes = static_cast<char*>(buffer);
    std::memset(bytes, 0, size);
    if (!sink.attempt([&] { sink.file_.read(first, size).copy(bytes, size); })) return -1;
    for (const auto& [start, held] : sink.held_) {
      const haddr_t from = std::max(first, start);
      const haddr_t to = std::min<haddr_t>(first + size, start + held.size());
      if (from < to) held.copy(bytes + (from - first), to - from, from - start);
    }
    return 0;
  }

  static herr_t write(H5FD_t* file, H5FD_mem_t, hid_t, haddr_t first, std::size_t size,
                      const void* buffer) noexcept {
    Sink& sink = sink_of(file);
    const std::string_view bytes(static_cast<const char*>(buffer), size);
    sink.written_ = std::max<haddr_t>(sink.written_, first + size);
    if (!sink.failure_ && sink.attempt([&] { sink.file_.write(first, bytes); })) return 0;
    return sink.attempt([&] { sink.held_.emplace_back(first, bytes); }) ? 0 : -1;
  }

  static herr_t truncate(H5FD_t* file, hid_t, hbool_t) noexcept {
    Sink& sink = sink_of(file);
    if (!sink.failure_) sink.attempt([&] { sink.file_.truncate(sink.allocated_); });
    sink.written_ = sink.allocated_;
    return 0;
  }

  static hid_t register_class() {
    H5FD_class_t driver{};
#ifdef H5FD_CLASS_VERSION
    driver.version = H5FD_CLASS_VERSION;
    driver.value = H5_VFD_RESERVED;
#endif
    driver.name = "morphorod";
    driver.maxaddr = std::numeric_limits<off_t>::max();
    driver.fc_degree = H5F_CLOSE_WEAK;
    driver.fapl_size = sizeof(Sink*);
    driver.open = open;
    driver.close = close;
    driver.query = query;
    driver.get_eoa = get_allocated;
    driver.set_eoa = set_allocated;
    driver.get_eof = get_written;
    driver.read = read;
    driver.write = write;
    driver.truncate = truncate;
    const H5FD_mem_t free_lists[] = H5FD_FLMAP_DICHOTOMY;
    std::copy(std::begin(free_lists), std::end(free_lists), driver.fl_map);
    return hdf5::check(H5FDregister(&driver));
  }
};

Sink::Sink(const std::filesystem::path& path) : file_(path, O_RDWR | O_CREAT | O_TRUNC) {}

Id Sink::access() {
  Id properties = file_access();
  static const hid_t driver = Driver::register_class();
  Sink* const self = this;
  hdf5::check(H5Pset_driver(properties, driver, &self));
  return properties;
}

void Sink::check() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace morphorod::io::hdf5
