// The public functions of rod.hpp.

#include "morphorod/rod.hpp"
#include "motions/propulsion.hpp"
#include "motions/rod_subject.hpp"
#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "search/find_cycle.hpp"
#include "search/threshold.hpp"

namespace morphorod {

using motions::rod_subject;

std::shared_ptr<const Model> make_rod(const RodParameters& parameters, Motion motion) {
  rod::validate(parameters);
  return rod::RodModel::make(motion, parameters);
}

std::vector<double> parameter_vector(const RodParameters& parameters) {
  return rod::to_vector(parameters);
}

RodMeasures measure(const Orbit& orbit) {
  const Motion motion = rod::rod_of(*orbit.model).motion();
  const std::vector<double> values = rod_subject().measures(dynamics::solution_of(orbit));
  const rod::Propulsion propulsion = motions::propulsion_of(dynamics::solution_of(orbit));
  return {motion,
          orbit.period(),
          values[0],
          {values[1], values[3], values[5]},
          {values[2], values[4], values[6]},
          propulsion.velocity,
          propulsion.force};
}

RodCycle find_cycle(const RodParameters& parameters, Motion motion, const SearchOptions& options) {
  const auto orbit =
      search::find_orbit(rod_subject(), rod::to_vector(parameters), rod::name_of(motion), options);
  auto [cycle, error] = search::refine_orbit(rod_subject(), orbit, options);
  return {std::move(cycle), error};
}

Threshold find_threshold(const RodParameters& parameters, const Interval& drive, std::optional<Motion> plane,
                         const SearchOptions& options) {
  search::ThresholdSearch search(rod_subject(), drive, plane ? rod::name_of(*plane) : "", options);
  auto [onset, loss, end] = search.from_nothing(rod::to_vector(parameters)).threshold;
  if (!onset) return {};
  return {HopfPoint(*onset), rod::motion_named(onset->plane), std::move(loss), std::move(end)};
}

}  // namespace morphorod
