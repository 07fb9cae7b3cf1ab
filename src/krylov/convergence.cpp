#include "krylov/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace morphorod::krylov {
namespace {

/// Inside the circle, an eigenvalue that keeps the search waiting gets more slack. One that only closes the
/// list gets the largest. The leading one's grows up to that with the square of the space.
constexpr double slack_of_usual_space = 0.005, largest_slack = 0.1;
/// A map that is far from normal, as a slender rod's is, magnifies residuals a thousandfold. So outside the
/// circle and close to it, an eigenvalue's error is estimated too. It must be that share of its distance
/// if it is listed, or that one if it comes next.
constexpr double listed_share = 0.03, next_share = 0.3;
/// So close to the circle, a list goes on through up to so many more that are as close, and may cross at
/// once.
constexpr double twin_distance = 0.003;
constexpr int most_twins = 3;
/// A smaller residual is rounding.
constexpr double final_residual = 1e-13;
/// Beside a larger eigenvalue, rounding puts any number of others outside the circle.
constexpr double swamping_modulus = 1e10;

/// Of the error of a Ritz value by the circle or outside, which may be this share of its distance.
double shortfall_by_circle(const RitzPairs& ritz, int place, double accuracy, double share) {
  const double distance = std::abs(1 - ritz.modulus(place)), residual = ritz.residual(place);
  if (ritz.modulus(place) <= 1 - close_to_circle || residual <= final_residual) return 0;
  const double error = ritz.error(place), allowed = std::max(accuracy, share * distance);
  return std::min(residual / final_residual,
                  std::isfinite(error) ? error / allowed : std::max(best_reduction, residual / allowed));
}

double shortfall_of(const RitzPairs& ritz, int place, const Demand& demand) {
  const double modulus = ritz.modulus(place);
  const double loosened = modulus < 1
                              ? std::max(demand.slack, demand.far_slack * (1 - modulus)) * (1 - modulus)
                              : std::min(demand.slack * std::log(modulus), demand.largest_outside);
  const double allowed = std::max(demand.accuracy, loosened) * std::max(modulus, 1.0);
  return std::max(ritz.residual(place) / allowed,
                  shortfall_by_circle(ritz, place, demand.accuracy, listed_share));
}

/// An eigenvalue inside the circle need only show its side, and in a crowd it hardly converges.
Demand eased(Demand demand, int place, const Effort& effort) {
  if (!demand.all_outside || effort.products < demand.patience) return demand;
  const double grown =
      std::min(largest_slack, slack_of_usual_space * effort.enlargement * effort.enlargement);
  demand.slack = std::max({demand.slack, place > 0 ? largest_slack : 0, effort.enlargement > 1 ? grown : 0});
  return demand;
}

}  // namespace

List list_of(const RitzPairs& ritz, const Demand& demand, const Effort& effort) {
  const bool is_patient = effort.products < demand.patience;
  const int size = ritz.spectrum.size();
  if (ritz.modulus(0) > swamping_modulus) {
    List list{1, shortfall_of(ritz, 0, demand)};
    while (list.length < size && ritz.modulus(list.length) > ritz.modulus(0) / swamping_modulus &&
           shortfall_of(ritz, list.length, demand) <= 1)
      ++list.length;
    return list;
  }
  int outside = 0;
  while (outside < size && ritz.modulus(outside) >= 1) ++outside;
  int closed = outside + demand.least_inside;
  const auto distance = [&](int place) { return 1 - ritz.modulus(place); };
  while (closed < std::min(size, outside + demand.least_inside + most_twins) &&
         distance(closed) < twin_distance &&
         distance(closed) < (1 + next_share) * distance(closed - 1) + demand.accuracy)
    ++closed;
  const int needed = !demand.all_outside ? demand.count : std::max(closed, is_patient ? demand.count : 1);
  if (needed > size) return {0, INFINITY};
  List list;
  for (const int longest = list_length(ritz.spectrum, std::max(demand.count, closed), size);
       list.length < longest; ++list.length) {
    // The two of a pair go together.
    const int place = list.length - (ritz.spectrum.value(list.length).imag() < 0 ? 1 : 0);
    const double shortfall =
        shortfall_of(ritz, place, place >= outside && place < closed ? eased(demand, place, effort) : demand);
    if (list.length >= needed && shortfall > 1) break;
    list.shortfall = std::max(list.shortfall, shortfall);
  }
  // The next ones may still pass those and the circle.
  for (int next = list.length; next < std::min(size, list.length + block_width); ++next) {
    if (ritz.modulus(next) < 1 - close_to_circle)
      list.shortfall = std::max(list.shortfall, ritz.residual(next) / (1 - ritz.modulus(next)));
  }
  if (list.length < size)
    list.shortfall = std::max(list.shortfall, shortfall_of_side(ritz, list.length, demand.accuracy));
  return list;
}

double shortfall_of_side(const RitzPairs& ritz, int place, double accuracy) {
  return shortfall_by_circle(ritz, place, accuracy, next_share);
}

int steps_to_make_up(double shortfall, double reduction) {
  return std::isfinite(shortfall) ? static_cast<int>(std::ceil(std::log(shortfall) / std::log(reduction)))
                                  : 1;
}

int list_length(const DenseSpectrum& spectrum, int count, int available) {
  int length = std::min(count, available);
  while (length < available &&
         (spectrum.value(length - 1).imag() > 0 || std::abs(spectrum.value(length - 1)) >= 1))
    ++length;
  return length;
}

}  // namespace morphorod::krylov
