#pragma once

#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "io/record.hpp"

namespace morphorod::parallel {

/// Where the task on rank 0 posts errands, and the other ranks leave their outputs. Safe to call from several
/// threads. It knows nothing of MPI.
class ErrandBoard {
 public:
  struct Claim {
    int errand = 0;
    io::Record input;
  };
  struct Output {
    enum class Kind { record, failure, rejection } kind = Kind::record;
    std::string body;  ///< an encoded record, or the reason
  };

  /// If set, the task calls it now and then, since no thread serves the other ranks.
  std::function<void()> serve;

  /// It goes to a waiting rank at once, if there is one.
  int post(io::Record input, bool is_long);
  void withdraw(int errand);
  bool holds(int errand) const;

  /// This errand for rank 0, unless another rank has it.
  std::optional<Claim> claim(int errand);
  /// The oldest of the long errands that nobody has, or else of the short ones. Where there is none, a rank
  /// other than 0 counts as waiting.
  std::optional<Claim> claim_any(int rank);

  void deliver(int errand, Output output);
  std::optional<Output> collect(int errand);

 private:
  static constexpr int nobody = -1;

  struct Entry {
    std::optional<io::Record> input;  ///< until it is claimed
    bool is_long = false;
    int rank = nobody;
    std::deque<Output> outputs = {};
  };

  mutable std::mutex mutex_;
  std::map<int, Entry> entries_;
  std::set<int> waiting_ranks_;
  int posted_ = 0;
};

}  // namespace morphorod::parallel
