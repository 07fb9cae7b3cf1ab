#include "regimes/frequencies.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

#include "dynamics/eigen.hpp"
#include "dynamics/uneven_lagrange.hpp"

// After Eigen's core, which that header includes.
#include <unsupported/Eigen/FFT>

namespace morphorod::regimes {
namespace {

using std::numbers::pi;
using Samples = Eigen::ArrayXd;

constexpr std::size_t least_samples = 256, most_samples = 1 << 15, interpolation_nodes = 6;
constexpr int most_lines = 100;
/// Weaker lines, as a share of the strongest one's power, are the error of the time steps.
constexpr double faintest_line = 1e-8;
/// A window spreads a line over two bins on each side, so closer lines are not told apart.
constexpr int resolved_bins = 3;
/// The basic frequencies are sought among so many of the strongest lines, and combined up to this multiple.
constexpr std::size_t candidate_lines = 8;
constexpr int largest_multiple = 14;
/// In bins: how far a line may lie from a combination, and how much farther for each multiple.
constexpr double line_error = 0.05, error_for_multiple = 0.01;
/// What the tones leave may have this share of the power that the second frequency explains. A modulation
/// that grows or fades by half within the signal leaves more.
constexpr double unexplained_share = 0.01;

/// Its frequency counts oscillations over the whole signal.
struct Line {
  double bins = 0, power = 0;
};

Samples evenly_spaced(const Signal& signal) {
  const std::span<const double> times = signal.times;
  Samples values(std::min(std::bit_ceil(times.size()), most_samples));
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    const double time =
        std::lerp(times.front(), times.back(), static_cast<double>(i) / static_cast<double>(values.size()));
    const std::size_t after = std::ranges::upper_bound(times, time) - times.begin();
    const std::size_t first = std::min(std::max(after, interpolation_nodes / 2) - interpolation_nodes / 2,
                                       times.size() - interpolation_nodes);
    const auto weights = dynamics::lagrange_values(times.subspan(first, interpolation_nodes), time);
    values[i] = 0;
    for (std::size_t k = 0; k < interpolation_nodes; ++k) values[i] += weights[k] * signal.values[first + k];
  }
  return values;
}

/// Takes the strongest lines out of the samples, one by one. The power that is left comes last, at no
/// frequency.
std::vector<Line> lines_of(Samples rest) {
  const Eigen::Index size = rest.size();
  const Samples turn = Samples::LinSpaced(size + 1, 0, 2 * pi).head(size), window = 1 - turn.cos();
  rest -= (window * rest).mean();
  Eigen::FFT<double> fourier;
  std::vector<Line> lines;
  while (lines.size() < most_lines &&
         (lines.empty() || lines.back().power > faintest_line * lines.front().power)) {
    Eigen::VectorXcd transform;
    fourier.fwd(transform, Eigen::VectorXd(window * rest));
    const Samples heights = transform.head(size / 2).cwiseAbs();
    Eigen::Index top = 0;
    if (!(heights.segment(1, size / 2 - 2).maxCoeff(&top) > 0)) break;
    // For this window, three heights give a pure tone's frequency exactly.
    const double bins =
        static_cast<double>(top + 1) +
        2 * (heights[top + 2] - heights[top]) / (heights[top] + 2 * heights[top + 1] + heights[top + 2]);
    const Samples cosine = (bins * turn).cos(), sine = (bins * turn).sin();
    const double a = 2 * (window * rest * cosine).mean(), b = 2 * (window * rest * sine).mean();
    rest -= a * cosine + b * sine;
    lines.push_back({bins, (a * a + b * b) / 2});
  }
  lines.push_back({NAN, (window * rest.square()).mean()});
  return lines;
}

/// True if `bins` is a multiple of `first` plus this multiple of `second`.
bool is_combination(double bins, double first, double second, int multiple) {
  const double other = std::round((bins - multiple * second) / first);
  return std::abs(other) <= 2 * largest_multiple &&
         std::abs(bins - multiple * second - other * first) <
             line_error + error_for_multiple * (std::abs(multiple) + std::abs(other));
}

bool explains(const std::vector<Line>& lines, double first, double second) {
  if (!(std::min({first, second, std::abs(first - second)}) > resolved_bins)) return false;
  for (int multiple = 1; multiple <= largest_multiple; ++multiple) {
    if (is_combination(0, first, second, multiple)) return false;
  }
  double explained = 0, unexplained = 0;
  for (const Line& line : lines) {
    if (is_combination(line.bins, first, second, 0)) continue;
    bool found = false;
    for (int multiple = -largest_multiple; multiple <= largest_multiple; ++multiple)
      found = found || is_combination(line.bins, first, second, multiple);
    (found ? explained : unexplained) += line.power;
  }
  return unexplained < unexplained_share * explained;
}

/// Any two lines whose multiples of a basis have the determinant 1 or -1 are a basis too. This gives the
/// strongest.
std::array<double, 2> strongest_basis(const std::vector<Line>& lines, double first, double second) {
  struct Combination {
    double bins, of_first;
    int of_second;
  };
  std::vector<Combination> found;
  for (const Line& line : lines) {
    for (int size = 0; size <= 2 * largest_multiple; ++size) {
      const int multiple = size % 2 == 0 ? -size / 2 : (size + 1) / 2;
      if (!is_combination(line.bins, first, second, multiple)) continue;
      found.push_back({line.bins, std::round((line.bins - multiple * second) / first), multiple});
      break;
    }
  }
  for (const Combination& a : found) {
    for (const Combination& b : found) {
      if (std::abs(a.of_first * b.of_second - b.of_first * a.of_second) == 1) return {a.bins, b.bins};
    }
  }
  return {first, second};
}

}  // namespace

std::optional<std::array<double, 2>> basic_frequencies(const Signal& signal) {
  if (signal.times.size() < least_samples) return std::nullopt;
  const std::vector<Line> lines = lines_of(evenly_spaced(signal));
  const double bin = 2 * pi / (signal.times.back() - signal.times.front());
  for (std::size_t first = 0; first < std::min(candidate_lines, lines.size() - 1); ++first) {
    for (std::size_t second = first + 1; second < std::min(candidate_lines, lines.size() - 1); ++second) {
      // Each frequency must explain something that the other does not.
      const double a = lines[first].bins, b = lines[second].bins;
      if (!explains(lines, a, b) || !explains(lines, b, a)) continue;
      const auto basis = strongest_basis(lines, a, b);
      return std::array{bin * basis[0], bin * basis[1]};
    }
  }
  return std::nullopt;
}

}  // namespace morphorod::regimes
