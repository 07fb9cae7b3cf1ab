#pragma once

#include <memory>

#include "io/report.hpp"
#include "io/result_file.hpp"
#include "parallel/tasks.hpp"
#include "studies/request.hpp"

namespace morphorod::studies {

/// A command's work, cut into tasks. Its constructor is cheap, and throws InputError for a request it cannot
/// meet. Records leave the names `inputs`, `run` and `failures` at the top to the runner.
class Study : public parallel::Tasks {
 public:
  /// Sums up a result in which at least one task has stored work; others may have failed or not yet run.
  /// The runner adds the JSON keys `command`, `status`, `tasks` and `failures`, and tells of failures itself.
  virtual io::Report report(const io::ResultFile& result) const = 0;
};

/// The study for `request.command`. It may refer to `request`, which must outlive it.
std::unique_ptr<Study> make_study(const Request& request);

}  // namespace morphorod::studies
