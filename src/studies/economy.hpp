#pragma once

#include "studies/study.hpp"

namespace morphorod::studies {

/// A study's tasks, with each finished record made as small as the request allows. What a task saves on its
/// way stays whole.
class EconomicalTasks final : public parallel::Tasks {
 public:
  EconomicalTasks(Study& study, const Request& request) : study_(study), request_(request) {}

  std::size_t count() const override { return study_.count(); }
  io::Row describe(std::size_t task) const override { return study_.describe(task); }
  io::Record run(std::size_t task, parallel::TaskContext& context) override;
  bool has_errands() const override { return study_.has_errands(); }
  parallel::Errand errand(const io::Record& input, const parallel::Poll& poll) const override {
    return study_.errand(input, poll);
  }

 private:
  Study& study_;
  const Request& request_;
};

}  // namespace morphorod::studies
