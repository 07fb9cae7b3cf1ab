#include <gtest/gtest.h>

#include "morphorod/errors.hpp"
#include "rod/parameters.hpp"
#include "rod/rod_model.hpp"
#include "rod/shape.hpp"
#include "rod/state_places.hpp"
#include "support/random.hpp"

namespace morphorod::rod {
namespace {

using test::mismatch;
using test::plus;

enum class Holder { clamp, pin, water, water_under_weight_and_tilt };

/// With every term of the equations active that leaves the motion's mirror, or all of them.
RodParameters parameters_for(Motion motion, Holder holder, bool imperfect) {
  RodParameters rod{
      .eta = 0.7, .nu = 0.3, .chi = 60, .follower = 7, .distributed = 3, .weight = -4, .spin_drag = 2};
  rod.base = holder == Holder::clamp ? clamped_base : (holder == Holder::pin ? pinned_base : free_base);
  if (holder == Holder::water_under_weight_and_tilt || (imperfect && holder == Holder::clamp)) rod.tilt = 25;
  rod.azimuth = motion == Motion::xz ? 0 : (motion == Motion::yz ? 90 : 40);
  if (!imperfect) return rod;
  rod.natural_x = motion == Motion::yz ? 0 : 0.8;
  rod.natural_y = motion == Motion::xz ? 0 : -0.5;
  rod.natural_twist = motion == Motion::spatial ? 1.5 : 0;
  return rod;
}

/// A rod in a random state.
class RandomRod : public testing::TestWithParam<std::tuple<Motion, Holder, bool>> {
 protected:
  std::vector<double> random(double spread) { return test::random_vector(size, spread, generator); }
  Instant instant() const { return {0.3, state, rate, parameters}; }
  std::vector<double> residual(const Model& of, ConstView x, ConstView x_rate) const {
    std::vector<double> result(x.size());
    of.residual({0.3, x, x_rate, parameters}, result);
    return result;
  }

