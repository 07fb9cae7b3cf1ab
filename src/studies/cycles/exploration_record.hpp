#pragma once

#include "continuation/explorer.hpp"
#include "io/record.hpp"

namespace morphorod::studies {

/// The tables `branches`, `samples` and `points` with their orbits, and while the exploration is unfinished,
/// a group `checkpoint` with all else that it needs to go on.
io::Record exploration_record(const continuation::Exploration& exploration, const std::string& parameter);

/// From a record that has a checkpoint.
continuation::Exploration exploration_in(const io::Record& record);

}  // namespace morphorod::studies
