#include "steady/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dynamics/differences.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::steady {
namespace {

using dynamics::entries;
using dynamics::mapped;
using dynamics::Vector;
using krylov::Eigenpair;
using Modes = std::vector<Eigenpair>;

/// Beyond this many shifts, an eigenvalue cannot be told from the infinite ones of algebraic constraints.
constexpr double farthest_eigenvalue = 1e7;
constexpr double accuracy = 1e-11;
constexpr int few_unknowns = krylov::largest_dense_size;
constexpr int first_count = 12;
constexpr int largest_count = 96;
/// Where eigenvalues crowd too much for a Krylov space, a dense solve still serves up to this size.
constexpr int most_dense_unknowns = 2000;
/// Up to this size it costs less than a second try in a larger space.
constexpr int cheap_dense_unknowns = 600;
/// A mode is well damped if its real part is below minus this share of its modulus.
constexpr double good_damping = 0.3;
/// Each Cayley transform sees a range of this factor in frequency.
constexpr double survey_factor = 10;
constexpr int surveys = 3;
constexpr int surveyed_count = 4;

/// change -> (A - shift)^-1 change, where A is the linearised rate, in coordinates scaled by the weights.
class ShiftInvert {
 public:
  ShiftInvert(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block, double shift)
      : jacobian_(linearisation_of(solution, block)),
        scale_(weights_of(solution, block).cwiseSqrt()),
        shift_(shift) {
    jacobian_->factor(moment.at(solution.parameters), shift);
  }

  int size() const { return static_cast<int>(scale_.size()); }

  /// `identity` times the input, plus `factor` times its image.
  krylov::Action action(double identity = 0, double factor = 1) const {
    return [=, this](ConstView input, View output) {
      const Vector change = mapped(input).cwiseQuotient(scale_);
      jacobian_->solve({}, entries(change), output);
      dynamics::writable(output) = identity * mapped(input) + factor * mapped(output).cwiseProduct(scale_);
    };
  }

  /// The modes for the eigenpairs of that action, in their order.
  Modes modes(Modes pairs, double identity = 0, double factor = 1) const {
    for (Eigenpair& pair : pairs) {
      pair.value = shift_ + factor / (pair.value - identity);
      pair.real.array() /= scale_.array();
      pair.imaginary.array() /= scale_.array();
    }
    std::erase_if(
        pairs, [&](const Eigenpair& pair) { return !(std::abs(pair.value) < farthest_eigenvalue * shift_); });
    return pairs;
  }

 private:
  std::unique_ptr<Linearisation> jacobian_;
  Vector scale_;
  double shift_;
};

/// Those nearest to the shift, until the farther half are well damped and lie beyond `radius`. None if
/// a dense solve must do.
Modes nearest_modes(const ShiftInvert& inverse, double radius) {
  const auto is_damped = [](const Eigenpair& mode) {
    return mode.value.real() < -good_damping * std::abs(mode.value);
  };
  for (int count = first_count; count <= std::min(largest_count, inverse.size() / 3); count *= 2) {
    Modes modes = inverse.modes(krylov::ready_eigenpairs(inverse.size(), inverse.action(), count, accuracy));
    if (static_cast<int>(modes.size()) < count && inverse.size() <= cheap_dense_unknowns) break;
    if (static_cast<int>(modes.size()) < count) continue;
    if (std::all_of(modes.begin() + count / 2, modes.end(), is_damped) &&
        std::abs(modes.back().value) > radius)
      return modes;
  }
  if (inverse.size() > most_dense_unknowns)
    throw SolverError("the eigenvalues of the steady state did not converge");
  return {};
}

}  // namespace

Modes modes_at(const dynamics::Solution& solution, const dynamics::Moment& moment, Block block) {
  const double shift = std::numbers::sqrt2 * solution.units.rate;  // irrational, so as to be no eigenvalue
  const ShiftInvert inverse(solution, moment, block, shift);
  const int size = inverse.size();
  Modes modes;
  if (size > few_unknowns)
    modes = nearest_modes(inverse, solution.model->fastest_oscillation(solution.parameters));
  if (modes.empty()) {
    modes = inverse.modes(krylov::all_eigenpairs(size, inverse.action()));
  } else {
    const double radius = std::abs(modes.back().value - shift);
    // (A + s) / (A - s) = 1 + 2 s (A - s)^-1 puts just the unstable eigenvalues outside the unit circle.
    double far_shift = radius / std::sqrt(survey_factor);
    for (int survey = 0; survey < surveys; ++survey) {
      far_shift *= survey_factor;
      const ShiftInvert cayley(solution, moment, block, far_shift);
      const std::size_t known = modes.size();
      for (Eigenpair& mode : cayley.modes(
               krylov::ready_eigenpairs(size, cayley.action(1, 2 * far_shift), surveyed_count, accuracy), 1,
               2 * far_shift)) {
        const auto is_same = [&](const Eigenpair& other) {
          return std::abs(other.value - mode.value) < std::sqrt(accuracy) * far_shift;
        };
        const bool is_new =
            std::abs(mode.value - shift) > radius &&
            std::none_of(modes.begin(), modes.begin() + static_cast<std::ptrdiff_t>(known), is_same);
        if (is_new && mode.value.real() > -good_damping * std::abs(mode.value))
          modes.push_back(std::move(mode));
      }
    }
  }
  std::sort(modes.begin(), modes.end(), [](const Eigenpair& a, const Eigenpair& b) {
    return std::pair(a.value.real(), a.value.imag()) > std::pair(b.value.real(), b.value.imag());
  });
  return modes;
}

void drop_neutral_modes(Modes& modes, int count, double rate) {
  // Rounding may turn two of them into a pair.
  constexpr double rounding_share = 1e-6;
  const auto oscillates = [&](const Eigenpair& mode) {
    return std::abs(mode.value.imag()) > rounding_share * rate;
  };
  for (int i = 0; i < count; ++i) {
    const auto found = std::ranges::min_element(
        modes, {}, [&](const auto& mode) { return std::pair(oscillates(mode), std::abs(mode.value)); });
    if (found != modes.end() && !oscillates(*found)) modes.erase(found);
  }
}

}  // namespace morphorod::steady
