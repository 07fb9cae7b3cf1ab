#include "stability/census.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "morphorod/errors.hpp"
#include "stability/characteristic.hpp"

namespace morphorod::stability {
namespace {

using std::numbers::pi;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr std::size_t most_samples = 200000;
constexpr double longest_step = 1.5;
constexpr double shortest_step = 1e-11;
/// Besides its exponential, a term has a factor that varies like a power of omega, up to about this one.
constexpr double amplitude_rise = 4;

/// A point of the boundary, and its velocity in the boundary's parameter.
struct Waypoint {
  Complex omega;
  Complex velocity;
};

/// The characteristic function, divided by its known zeros, at a point of the boundary.
struct Sample {
  double place;
  double phase;
  Complex log_slope;  ///< in the boundary's parameter
  /// How far each way no fast-turning term of the function can rise to matter.
  double clear_ahead = infinity;
  double clear_behind = infinity;
};

int largest_term(const Characteristic& function) {
  const auto& terms = function.terms;
  const auto smaller = [](Complex a, Complex b) { return std::norm(a) < std::norm(b); };
  return static_cast<int>(std::max_element(terms.begin(), terms.end(), smaller) - terms.begin());
}

void find_clearance(const Characteristic& function, int largest, Complex velocity, Sample& sample) {
  const auto& terms = function.terms;
  const double level = std::min(std::norm(terms[largest]), std::norm(function.value));
  for (int n = 0; n < 6; ++n) {
    const Complex rate = (function.exponents[n] - function.exponents[largest]) * velocity;
    const double quarter_turn = 1.5 / modulus(rate);
    if (quarter_turn > longest_step) continue;
    const double ratio = std::max(std::norm(terms[n]) / level, 1e-300);
    // A term matters once it shows in the function's value or in its slope.
    const double headroom = -0.5 * std::log(ratio * (8 + std::norm(rate)));
    const auto reach = [&](double rise) {
      if (headroom <= 0) return quarter_turn;
      return rise > 0 ? std::max(quarter_turn, headroom / rise) : infinity;
    };
    sample.clear_ahead = std::min(sample.clear_ahead, reach(amplitude_rise + rate.real()));
    sample.clear_behind = std::min(sample.clear_behind, reach(amplitude_rise - rate.real()));
  }
}

/// Adds up the function's change of phase along pieces of the boundary.
class PhaseWalk {
 public:
  PhaseWalk(const PlaneProblem& problem, const Region& region, const Roots& known)
      : problem_(problem), region_(region), known_(known) {}

  /// `path` maps the interval from 0 to `length` to waypoints.
  template <class Path>
  double turn_along(const Path& path, double length) {
    double turn = 0;
    Sample here = sample(path(0), 0);
    std::vector<Sample> ahead;
    while (here.place < length) {
      if (ahead.empty()) {
        const double place = std::min(length, here.place + longest_step);
        ahead.push_back(sample(path(place), place));
      }
      if (const auto change = resolved_turn(here, ahead.back())) {
        turn += *change;
        here = ahead.back();
        ahead.pop_back();
      } else {
        const double place = (here.place + ahead.back().place) / 2;
        ahead.push_back(sample(path(place), place));
      }
    }
    return turn;
  }

  const Pace& pace() const { return pace_; }

  std::vector<Complex> hints() {
    std::sort(estimates_.begin(), estimates_.end(),
              [](const Estimate& a, const Estimate& b) { return a.distance < b.distance; });
    std::vector<Complex> result;
    for (const Estimate& estimate : estimates_) result.push_back(estimate.omega);
    return result;
  }

 private:
  struct Estimate {
    double distance;
    Complex omega;
  };

