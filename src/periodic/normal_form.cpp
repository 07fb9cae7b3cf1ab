#include "periodic/normal_form.hpp"

#include <cmath>
#include <numbers>

#include "continuation/monitor.hpp"
#include "dynamics/differences.hpp"
#include "dynamics/lagrange.hpp"
#include "dynamics/uniform_stepper.hpp"
#include "krylov/recycling_solver.hpp"
#include "periodic/cycle_problem.hpp"
#include "periodic/tape.hpp"

namespace morphorod::periodic {
namespace {

using namespace continuation;
using Complex = std::complex<double>;
using Field = Eigen::MatrixXcd;  // a column for each step

/// Only a sign is wanted.
constexpr double solver_accuracy = 1e-4;
/// A grid of this accuracy decides if the real part, over one span, is this large, and that share of the
/// whole.
constexpr double rough_accuracy = 1e-3, plain_real_part = 1, plain_real_share = 0.1;
/// A smaller real part, as a share of the coefficient, may be the error of the grid.
constexpr double least_real_share = 1e-3;
/// The amplitude at which the equations are probed, where the second-order terms are of this size or less.
constexpr double probing_amplitude = 3e-3, usual_response = 3;
/// So many phases of z keep the harmonics up to the third apart.
constexpr int probing_phases = 6;

/// One term of the expansion, and its term in the rate.
struct Term {
  Field states, rates;
};

/// The equations along one span of a cycle.
class AlongCycle {
 public:
  explicit AlongCycle(const Solution& orbit)
      : orbit_(orbit),
        sampler_(orbit_),
        order_(dynamics::formula_order()),
        formula_(mapped(dynamics::slope_weights(order_ + 1, order_)) * orbit.steps() / orbit.span),
        scale_(weights_of(orbit).cwiseSqrt()),
        rates_(rates_of(sampler_.window(-order_, order_ + orbit.steps())).real()),
        jacobians_(orbit, Block::own, static_cast<int>(orbit.states.rows()),
                   [this](int step, Linearisation& jacobian) {
                     jacobian.factor({time_at(step), entries(orbit_.states.col(step)),
                                      entries(rates_.col(step)), orbit_.parameters},
                                     formula_[order_] / orbit_.pace_at(step));
                   }) {
    jacobians_.fill();
  }

  const Matrix& rates() const { return rates_; }
  double size(const Field& field) const {
    return (scale_.asDiagonal() * field).norm() / std::sqrt(field.cols());
  }

  /// The h that is `factor` times itself after a span, and the number b, for which
  ///     F_state h + F_rate (h' + offset + b border) = source,        <border, h> = overlap.
  /// Without a border, b is 0. The term's rates include all that F_rate acts on.
  struct Linear {
    Complex factor;
    Field source, offset, border;
    double overlap = 0;
  };
  std::pair<Term, Complex> solve(const Linear& problem) const;

  /// A harmonic, in the phase of z, of the residual at this amplitude.
  Field harmonic(int number, double amplitude, const Term& first, const Term& second, const Term& mean) const;

 private:
  double time_at(int step) const { return orbit_.span * sampler_.clock().phase(step); }
  Field rates_of(const Field& path) const {
    Field result(path.rows(), orbit_.steps());
    for (int step = 0; step < orbit_.steps(); ++step)
      result.col(step) = path.middleCols(step, order_ + 1) * formula_ / orbit_.pace_at(step);
    return result;
  }
  Matrix sweep(const Matrix& history, const Matrix& source, const Matrix& offset) const;

