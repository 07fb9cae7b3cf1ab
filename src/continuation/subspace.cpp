#include "continuation/subspace.hpp"

#include <algorithm>
#include <typeinfo>

#include "continuation/resolution.hpp"
#include "dynamics/lagrange.hpp"

namespace morphorod::continuation {
namespace {

/// Extrapolated farther than this many times its length, a history would be mostly error.
constexpr double longest_stretching = 1.2;

double spacing_of(const Solution& solution) {
  return solution.pace_at(-1) / solution.steps();
}

/// Each column is one state. An interpolation may be affine, so that of zero is taken away.
Matrix interpolated(const Model& from, const Model& to, const Matrix& states) {
  Matrix result(to.layout().size(), states.cols());
  Vector offset(result.rows());
  to.interpolate(from, std::vector<double>(states.rows()), entries(offset));
  for (Eigen::Index i = 0; i < states.cols(); ++i)
    to.interpolate(from, entries(states.col(i)), entries(result.col(i)));
  return result.colwise() - offset;
}

Matrix on_cells_of(const Solution& solution, const Model& origin, Block block, const Matrix& states) {
  const Model& model = *solution.model;
  if (block == Block::own) return interpolated(origin, model, states);
  const dynamics::Symmetry before(origin, solution.parameters), after(model, solution.parameters);
  const Matrix whole =
      interpolated(*origin.unconfined(), *model.unconfined(), embedded(before, block, states));
  Matrix result(after.size(block), states.cols());
  for (Eigen::Index i = 0; i < states.cols(); ++i)
    result.col(i) = mapped(after.extract(block, entries(whole.col(i))));
  return result;
}

}  // namespace

std::shared_ptr<const Subspace> subspace_of(const Solution& solution, Matrix vectors, double amplification,
                                            Multipliers multipliers) {
  if (vectors.size() == 0) return nullptr;
  return std::make_shared<const Subspace>(Subspace{solution.model, std::move(vectors), spacing_of(solution),
                                                   amplification, std::move(multipliers)});
}

double Guide::amplification(double unknown) const {
  const auto& own = subspaces[dynamics::index_of(Block::own)];
  return own && own->amplification > 0 ? std::min(own->amplification, largest_amplification) : unknown;
}

Matrix inherited_vectors(const Subspaces& subspaces, Block block, const Solution& solution, int length) {
  const auto& subspace = subspaces[dynamics::index_of(block)];
  if (!subspace) return {};
  const Model &origin = *subspace->model, &model = *solution.model;
  const auto size_in = [&](const Model& each) {
    return block == Block::own ? each.layout().size()
                               : dynamics::Symmetry(each, solution.parameters).size(block);
  };
  if (typeid(origin) != typeid(model) ||
      origin.layout().unknowns_per_cell != model.layout().unknowns_per_cell ||
      subspace->vectors.rows() != Eigen::Index{size_in(origin)} * length)
    return {};
  const Eigen::Index count = subspace->vectors.cols();
  Matrix states = subspace->vectors.reshaped(size_in(origin), length * count);
  if (const double ratio = std::min(longest_stretching, spacing_of(solution) / subspace->spacing);
      ratio != 1 && length > 1) {
    Matrix weights(length, length);
    for (int i = 0; i < length; ++i)
      weights.col(i) = mapped(dynamics::value_weights(length, length - (length - i) * ratio));
    Matrix stretched = Matrix::Zero(states.rows(), states.cols());
    for (Eigen::Index i = 0; i < states.cols(); ++i) {
      for (int j = 0; j < length; ++j)
        stretched.col(i) += weights(j, i % length) * states.col(i - i % length + j);
    }
    states = std::move(stretched);
  }
  if (!have_same_cells(origin, model)) states = on_cells_of(solution, origin, block, states);
  return states.reshaped(states.rows() * length, count);
}

}  // namespace morphorod::continuation
