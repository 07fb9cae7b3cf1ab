#include "periodic/normal_form.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "continuation/monitor.hpp"
#include "continuation/resolution.hpp"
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

/// Only a sign is wanted, and less still of the first step of inverse iteration.
constexpr double solver_accuracy = 1e-4, starting_accuracy = 1e-2;
/// A grid of this accuracy decides if the real part, over one span, is this large, and that share of the
/// whole.
constexpr double rough_accuracy = 1e-3, plain_real_part = 1, plain_real_share = 0.1;
/// Otherwise the next finer grid decides, if it moves the real part by less than this share.
constexpr double decisive_share = 0.25;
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

/// BDF's rates at the steps of an orbit, for a path that begins with a history.
Field rates_of(const Solution& orbit, const Field& path) {
  const int order = dynamics::formula_order();
  const Vector formula = mapped(dynamics::slope_weights(order + 1, order)) * orbit.steps() / orbit.span;
  Field result(path.rows(), orbit.steps());
  for (int step = 0; step < orbit.steps(); ++step)
    result.col(step) = path.middleCols(step, order + 1).lazyProduct(formula) / orbit.pace_at(step);
  return result;
}

/// One span of a cycle.
struct Span {
  explicit Span(const Solution& cycle)
      : orbit(cycle),
        sampler(orbit),
        order(dynamics::formula_order()),
        rates(rates_of(orbit, sampler.window(-order, order + orbit.steps())).real()) {}

  Instant at(int step, const Matrix& other_states, const Matrix& other_rates) const {
    return {orbit.span * sampler.clock().phase(step), entries(other_states.col(step)),
            entries(other_rates.col(step)), orbit.parameters};
  }
  /// A harmonic, in the phase of z, of the residual at this amplitude.
  Field harmonic(int number, double amplitude, const Term& first, const Term& second, const Term& mean) const;

  const Solution& orbit;
  dynamics::OrbitSampler sampler;
  int order;
  Matrix rates;
};

/// The linear equations of one block along a span.
class AlongCycle {
 public:
  AlongCycle(const Span& span, Block block)
      : orbit_(span.orbit),
        symmetry_(span.sampler.symmetry()),
        block_(block),
        order_(span.order),
        formula_(mapped(dynamics::slope_weights(order_ + 1, order_)) * orbit_.steps() / orbit_.span),
        scale_(weights_of(orbit_, block).cwiseSqrt()),
        jacobians_(orbit_, block, symmetry_.size(Block::own) + symmetry_.size(Block::transverse),
                   [this, &span](int step, Linearisation& jacobian) {
                     jacobian.factor(span.at(step, orbit_.states, span.rates),
                                     formula_[order_] / orbit_.pace_at(step));
                   }) {
    jacobians_.fill();
  }

  const Vector& scale() const { return scale_; }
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
    double accuracy = solver_accuracy;
  };
  /// `solver` may have served like problems.
  std::pair<Term, Complex> solve(const Linear& problem, krylov::RecyclingSolver& solver) const;

 private:
  Matrix sweep(const Matrix& history, const Matrix& source, const Matrix& offset) const;

  const Solution& orbit_;
  const dynamics::Symmetry& symmetry_;
  Block block_;
  int order_;
  Vector formula_, scale_;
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
    symmetry_.close(orbit_.closure, -1, block_, entries(path.col(i)));
  return path;
}

std::pair<Term, Complex> AlongCycle::solve(const Linear& problem, krylov::RecyclingSolver& solver) const {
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
  const auto unknowns =
      right.isZero(0) ? std::optional(right)
                      : solver.solve([&](ConstView input, View output) { defect(input, output, false); },
                                     -right, problem.accuracy * right.norm());
  if (!unknowns) throw SolverError("a linear problem of the normal form did not converge");
  defect(entries(*unknowns), entries(right), true);
  return {{path.middleCols(order_, orbit_.steps()), rates_of(orbit_, path) + offset},
          border_scale * Complex((*unknowns)[history_size], (*unknowns)[count + history_size])};
}

Field Span::harmonic(int number, double amplitude, const Term& first, const Term& second,
                     const Term& mean) const {
  Field result = Field::Zero(rates.rows(), rates.cols());
  Matrix residuals(rates.rows(), rates.cols());
  for (int phase = 0; phase < probing_phases; ++phase) {
    const double angle = 2 * std::numbers::pi * phase / probing_phases;
    const Complex z = std::polar(amplitude, angle);
    const auto sum = [&](const Matrix& base, Field Term::*part) -> Matrix {
      return base +
             (2.0 * z * (first.*part) + 2.0 * z * z * (second.*part) + std::norm(z) * (mean.*part)).real();
    };
    const Matrix moved_states = sum(orbit.states, &Term::states), moved_rates = sum(rates, &Term::rates);
    for (int step = 0; step < orbit.steps(); ++step)
      orbit.model->residual(at(step, moved_states, moved_rates), entries(residuals.col(step)));
    if (amplitude == 0) return residuals;
    result += std::polar(1.0 / probing_phases, -number * angle) * residuals;
  }
  return result;
}

