#pragma once

#include "diagram/explorer.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::studies {

/// The name of a sample's orbit.
std::string sample_name(std::size_t branch, std::size_t sample);

/// The tables `branches`, `samples` and `points` with their orbits, and while the exploration is unfinished,
/// a group `checkpoint` with all else that it needs to go on.
io::Record exploration_record(const Subject& subject, const diagram::Exploration& exploration,
                              const std::string& parameter);

/// From a record that has a checkpoint.
diagram::Exploration exploration_in(const Subject& subject, const io::Record& record);

/// As a message between ranks.
io::Record findings_record(const Subject& subject, const std::vector<diagram::Finding>& findings);
std::vector<diagram::Finding> findings_in(const Subject& subject, const io::Record& record);

}  // namespace morphorod::studies
