#include "morphorod/orbit.hpp"

#include "dynamics/orbit_sampler.hpp"

namespace morphorod {

int Orbit::steps() const {
  return static_cast<int>(states.size()) / model->layout().size();
}

ConstView Orbit::state(int step) const {
  const std::size_t size = model->layout().size();
  return ConstView(states).subspan(step * size, size);
}

std::vector<double> Orbit::state_at(double time) const {
  return dynamics::to_std(dynamics::OrbitSampler(*this).state(time * steps() / span));
}

std::vector<double> Orbit::rate_at(double time) const {
  const double steps_per_time = steps() / span;
  const dynamics::Vector rate = steps_per_time * dynamics::OrbitSampler(*this).slope(time * steps_per_time);
  return dynamics::to_std(rate);
}

}  // namespace morphorod
