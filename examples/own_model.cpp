// How to bring a model of your own: an electronic circuit, from its Hopf point to a period doubling,
// and its torus bifurcation as a curve in two parameters. Link against morphorod::morphorod.

#include <cstdio>

#include <morphorod/continuation.hpp>
#include <morphorod/ode.hpp>
#include <morphorod/runtime.hpp>

using morphorod::ConstView;
using morphorod::View;

namespace {

constexpr double g = -0.6, r = 0.6, a = 0.328578, c = 0.933578;

void rate(ConstView state, ConstView parameters, View result) {
  const double x = state[0], y = state[1], z = state[2];
  const double p = parameters[0], b = parameters[1];
  const double coupling = c * (y - x) * (y - x) * (y - x);
  result[0] = (-(b + p) * x + b * y - a * x * x * x + coupling) / r;
  result[1] = b * x - (b + g) * y - z - coupling;
  result[2] = y;
}

// Row by row; entries that are not set are zero.
void jacobian(ConstView state, ConstView parameters, View result) {
  const double x = state[0], y = state[1];
  const double p = parameters[0], b = parameters[1];
  const double link = b + 3 * c * (y - x) * (y - x);
  result[0] = (-p - link - 3 * a * x * x) / r;
  result[1] = link / r;
  result[3] = link;
  result[4] = -link - g;
  result[5] = -1;
  result[7] = 1;
}

}  // namespace

int main(int argc, char** argv) {
  const morphorod::Runtime runtime({argv + 1, argv + argc});
  const auto circuit = morphorod::make_ode({3, {"p", "b"}, rate, jacobian});

  // Start from the steady state at the origin, with b = 0.5.
  const morphorod::Interval interval{"p", -0.62, -0.55};
  const auto onsets = morphorod::find_hopf_points(circuit, {0, 0.5}, {0, 0, 0}, interval);
  const morphorod::Diagram diagram = morphorod::trace(onsets.at(0), interval);

  for (const morphorod::Bifurcation& point : diagram.bifurcations) {
    std::printf("branch %d: %-15s p = %.6f +- %.0e, period %.5f %s\n", point.branch,
                name_of(point.type).c_str(), point.parameters[0], point.error, point.period,
                name_of(point.criticality).c_str());
    if (point.type != morphorod::BifurcationType::torus) continue;
    const morphorod::Curve curve = morphorod::follow(point, {"p", -0.7, -0.5}, {"b", 0.5, 0.566637});
    for (const morphorod::Bifurcation& on_curve : curve.points) {
      std::printf("  along its curve: p = %.6f, b = %.6f\n", on_curve.parameters[0], on_curve.parameters[1]);
    }
  }
}
