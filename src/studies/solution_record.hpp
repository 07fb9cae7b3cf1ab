#pragma once

// A family's models, solutions and shapes as they stand in a result file.

#include <memory>
#include <vector>

#include "input/inputs.hpp"
#include "io/report.hpp"
#include "search/subject.hpp"

namespace morphorod::studies {

using dynamics::Solution;
using input::parameter_row;
using input::parameters_in;
using search::Subject;

/// Appends `more` to `row`.
io::Row operator+(io::Row row, const io::Row& more);

/// Rows of real and imaginary parts.
io::Array complex_array(const std::vector<std::complex<double>>& values);
std::vector<std::complex<double>> complex_values(const io::Array& array);

/// The parameters, and what the family needs to make the model again.
io::Row model_row(const Subject& subject, const Model& model, const search::Point& point);
std::shared_ptr<const Model> model_in(const Subject& subject, const io::Row& row);

/// A steady state stands as an orbit with one state and no span.
io::Record orbit_record(const Subject& subject, const Orbit& orbit);
/// InputError if the record is not sound.
Orbit orbit_in(const Subject& subject, const io::Record& record);

/// The request's start: an orbit, a steady state, or the last period of a simulation that had become
/// periodic.
Orbit stored_orbit(const input::Request& request);
/// One state of it, or the end of any simulation.
Solution stored_state(const input::Request& request);
/// The last state of a group `runs/NAME`. InputError if it is not sound.
Solution state_in(const Subject& subject, const io::Row& attributes, const io::Array& state);

/// A `shapes` group, with one frame for each time. Empty without shapes.
io::Record shapes_record(const std::vector<double>& times, const std::vector<Shape>& shapes);
io::Record shapes_record(const Subject& subject, const Model& model, const search::Point& point,
                         const std::vector<double>& times, const std::vector<std::vector<double>>& states);
/// Over one period, both ends included; one frame for a steady state.
io::Record shapes_record(const Subject& subject, const Orbit& orbit);

/// The period and the observables. NaN for a solution without a model.
io::Row measure_row(const Subject& subject, const Solution& solution);
/// The subject's further measures, likewise.
io::Row further_row(const Subject& subject, const Solution& solution);
/// Those of a row that are known and not zero.
io::Report::Section further_section(const Subject& subject, const io::Row& row);
/// Further measures NAME_x, NAME_y and NAME_z also stand as the vector NAME.
void add_vectors(const Subject& subject, const io::Row& row, io::Json& json);
/// The names of the observables that are means.
std::vector<std::string> mean_names(const Subject& subject);

}  // namespace morphorod::studies
