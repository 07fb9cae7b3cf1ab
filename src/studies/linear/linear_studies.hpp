#pragma once

// The studies of the straight rod; docs/results-linear.md describes their records.

#include <memory>

#include "stability/spectrum.hpp"
#include "studies/study.hpp"

namespace morphorod::studies {

std::unique_ptr<Study> make_stability_study(const Request& request);
std::unique_ptr<Study> make_onset_study(const Request& request);
std::unique_ptr<Study> make_map_study(const Request& request);

inline constexpr std::array<Motion, 2> both_planes{Motion::xz, Motion::yz};

/// A row of the table `map`: the parameters, the class and both planes' leading eigenvalues.
io::Row verdict_row(const RodParameters& parameters, const stability::Eigenvalue& xz,
                    const stability::Eigenvalue& yz);

/// The names of the parameters on the request's axes, and then `others`.
std::vector<std::string> axes_and(const Request& request, const std::vector<std::string>& others);

/// InputError if the request has an interval.
void require_no_interval(const Request& request);

}  // namespace morphorod::studies
