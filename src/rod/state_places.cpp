#include "rod/state_places.hpp"

#include "rod/gauss.hpp"

namespace morphorod::rod {
namespace {

using enum Place::Field;

/// A planar model's cell has room for so many numbers, and so has its base.
constexpr int planar_cell_size = 2 * stages;

std::vector<Place> joint_places(bool oriented) {
  std::vector<Place> places;
  for (const Place::Field field : {lean, across, angular_velocity, velocity}) {
    for (int i = 0; i < 3 && (oriented || field != across); ++i) places.push_back({field, i, 1});
  }
  // Spare places of component 0 fill up the planar models' base, and both mirrors reverse the others.
  int planar_size = 0;
  for (const Place& place : places) planar_size += static_cast<int>(place.belongs_to(Motion::xz));
  places.insert(places.begin(), planar_cell_size - planar_size, {spare, 0, 0});
  places.insert(places.begin(), cell_places().size() - places.size(), {spare, 1, 0});
  return places;
}

}  // namespace

bool Place::is_reversed_by(Reflection reflection) const {
  if (reflection == half_turn) return is_reversed_by(mirror_x) != is_reversed_by(mirror_y);
  if (field == spare) return component != 0;
  const bool is_axial = field == strain || field == kappa || field == angular_velocity;
  return is_axial != (component == (reflection == mirror_x ? 0 : 1));
}

const std::vector<Place>& cell_places() {
  static const auto places = [] {
    std::vector<Place> all;
    for (int i = 0; i < 3; ++i) all.insert(all.end(), stages, {strain, i, stages});
    for (int i = 0; i < 2; ++i) all.insert(all.end(), stages, {kappa, i, stages});
    return all;
  }();
  return places;
}

const std::vector<Place>& base_places(const Form& form) {
  static const std::vector<Place> none, plain = joint_places(false), oriented = joint_places(true);
  return form.jointed ? (form.oriented ? oriented : plain) : none;
}

}  // namespace morphorod::rod