  Sample sample(const Waypoint& point, double place) {
    const Characteristic function = characteristic(problem_, point.omega, wavenumbers_);
    const Complex log_slope = function.slope * inverse(function.value) - deflation_slope(known_, point.omega);
    if (!std::isfinite(std::norm(log_slope)) || estimates_.size() > most_samples) {
      throw SolverError("the straight rod's eigenvalues are too crowded to be counted at these parameters");
    }
    // A zero is about |value / slope| away, and moves at |gradient / slope|.
    const double way =
        modulus(function.value) + region_.margin_at(point.omega.imag()) * modulus(function.slope);
    for (int i = 0; i < 3; ++i)
      pace_.rates[i] = std::max(pace_.rates[i], modulus(function.gradient[i]) / way);

    Complex direction = function.value;
    for (const Root& root : known_) {
      Complex factor = point.omega - root.value;
      if (!root.is_real()) factor *= point.omega - std::conj(root.value);
      direction *= std::conj(factor) / (std::abs(factor.real()) + std::abs(factor.imag()));
    }
    Sample result{place, std::arg(direction), log_slope * point.velocity};
    const int largest = largest_term(function);
    find_clearance(function, largest, point.velocity, result);
    // What the leading exponential does not explain of the slope points to a zero.
    const Complex offset = inverse(log_slope - function.exponents[largest]);
    estimates_.push_back({std::norm(offset) / std::norm(point.velocity), point.omega - offset});
    return result;
  }

  /// The change of phase over a step, if the slopes at its ends account for it.
  static std::optional<double> resolved_turn(const Sample& from, const Sample& to) {
    const double step = to.place - from.place;
    if (step < shortest_step) return std::remainder(to.phase - from.phase, 2 * pi);  // a zero on the boundary
    const double expected = step * (from.log_slope + to.log_slope).imag() / 2;
    const double surprise = std::remainder(to.phase - from.phase - expected, 2 * pi);
    if (std::abs(surprise) > 0.4 || step * modulus(to.log_slope - from.log_slope) > 1.5 ||
        step > from.clear_ahead + to.clear_behind) {
      return std::nullopt;
    }
    return expected + surprise;
  }

  const PlaneProblem& problem_;
  const Region& region_;
  const Roots& known_;
  Pace pace_;
  Wavenumbers wavenumbers_{};
  std::vector<Estimate> estimates_;
};

// A leaning edge stays clear of the pile-up at -1, and its margin grows with the frequency.
constexpr double near_lean = 0.5;
constexpr double far_lean = 0.05;

}  // namespace

double Region::edge_at(double frequency) const {
  return leans ? edge - frequency * (near_lean / (1 + frequency) + far_lean) : edge;
}

double Region::edge_slope_at(double frequency) const {
  return leans ? -near_lean / ((1 + frequency) * (1 + frequency)) - far_lean : 0;
}

double Region::margin_at(double frequency) const {
  return leans ? edge - edge_at(frequency) : 0.4 * (1 + edge);
}

double Pace::between(const PlaneProblem& from, const PlaneProblem& to) const {
  const auto change = difference(from, to);
  return rates[0] * std::abs(change[0]) + rates[1] * std::abs(change[1]) + rates[2] * std::abs(change[2]);
}

Census take_census(const PlaneProblem& problem, const Region& region, const Roots& known) {
  // The lower half of the boundary mirrors the upper: up the edge, then along an arc to the real axis.
  const double height = problem.spectral_bound();
  const double width = std::min(1 + region.edge, std::max(std::abs(region.edge), problem.negligible_rate()));
  const auto edge = [&](double place) {
    const double growth = std::exp(place);
    const double frequency = width * (growth - 1 / growth) / 2;
    return Waypoint{{region.edge_at(frequency), frequency},
                    Complex(region.edge_slope_at(frequency), 1) * (width * (growth + 1 / growth) / 2)};
  };
  const Complex corner(region.edge_at(height), height);
  const auto arc = [&](double angle) {
    const Complex omega = corner * std::polar(1.0, -angle);
    return Waypoint{omega, omega * Complex(0, -1)};
  };

  PhaseWalk walk(problem, region, known);
  double clockwise_turn = walk.turn_along(edge, std::asinh(height / width));
  const Pace pace = walk.pace();
  clockwise_turn += walk.turn_along(arc, std::arg(corner));
  Census census{pace, static_cast<int>(std::lround(-clockwise_turn / pi)), {}};
  if (census.missing < 0) throw SolverError("the count of the straight rod's eigenvalues is inconsistent");
  if (census.missing > 0) census.hints = walk.hints();
  return census;
}

bool others_are_stable(const PlaneProblem& problem, const Root& root) {
  return take_census(problem, {problem.negligible_rate()}, {root}).missing == 0;
}

}  // namespace morphorod::stability
