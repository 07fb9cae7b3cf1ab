#pragma once

#include <string>

#include "io/result_file.hpp"
#include "morphorod/orbit.hpp"
#include "studies/request.hpp"

namespace morphorod::studies {

/// The group `orbits/NAME` or `runs/NAME` that `name` means; for an empty name, the file's last cycle,
/// located point, branch sample or simulation. InputError if there is none.
std::string stored_place(const io::ResultFile& file, const std::string& name);

RodParameters stored_parameters(const StoredStart& start);

/// A stored orbit, or the last period of a simulation that had become periodic.
Orbit stored_orbit(const StoredStart& start);

}  // namespace morphorod::studies
