#pragma once

#include "input/job.hpp"

namespace morphorod::cli {

/// Prints what a job would compute and how large it is. Throws InputError if its study refuses it.
void check(const input::Job& job);

}  // namespace morphorod::cli
