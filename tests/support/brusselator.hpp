#pragma once

// The Brusselator with diffusion on a line, held at its uniform state at both ends: a model with a grid of
// second order and a solver of its own. The unknowns are the deviations from that state.

#include "dynamics/eigen.hpp"

#include <Eigen/Dense>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "morphorod/model.hpp"

namespace morphorod::test {

class Brusselator final : public Model {
 public:
  explicit Brusselator(int points) : points_(points) {}

  /// The value of b at which so many half waves begin to oscillate.
  static double onset(int waves) {
    return 1 + a * a + (diffusion[0] + diffusion[1]) * std::pow(waves * std::numbers::pi, 2);
  }
  std::vector<double> uniform() const { return std::vector<double>(2 * static_cast<std::size_t>(points_)); }

  Layout layout() const override { return {points_, 2}; }
  std::vector<std::string> parameter_names() const override { return {"b"}; }
  std::shared_ptr<const Model> with_cells(int cells) const override {
    return std::make_shared<Brusselator>(cells);
  }

  void residual(const Instant& at, View result) const override {
    const double b = at.parameters[0];
    for (int i = 0; i < points_; ++i) {
      const Pair x = cell(at.state, i);
      const double u = a + x[0], autocatalysis = u * u * (b / a + x[1]) - b * u;
      put(result, i, cell(at.rate, i) - spread(at.state, i) - Pair(a - u + autocatalysis, -autocatalysis));
    }
  }

  void interpolate(const Model& origin, ConstView state, View result) const override {
    for (int i = 0; i < points_; ++i) {
      const double place = (i + 1.0) * (origin.layout().cells + 1) / (points_ + 1) - 1;
      const int left = static_cast<int>(std::floor(place));
      put(result, i, (left + 1 - place) * cell(state, left) + (place - left) * cell(state, left + 1));
    }
  }

  std::unique_ptr<Linearisation> linearisation(Block /*block*/) const override {
    return std::make_unique<Tridiagonal>(points_);
  }

 private:
  using Pair = Eigen::Vector2d;
  static constexpr double a = 2;
  static constexpr std::array diffusion{0.016, 0.008};

  static Pair cell(ConstView values, int i) {
    const bool inside = i >= 0 && 2 * static_cast<std::size_t>(i) < values.size();
    return inside ? Pair(values[2 * i], values[2 * i + 1]) : Pair::Zero();
  }
  static void put(View values, int i, const Pair& pair) {
    std::copy_n(pair.data(), 2, values.begin() + 2 * i);
  }
  static Pair coupling(std::size_t points) {
    return Pair(diffusion[0], diffusion[1]) * std::pow(points + 1, 2);
  }
  static Pair spread(ConstView values, int i) {
    return coupling(values.size() / 2)
        .cwiseProduct(cell(values, i - 1) - 2 * cell(values, i) + cell(values, i + 1));
  }

  class Tridiagonal final : public Linearisation {
   public:
    explicit Tridiagonal(int points) : reactions_(points), inverses_(points), link_(coupling(points)) {}

    void factor(const Instant& at, double shift) override {
      const double b = at.parameters[0];
      for (int i = 0; i < static_cast<int>(reactions_.size()); ++i) {
        const double u = a + cell(at.state, i)[0], by_u = 2 * u * (b / a + cell(at.state, i)[1]) - b;
        reactions_[i] << by_u - 1, u * u, -by_u, -u * u;
        Eigen::Matrix2d pivot =
            Eigen::Matrix2d((Pair::Constant(shift) + 2 * link_).asDiagonal()) - reactions_[i];
        if (i > 0) pivot -= link_.asDiagonal() * inverses_[i - 1] * link_.asDiagonal();
        inverses_[i] = pivot.inverse();
      }
    }
    void solve(ConstView source, ConstView rate_offset, View change) const override {
      const int count = static_cast<int>(reactions_.size());
      for (int i = 0; i < count; ++i)
        put(change, i,
            inverses_[i] *
                (cell(source, i) - cell(rate_offset, i) + link_.cwiseProduct(cell(change, i - 1))));
      for (int i = count - 2; i >= 0; --i)
        put(change, i, cell(change, i) + inverses_[i] * link_.cwiseProduct(cell(change, i + 1)));
    }
    void apply(ConstView change, ConstView rate_change, View result) const override {
      for (int i = 0; i < static_cast<int>(reactions_.size()); ++i)
        put(result, i, cell(rate_change, i) - spread(change, i) - reactions_[i] * cell(change, i));
    }

   private:
    std::vector<Eigen::Matrix2d> reactions_, inverses_;
    Pair link_;
  };

  int points_;
};

}  // namespace morphorod::test
