#pragma once

#include <memory>

#include "studies/study.hpp"

namespace morphorod::studies {

/// One time integration for each parameter point; docs/simulation.md describes its records.
std::unique_ptr<Study> make_simulate_study(const Request& request);

/// If the field follows a table, adds its content to a result's inputs as the array `field_table`.
void add_field_table(const Request& request, io::Record& inputs);

}  // namespace morphorod::studies
