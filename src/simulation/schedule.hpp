#pragma once

#include <optional>
#include <string>
#include <vector>

namespace morphorod::simulation {

/// The factor on the field as time passes: straight lines between knots, or a sine.
class Schedule {
 public:
  struct Knot {
    double time;
    double factor;
  };

  /// Always 1.
  Schedule() = default;
  /// Reads constant, ramp:DURATION, sine:PERIOD[:MEAN:AMPLITUDE] or table:FILE; InputError otherwise.
  static Schedule parse(const std::string& text);

  double operator()(double time) const;
  /// The first knot after `time`, or infinity.
  double next_kink(double time) const;
  /// The last knot before `time`, or 0; nothing if the factor has been rising or falling along a line since.
  std::optional<double> steady_since(double time) const;
  /// The period of a sine.
  std::optional<double> period() const;
  /// The largest absolute factor.
  double peak() const;
  const std::vector<Knot>& knots() const { return knots_; }

 private:
  std::vector<Knot> knots_{{0, 1}};  ///< the factor is constant before the first and after the last
  double sine_amplitude_ = 0;
  double sine_period_ = 1;
};

}  // namespace morphorod::simulation
