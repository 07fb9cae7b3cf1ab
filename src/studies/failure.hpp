#pragma once

#include <exception>
#include <functional>
#include <optional>

#include "parallel/world.hpp"

namespace morphorod::studies {

/// What `action` throws, or null.
std::exception_ptr failure_of(const std::function<void()>& action);

/// Prints the failure if `speak` is set, and returns its exit status.
int report_failure(const std::exception_ptr& failure, bool json, bool speak);

/// If any rank has failed, the first of them reports, and all get its exit status. Collective.
std::optional<int> shared_failure(const parallel::World& world, const std::exception_ptr& failure, bool json);

}  // namespace morphorod::studies
