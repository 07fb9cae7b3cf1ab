#pragma once

// The rod's parameters, models, orbits and shapes as they stand in a result file.

#include <memory>
#include <vector>

#include "io/record.hpp"
#include "morphorod/orbit.hpp"
#include "rod/rod_model.hpp"

namespace morphorod::studies {

/// Appends `more` to `row`.
io::Row operator+(io::Row row, const io::Row& more);

io::Row parameter_row(const RodParameters& parameters);
RodParameters parameters_in(const io::Row& row);

/// The attributes motion, cells, grading and curvature_scale.
io::Row model_row(const rod::RodModel& model);
std::shared_ptr<const rod::RodModel> model_in(const io::Row& row);

io::Record orbit_record(const Orbit& orbit);
/// InputError if the record is not a sound orbit.
Orbit orbit_in(const io::Record& record);

/// A `shapes` group, with one frame for each time and state.
io::Record shapes_record(const rod::RodModel& model, const std::vector<double>& times,
                         const std::vector<std::vector<double>>& states);
/// A `shapes` group over one period, both ends included.
io::Record shapes_record(const Orbit& orbit);

}  // namespace morphorod::studies
