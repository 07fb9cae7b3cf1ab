#pragma once

#include <filesystem>
#include <optional>
#include <thread>

#include "io/files.hpp"

namespace morphorod::io {

/// The sole right to write a result. It ends with its process, however that ends.
///
/// It is a lock on the file `lock` in the result's work folder. Where the file system has no locks it is a
/// lease: the file `lease`, which names a host and a process and is touched every few seconds. A lease lapses
/// when that process is gone, or, seen from another host, when it has not been touched for a minute.
class ResultLock {
 public:
  enum class Method { lock_or_lease, lease };

  /// Makes the work folder. Throws an InputError if another run holds the lock.
  explicit ResultLock(const std::filesystem::path& result, Method method = Method::lock_or_lease);
  /// Removes the work folder if nothing else is in it.
  ~ResultLock();

  /// Whether a live run holds the lock. Asking never gets in that run's way.
  static bool is_held(const std::filesystem::path& result);

 private:
  bool try_lock(Method method);
  bool try_lease();

  std::filesystem::path folder_;
  std::optional<File> lock_;
  std::optional<File> lease_;
  std::jthread renewal_;
};

}  // namespace morphorod::io