  const Solution& orbit_;
  dynamics::OrbitSampler sampler_;
  int order_;
  Vector formula_, scale_;
  Matrix rates_;
  Tape jacobians_;
};

/// The history, all steps, and then the next history, carried back by the closure.
Matrix AlongCycle::sweep(const Matrix& history, const Matrix& source, const Matrix& offset) const {
  Matrix path = Matrix::Zero(history.rows(), orbit_.steps() + 2 * order_);
  if (history.isZero(0) && source.isZero(0) && offset.isZero(0)) return path;
  path.leftCols(order_) = history;
  for (int step = 0; step < orbit_.steps(); ++step) {
    const Vector known =
        path.middleCols(step, order_).lazyProduct(formula_.head(order_)) / orbit_.pace_at(step) +
        offset.col(step);
    jacobians_.at(step).solve(source.size() > 0 ? entries(source.col(step)) : ConstView(), entries(known),
                              entries(path.col(order_ + step)));
  }
  path.rightCols(order_) = path.middleCols(orbit_.steps(), order_);
  for (Eigen::Index i = path.cols() - order_; i < path.cols(); ++i)
    sampler_.symmetry().close(orbit_.closure, -1, Block::own, entries(path.col(i)));
  return path;
}

std::pair<Term, Complex> AlongCycle::solve(const Linear& problem) const {
  const Eigen::Index rows = scale_.size(), history_size = rows * order_, count = history_size + 1;
  const bool bordered = problem.border.size() > 0;
  // A border of size 1 over the span keeps the operator near the identity.
  const double border_scale = bordered ? 1 / (size(problem.border) * orbit_.span) : 0;
  const Field normal =
      bordered
          ? Field(scale_.cwiseAbs2().asDiagonal() * problem.border / (size(problem.border) * orbit_.steps()))
          : Field();
  Field path, offset;
  // The real parts of the unknowns come first, then the imaginary ones.
  const auto defect = [&](ConstView input, View output, bool driven) {
    const Eigen::VectorXcd unknowns = mapped(input).head(count) + Complex(0, 1) * mapped(input).tail(count);
    const Field history =
        scale_.cwiseInverse().asDiagonal() * unknowns.head(history_size).reshaped(rows, order_);
    const Field source = driven ? problem.source : Field();
    offset = driven && problem.offset.size() > 0 ? problem.offset : Field::Zero(rows, orbit_.steps());
    if (bordered) offset += unknowns[history_size] * border_scale * problem.border;
    path = sweep(history.real(), source.real(), offset.real()) +
           Complex(0, 1) * sweep(history.imag(), source.imag(), offset.imag());
    Eigen::VectorXcd result = unknowns;
    result.head(history_size) -= (scale_.asDiagonal() * path.rightCols(order_) / problem.factor).reshaped();
    if (bordered)
      result[history_size] = normal.conjugate().cwiseProduct(path.middleCols(order_, orbit_.steps())).sum() -
                             (driven ? problem.overlap : 0);
    dynamics::writable(output) << result.real(), result.imag();
  };
  Vector right = Vector::Zero(2 * count);
  defect(entries(Vector(right)), entries(right), true);
  const auto unknowns = right.isZero(0)
                            ? std::optional(right)
                            : krylov::RecyclingSolver().solve(
                                  [&](ConstView input, View output) { defect(input, output, false); }, -right,
                                  solver_accuracy * right.norm());
  if (!unknowns) throw SolverError("a linear problem of the normal form did not converge");
  defect(entries(*unknowns), entries(right), true);
  return {{path.middleCols(order_, orbit_.steps()), rates_of(path) + offset},
          border_scale * Complex((*unknowns)[history_size], (*unknowns)[count + history_size])};
}

Field AlongCycle::harmonic(int number, double amplitude, const Term& first, const Term& second,
                           const Term& mean) const {
  Field result = Field::Zero(rates_.rows(), rates_.cols());
  Matrix residuals(rates_.rows(), rates_.cols());
  for (int phase = 0; phase < probing_phases; ++phase) {
    const double angle = 2 * std::numbers::pi * phase / probing_phases;
    const Complex z = std::polar(amplitude, angle);
    const auto sum = [&](const Matrix& base, Field Term::*part) -> Matrix {
      return base +
             (2.0 * z * (first.*part) + 2.0 * z * z * (second.*part) + std::norm(z) * (mean.*part)).real();
    };
    const Matrix states = sum(orbit_.states, &Term::states), rates = sum(rates_, &Term::rates);
    for (int step = 0; step < orbit_.steps(); ++step) {
      orbit_.model->residual(
          {time_at(step), entries(states.col(step)), entries(rates.col(step)), orbit_.parameters},
          entries(residuals.col(step)));
    }
    if (amplitude == 0) return residuals;
    result += std::polar(1.0 / probing_phases, -number * angle) * residuals;
  }
  return result;
}

Complex cubic_coefficient(const Solution& given, Block block, Multiplier multiplier) {
  const dynamics::Symmetry symmetry(*given.model, given.parameters);
  const Solution orbit = block == Block::transverse ? unconfined_form(given) : given;
  // It keeps to its block, since the other may have the same multiplier.
  Vector start = dynamics::irregular_vector(symmetry.size(block), 1);
  if (block == Block::transverse) start = embedded(symmetry, block, start);
  const AlongCycle cycle(orbit);
  const Field zero = Field::Zero(orbit.states.rows(), orbit.steps());
  const Term none{zero, zero};
  // Two steps of inverse iteration.
  Term v{start.cwiseProduct(scales_of(orbit)).replicate(1, zero.cols()), {}};
  for (int iteration = 0; iteration < 2; ++iteration)
    v = cycle
            .solve({.factor = multiplier,
                    .source = {},
                    .offset = {},
                    .border = v.states,
                    .overlap = state_scale(orbit)})
            .first;

  const auto quadratic = [&](int number) -> Field {
    const Field probed = cycle.harmonic(number, probing_amplitude, v, none, none);
    return ((number == 0 ? cycle.harmonic(0, 0, none, none, none) : zero) - probed) /
           std::pow(probing_amplitude, 2);
  };
  auto [h11, a] = cycle.solve({1, quadratic(0), {}, orbit.forced ? Field() : Field(cycle.rates())});
  // A real mode is its own conjugate, so that z^2 and |z|^2 are one term.
  const Term h20 = is_real(multiplier) ? Term{h11.states / 2, h11.rates / 2}
                                       : cycle.solve({multiplier * multiplier, quadratic(2), {}, {}}).first;
  if (is_real(multiplier)) a *= 1.5;

  const double response = std::max(cycle.size(h11.states), cycle.size(h20.states)) / state_scale(orbit);
  const double amplitude = probing_amplitude * std::min(1.0, usual_response / response);
  // The difference removes what the mode leaves at first order.
  const Field cubic =
      (2 * cycle.harmonic(1, amplitude, v, h20, h11) - cycle.harmonic(1, 2 * amplitude, v, h20, h11)) /
      (6 * std::pow(amplitude, 3));
  return cycle.solve({multiplier, cubic, a * v.rates, v.states}).second;
}

}  // namespace

Criticality criticality_by_normal_form(const Solution& orbit, Block block, Multiplier multiplier) {
  const dynamics::Symmetry symmetry(*orbit.model, orbit.parameters);
  if (symmetry.rotates() && (is_real(multiplier) || !symmetry.confined())) return Criticality::unknown;
  const auto coefficient_on = [&](const Solution& grid) {
    const Complex coefficient =
        cubic_coefficient(grid, block, is_real(multiplier) ? multiplier.real() : multiplier) * orbit.span;
    monitor("the normal form's cubic coefficient is {:.4g} {:+.4g} i on {} cells and {} steps",
            coefficient.real(), coefficient.imag(), grid.model->layout().cells, grid.steps());
    return coefficient;
  };
  try {
    const Solution rough = CycleProblem().adapted(orbit, {rough_accuracy, rough_accuracy});
    Complex coefficient = coefficient_on(rough.states.size() < orbit.states.size() ? rough : orbit);
    if (rough.states.size() < orbit.states.size() &&
        std::abs(coefficient.real()) < std::max(plain_real_part, plain_real_share * std::abs(coefficient)))
      coefficient = coefficient_on(orbit);
    if (std::abs(coefficient.real()) > least_real_share * std::abs(coefficient))
      return coefficient.real() < 0 ? Criticality::supercritical : Criticality::subcritical;
  } catch (const SolverError& error) {
    monitor("{}", error.what());
  }
  return Criticality::unknown;
}

}  // namespace morphorod::periodic
