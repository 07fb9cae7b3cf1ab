#pragma once

#include "input/request.hpp"
#include "io/report.hpp"
#include "rod/voyage.hpp"
#include "simulation/outcome.hpp"

namespace morphorod::rod_program {

/// The columns of the table `simulations` that tell what was reached.
io::Row outcome_row(const simulation::Outcome& outcome);

io::Row propulsion_row(const rod::Propulsion& propulsion);

io::Report simulation_report(const input::Request& request, const io::Table& simulations,
                             const io::Table& exponents);

}  // namespace morphorod::rod_program
