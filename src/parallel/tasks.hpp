#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "io/record.hpp"

namespace morphorod::parallel {

class ErrandBoard;

/// Called now and then during long work. It may throw to interrupt it.
using Poll = std::function<void()>;
/// A part of a task that any rank can do. Each call gives its next output, or nothing at its end.
using Errand = std::function<std::optional<io::Record>()>;

/// What a running task may ask of the run around it.
class TaskContext {
 public:
  virtual ~TaskContext() = default;

  /// What this task last saved in an earlier run.
  virtual const std::optional<io::Record>& saved() const = 0;
  /// True when it is time to call `save`, by the clock or because the run must stop. Cheap.
  virtual bool save_due() = 0;
  /// Stores the work so far, which has the layout of a finished task's record.
  /// If the run must stop, it then throws an exception that the task lets pass.
  virtual void save(const io::Record& work) = 0;
  /// Throws that exception if the run must stop; for work too short to save. Cheap.
  virtual void stop_if_asked() = 0;
  /// `fraction` is the part of this task that is done.
  virtual void progress(double fraction, const std::string& activity) = 0;
  /// Null unless other ranks stand by for this task's errands.
  virtual ErrandBoard* board() { return nullptr; }
};

/// Independent pieces of work. A task's record depends on its index alone, never on the rank that runs it.
class Tasks {
 public:
  virtual ~Tasks() = default;

  virtual std::size_t count() const = 0;
  /// The parameters that tell a user which task this is.
  virtual io::Row describe(std::size_t task) const = 0;
  /// In the result, tables of one name are joined in task order and groups of one name are merged.
  /// An exception marks the task as failed; what it last saved stays in the result.
  virtual io::Record run(std::size_t task, TaskContext& context) = 0;

  /// True if there is one task, which posts errands; see errands.hpp.
  virtual bool has_errands() const { return false; }
  /// Its outputs depend on `input` alone.
  virtual Errand errand(const io::Record& /*input*/, const Poll& /*poll*/) const { return {}; }
};

}  // namespace morphorod::parallel