/// The terms of odd order lie in the critical block and the others in the orbit's own. Only the residual
/// needs both at once.
Complex cubic_coefficient(const Solution& orbit, Block block, Multiplier multiplier) {
  const bool leaves_plane = block == Block::transverse;
  const Solution unconfined = leaves_plane ? unconfined_form(orbit) : orbit;
  const Span span(orbit), whole(unconfined);
  const AlongCycle own(span, Block::own);
  const auto transverse = leaves_plane ? std::make_unique<AlongCycle>(span, block) : nullptr;
  const AlongCycle& critical = leaves_plane ? *transverse : own;
  const dynamics::Symmetry& symmetry = span.sampler.symmetry();
  const Field zero = Field::Zero(unconfined.states.rows(), orbit.steps());
  const Term none{zero, zero};
  const auto in_whole = [&](const Term& term, Block part) {
    if (!leaves_plane) return term;
    Term result = none;
    for (int i = 0; i < symmetry.size(part); ++i) {
      result.states.row(symmetry.places(part)[i]) = term.states.row(i);
      result.rates.row(symmetry.places(part)[i]) = term.rates.row(i);
    }
    return result;
  };
  const auto part_of = [&](const Field& field, Block part) {
    if (!leaves_plane) return field;
    Field result(symmetry.size(part), field.cols());
    for (int i = 0; i < symmetry.size(part); ++i) result.row(i) = field.row(symmetry.places(part)[i]);
    return result;
  };

  // Two steps of inverse iteration.
  krylov::RecyclingSolver at_multiplier, at_one, at_square;
  Term v{dynamics::irregular_vector(critical.scale().size(), 1)
             .cwiseQuotient(critical.scale())
             .replicate(1, orbit.steps()),
         {}};
  for (const double accuracy : {starting_accuracy, solver_accuracy})
    v = critical.solve({multiplier, {}, {}, v.states, state_scale(orbit), accuracy}, at_multiplier).first;
  const Term mode = in_whole(v, block);

  const auto quadratic = [&](int number) {
    const Field probed = whole.harmonic(number, probing_amplitude, mode, none, none);
    return part_of(((number == 0 ? whole.harmonic(0, 0, none, none, none) : zero) - probed) /
                       std::pow(probing_amplitude, 2),
                   Block::own);
  };
  auto [h11, a] = own.solve({1, quadratic(0), {}, orbit.forced ? Field() : Field(span.rates)}, at_one);
  // A real mode is its own conjugate, so that z^2 and |z|^2 are one term.
  const Term h20 = is_real(multiplier)
                       ? Term{h11.states / 2, h11.rates / 2}
                       : own.solve({multiplier * multiplier, quadratic(2), {}, {}}, at_square).first;
  if (is_real(multiplier)) a *= 1.5;

  const double response = std::max(own.size(h11.states), own.size(h20.states)) / state_scale(orbit);
  const double amplitude = probing_amplitude * std::min(1.0, usual_response / response);
  const auto first_harmonic = [&, second = in_whole(h20, Block::own),
                               mean = in_whole(h11, Block::own)](double size) {
    return part_of(whole.harmonic(1, size, mode, second, mean), block);
  };
  // The difference removes what the mode leaves at first order.
  const Field cubic =
      (2 * first_harmonic(amplitude) - first_harmonic(2 * amplitude)) / (6 * std::pow(amplitude, 3));
  return critical.solve({multiplier, cubic, a * v.rates, v.states}, at_multiplier).second;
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
    const auto is_coarser = [&](const Solution& grid) { return grid.states.size() < orbit.states.size(); };
    Complex coefficient = coefficient_on(is_coarser(rough) ? rough : orbit);
    if (is_coarser(rough) &&
        std::abs(coefficient.real()) < std::max(plain_real_part, plain_real_share * std::abs(coefficient))) {
      const Solution finer = regrid(orbit, regrid(rough, finer_resolution(rough)));
      const Complex before = std::exchange(coefficient, coefficient_on(is_coarser(finer) ? finer : orbit));
      if (is_coarser(finer) &&
          std::abs((coefficient - before).real()) > decisive_share * std::abs(coefficient.real()))
        coefficient = coefficient_on(orbit);
    }
    if (std::abs(coefficient.real()) > least_real_share * std::abs(coefficient))
      return coefficient.real() < 0 ? Criticality::supercritical : Criticality::subcritical;
  } catch (const SolverError& error) {
    monitor("{}", error.what());
  }
  return Criticality::unknown;
}

}  // namespace morphorod::periodic
