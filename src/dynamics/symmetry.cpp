#include "dynamics/symmetry.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/algebra.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::dynamics {

Symmetry::Symmetry(const Model& model, ConstView parameters) : declared_(model.symmetries(parameters)) {
  const std::size_t whole =
      confined() ? declared_.reflections.at(*declared_.mirror).size() : model.layout().size();
  for (const auto& signs : declared_.reflections) {
    if (signs.size() != whole) throw InputError("a reflection needs one sign for each unknown of the model");
  }
  for (std::size_t i = 0; i < whole; ++i) {
    const bool transverse = confined() && declared_.reflections[*declared_.mirror][i] < 0;
    places_[transverse ? 1 : 0].push_back(static_cast<int>(i));
  }
}

std::vector<unsigned> Symmetry::reflection_products() const {
  std::vector<unsigned> products;
  for (unsigned bits = 0; bits < (1U << reflection_count()); ++bits) {
    if ((bits & mirror_bit()) == 0) products.push_back(bits);
  }
  return products;
}

bool Symmetry::rotation_broken_by(int parameter) const {
  const auto& breakers = declared_.rotation_breakers;
  return std::find(breakers.begin(), breakers.end(), parameter) != breakers.end();
}

bool Symmetry::keeps_rotation(unsigned reflections) const {
  const auto [first, second] = declared_.rotation_pairs.front();
  double orientation = 1;
  for (int r = 0; r < reflection_count(); ++r) {
    if (((reflections >> r) & 1U) != 0)
      orientation *= declared_.reflections[r][first] * declared_.reflections[r][second];
  }
  return orientation > 0;
}

void Symmetry::reflect(unsigned reflections, Block block, View state) const {
  const auto& where = places(block);
  for (int r = 0; r < reflection_count(); ++r) {
    if (((reflections >> r) & 1U) == 0) continue;
    const double* signs = declared_.reflections[r].data();
    if (!confined()) {
      writable(state).array() *= mapped({signs, state.size()}).array();
      continue;
    }
    for (std::size_t i = 0; i < where.size(); ++i) state[i] *= signs[where[i]];
  }
}

void Symmetry::rotate(double angle, View state) const {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  for (const auto& [first, second] : declared_.rotation_pairs) {
    const double turned = cosine * state[first] - sine * state[second];
    state[second] = sine * state[first] + cosine * state[second];
    state[first] = turned;
  }
}

void Symmetry::close(const Closure& closure, int times, Block block, View state) const {
  if (times % 2 != 0) reflect(closure.reflections, block, state);
  if (closure.drifts && times != 0) rotate(times * closure.angle, state);
}

void Symmetry::close(const Closure& closure, int times, Block block, Eigen::Map<Panel> states) const {
  if (closure.drifts) {
    Matrix columns = states;
    for (Eigen::Index i = 0; i < columns.cols(); ++i) close(closure, times, block, entries(columns.col(i)));
    states = columns;
  } else if (closure.reflections != 0) {
    Vector signs = Vector::Ones(states.rows());
    close(closure, times, block, entries(signs));
    scale_rows(signs, states);
  }
}

std::vector<double> Symmetry::rotation_rate(ConstView state) const {
  const auto whole = embed(Block::own, state);
  std::vector<double> rate(whole.size());
  for (const auto& [first, second] : declared_.rotation_pairs) {
    rate[first] = -whole[second];
    rate[second] = whole[first];
  }
  return confined() ? extract(Block::transverse, rate) : rate;
}

std::vector<double> Symmetry::embed(Block block, ConstView part) const {
  std::vector<double> whole(places_[0].size() + places_[1].size());
  const auto& where = places(block);
  for (std::size_t i = 0; i < where.size(); ++i) whole[where[i]] = part[i];
  return whole;
}

std::vector<double> Symmetry::extract(Block block, ConstView whole) const {
  std::vector<double> part;
  for (const int place : places(block)) part.push_back(whole[place]);
  return part;
}

}  // namespace morphorod::dynamics
