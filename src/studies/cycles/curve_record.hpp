#pragma once

#include <vector>

#include "curves/follower.hpp"
#include "studies/solution_record.hpp"

namespace morphorod::studies {

/// The curves followed so far, and how many of the starting points have been taken up.
struct CurveWork {
  std::vector<curves::CurveTrace> curves;
  std::size_t starts_used = 0;
};

/// The tables `curves`, `curve_ends` and `codimension_two` with the orbits, and a group `checkpoint` if
/// asked.
io::Record curve_record(const Subject& subject, const CurveWork& work, bool with_checkpoint);
/// The follower is needed to take up a checkpoint of the first layout.
CurveWork curve_work_in(const Subject& subject, const io::Record& record,
                        const curves::CurveFollower& follower);

/// As a message between ranks.
io::Record piece_record(const Subject& subject, const curves::CurvePiece& piece);
curves::CurvePiece piece_in(const Subject& subject, const io::Record& record);

}  // namespace morphorod::studies
