#pragma once

// A trace as it stands in a checkpoint, or in a message to another rank.

#include <cstdint>
#include <functional>

#include "continuation/tracer.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::studies {

/// The attribute `layout` of a checkpoint. The first layout has none; first_checkpoints.hpp reads it.
inline constexpr std::int64_t checkpoint_layout = 2;

/// Gives the orbit of a sample that the result itself holds.
using ShownOrbit = std::function<continuation::Solution(std::size_t sample)>;

/// All that it takes to go on exactly as without a stop. A trace that is `closed` goes no further, and leaves
/// its orbits to the result. The samples before `first_sample` are left out, and the reader must bring them.
io::Record trace_record(const Subject& subject, const continuation::Trace& trace, bool closed,
                        std::size_t first_sample = 0);
continuation::Trace trace_in(const Subject& subject, const io::Record& record, const ShownOrbit& shown,
                             std::vector<continuation::Sample> first_samples = {});

io::Record stretch_record(const Subject& subject, const continuation::Stretch& stretch);
void visit_stretch_in(const Subject& subject, const io::Record& record,
                      const continuation::Tracer::Visitor& visit);

/// A direction at a solution, with zeros for the parameters that were added after it was stored.
continuation::Vector direction_in(const io::Record& record, const std::string& name,
                                  const Solution& solution);

/// A spectrum as arrays and attributes of a record, and back.
void store_spectrum(const continuation::Spectrum& spectrum, io::Record& record);
continuation::Spectrum spectrum_in(const io::Record& record);

}  // namespace morphorod::studies