  std::mt19937 generator{11};
  RodParameters rod = std::apply(parameters_for, GetParam());
  std::shared_ptr<const RodModel> model =
      RodModel::make({std::get<0>(GetParam()), Mesh(5, 1.2), 5, {}, Form(rod)});
  std::size_t size = model->layout().size();
  std::vector<double> parameters = to_vector(rod);
  std::vector<double> state = random(5), rate = random(20);
};

TEST_P(RandomRod, TipIsTheEndOfItsShape) {
  const Section last = shape(*model, state, 1, leaning_pose(*model, state)).back();
  EXPECT_LT(mismatch(tip_position(*model, state), last.position), 1e-13);
}

TEST_P(RandomRod, JacobianIsTheDerivativeOfTheResidual) {
  const auto change = random(1), rate_change = random(10);
  const double step = 1e-5;
  const auto difference = plus(residual(*model, plus(state, step, change), plus(rate, step, rate_change)), -1,
                               residual(*model, plus(state, -step, change), plus(rate, -step, rate_change)));
  const auto jacobian = model->linearisation(Block::own);
  jacobian->factor(instant(), 100);
  std::vector<double> product(size), zero(size);
  jacobian->apply(change, rate_change, product);
  EXPECT_LT(mismatch(product, plus(zero, 0.5 / step, difference)), 1e-8);
}

TEST_P(RandomRod, SolveInvertsTheJacobian) {
  for (const double shift : {0.7, 1e2, 1e5}) {
    const auto source = random(1), offset = random(shift);
    const auto jacobian = model->linearisation(Block::own);
    jacobian->factor(instant(), shift);
    std::vector<double> change(size), product(size);
    jacobian->solve(source, offset, change);
    jacobian->apply(change, plus(offset, shift, change), product);
    EXPECT_LT(mismatch(product, source), 1e-7 + 1e-9 * shift) << "shift " << shift;
  }
}

TEST_P(RandomRod, ABlockIsSolvedAsItsSidesAre) {
  const int full_size = model->unconfined() ? model->unconfined()->layout().size() : 0;
  for (const Block block : {Block::own, Block::transverse}) {
    if (block == Block::transverse && full_size == 0) continue;
    const std::size_t rows = block == Block::own ? size : full_size - size;
    const auto jacobian = model->linearisation(block);
    jacobian->factor(instant(), 100);
    for (const int count : {2, jacobian->lanes(), 2 * jacobian->lanes() + 1}) {
      const auto sources = test::random_vector(rows * count, 1, generator);
      const auto offsets = test::random_vector(rows * count, 100, generator);
      std::vector<double> together(sources.size()), one_by_one(sources.size());
      for (const ConstView given : {ConstView(sources), ConstView()}) {
        jacobian->solve_block(count, given, offsets, together);
        jacobian->Linearisation::solve_block(count, given, offsets, one_by_one);
        EXPECT_LT(mismatch(together, one_by_one), 1e-8) << count << " sides";
      }
    }
  }
}

TEST_P(RandomRod, SparseFactorsAgreeWithTheRiccatiSweep) {
  for (const double shift : {0.7, 1e2, 1e5}) {
    const auto source = random(1), offset = random(shift);
    const auto solved = [&](const std::unique_ptr<Linearisation>& jacobian) {
      std::vector<double> change(size);
      jacobian->factor(instant(), shift);
      jacobian->solve(source, offset, change);
      return change;
    };
    EXPECT_LT(mismatch(solved(model->sparse_linearisation()), solved(model->linearisation(Block::own))),
              1e-7 + 1e-9 * shift);
  }
}

TEST_P(RandomRod, TheDmdaHasTheSameEquations) {
  const auto whole = model->local_residual(instant());
  const std::size_t cells = model->mesh().cells(), fields = whole.size() / cells,
                    own = model->layout().unknowns_per_cell;
  std::vector<double> expected(whole.size());
  const auto eliminated = residual(*model, state, rate);
  for (std::size_t i = 0; i < cells * own; ++i)
    expected[(i / own + 1) * fields - own + i % own] = eliminated[i];
  std::size_t next = 0, index = cells * own;
  for (const Place& place : base_places(model->form())) {
    if (!place.belongs_to(model->motion())) continue;
    if (place.field != Place::Field::spare) expected[next++] = eliminated[index];
    ++index;
  }
  EXPECT_LT(mismatch(whole, expected), 1e-12);
}

TEST_P(RandomRod, ParameterDerivativesAreThoseOfTheResidual) {
  for (int parameter = 0; parameter < std::ssize(parameters); ++parameter) {
    RodParameters moved = rod;
    moved.*parameter_table.at(parameter).member += 1e-3;
    if (Form(moved) != model->form() || parameter == parameter_index("base")) continue;
    std::vector<double> actual(size), expected(size);
    model->parameter_derivative(instant(), parameter, actual);
    model->Model::parameter_derivative(instant(), parameter, expected);
    // Poisson's ratio does nothing to a planar rod.
    EXPECT_LT(mismatch(plus(actual, 1, state), plus(expected, 1, state)), 1e-7) << parameter;
  }
}

TEST_P(RandomRod, ReflectionsCommuteWithTheEquations) {
  const auto full = RodModel::make({Motion::spatial, model->mesh(), 5, {}, model->form()});
  const auto x = model->unconfine(state), x_rate = model->unconfine(rate);
  for (const auto& signs : full->symmetries(parameters).reflections) {
    const auto reflect = [&](std::vector<double> values) {
      for (std::size_t i = 0; i < values.size(); ++i) values[i] *= signs[i];
      return values;
    };
    EXPECT_LT(mismatch(residual(*full, reflect(x), reflect(x_rate)),
                       reflect(model->unconfine(residual(*model, state, rate)))),
              1e-12);
  }
}

TEST_P(RandomRod, RefusesParametersThatItsFormDoesNotFit) {
  rod.base = rod.base == clamped_base ? free_base : clamped_base;
  parameters = to_vector(rod);
  EXPECT_THROW(residual(*model, state, rate), InputError);
}

const auto holders =
    testing::Values(Holder::clamp, Holder::pin, Holder::water, Holder::water_under_weight_and_tilt);
INSTANTIATE_TEST_SUITE_P(Motions, RandomRod,
                         testing::Combine(testing::Values(Motion::xz, Motion::yz, Motion::spatial), holders,
                                          testing::Bool()));

using PlanarRod = RandomRod;

TEST_P(PlanarRod, TransverseBlockIsPartOfTheFullJacobian) {
  const auto full = model->unconfined();
  const auto symmetries = model->symmetries(parameters);
  const auto& signs = symmetries.reflections.at(symmetries.mirror.value());
  const auto transverse_part = [&](const std::vector<double>& values) {
    std::vector<double> part;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (signs[i] < 0) part.push_back(values[i]);
    }
    return part;
  };
  const auto source = test::random_vector(signs.size(), 1, generator);
  const auto offset = test::random_vector(signs.size(), 50, generator);

  std::vector<double> expected(signs.size()), actual(signs.size() - size);
  const auto whole = full->linearisation(Block::own);
  whole->factor({0.3, model->unconfine(state), model->unconfine(rate), parameters}, 50);
  whole->solve(source, offset, expected);
  const auto block = model->linearisation(Block::transverse);
  block->factor(instant(), 50);
  block->solve(transverse_part(source), transverse_part(offset), actual);
  EXPECT_LT(mismatch(actual, transverse_part(expected)), 1e-10);
}

INSTANTIATE_TEST_SUITE_P(Planes, PlanarRod,
                         testing::Combine(testing::Values(Motion::xz, Motion::yz), holders, testing::Bool()));

}  // namespace
}  // namespace morphorod::rod
