#pragma once

#include "io/report.hpp"
#include "simulation/outcome.hpp"
#include "studies/request.hpp"

namespace morphorod::studies {

/// The columns of the table `simulations` that tell what was reached.
io::Row outcome_row(const simulation::Outcome& outcome);

io::Report simulation_report(const Request& request, const io::Table& simulations);

}  // namespace morphorod::studies
