#pragma once

#include <vector>

#include "continuation/curve.hpp"
#include "io/record.hpp"

namespace morphorod::studies {

/// The curves followed so far, and how many of the starting points have been taken up.
struct CurveWork {
  std::vector<continuation::CurveTrace> curves;
  std::size_t starts_used = 0;
};

/// The tables `curves` and `curve_ends` with the orbits, and a group `checkpoint` if asked.
io::Record curve_record(const CurveWork& work, bool with_checkpoint);
CurveWork curve_work_in(const io::Record& record);

}  // namespace morphorod::studies
