#include "morphorod/model.hpp"

#include <algorithm>
#include <cmath>

#include "dynamics/dense_linearisation.hpp"
#include "morphorod/errors.hpp"

namespace morphorod {

void Linearisation::solve_block(int count, ConstView sources, ConstView rate_offsets, View changes) const {
  if (count == 1) return solve(sources, rate_offsets, changes);
  const std::size_t size = changes.size() / count;
  std::vector<double> source(sources.size() / count), offset(rate_offsets.size() / count), change(size);
  for (int side = 0; side < count; ++side) {
    for (std::size_t i = 0; i < source.size(); ++i) source[i] = sources[i * count + side];
    for (std::size_t i = 0; i < offset.size(); ++i) offset[i] = rate_offsets[i * count + side];
    solve(source, offset, change);
    for (std::size_t i = 0; i < size; ++i) changes[i * count + side] = change[i];
  }
}

std::unique_ptr<Linearisation> Model::linearisation(Block block) const {
  if (block == Block::transverse) throw InputError("a confined model needs a linearisation of its own");
  return std::make_unique<dynamics::DenseLinearisation>(*this);
}

void Model::parameter_derivative(const Instant& at, int parameter, View result) const {
  const double step = 1e-5 * parameter_scale(at.parameters, parameter);
  std::vector<double> parameters(at.parameters.begin(), at.parameters.end());
  std::vector<double> below(result.size());
  const Instant shifted{at.time, at.state, at.rate, parameters};
  parameters[parameter] = at.parameters[parameter] + step;
  residual(shifted, result);
  parameters[parameter] = at.parameters[parameter] - step;
  residual(shifted, below);
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = (result[i] - below[i]) / (2 * step);
}

double Model::parameter_scale(ConstView parameters, int parameter) const {
  return std::max(std::abs(parameters[parameter]), 1.0);
}

std::vector<double> Model::weights() const {
  return std::vector<double>(layout().size(), 1.0);
}

void Model::interpolate(const Model& /*origin*/, ConstView state, View result) const {
  std::copy(state.begin(), state.end(), result.begin());
}

}  // namespace morphorod
