// How the stretches between a branch's samples are searched for crossings.

#include <algorithm>
#include <cmath>
#include <utility>

#include "continuation/tracer.hpp"

namespace morphorod::continuation {

bool Tracer::insert_sample(Trace& trace, double arclength) {
  const auto after = std::find_if(trace.samples.begin() + 1, trace.samples.end() - 1,
                                  [&](const Sample& sample) { return sample.arclength > arclength; });
  const Arc arc(*(after - 1), *after);
  const double fraction = (arclength - (after - 1)->arclength) / arc.length();
  const Orbit guess = arc.orbit(fraction);
  const Vector heading = arc.tangent(fraction);
  auto sample = compute_sample(solver_, scan_, guess, solver_.plane(guess, heading), heading,
                               after->spectrum.largest_modulus());
  if (!sample) return false;
  sample->arclength = arclength;
  // Crossings already reported for this stretch must not be found twice.
  sample->searched = after->searched =
      after->searched && !crossings((after - 1)->spectrum, after->spectrum).empty();
  trace.samples.insert(after, std::move(*sample));
  return true;
}

std::optional<double> Tracer::place_to_look(const Trace& trace) const {
  const auto& samples = trace.samples;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i].searched) continue;
    const double width = samples[i].arclength - samples[i - 1].arclength;
    if (width < shortest_spectral_step / 4) continue;
    if (is_tangled(samples[i - 1].spectrum, samples[i].spectrum)) return samples[i].arclength - width / 2;
    for (std::size_t middle = std::max<std::size_t>(i - 1, 1); middle <= i && middle + 1 < samples.size();
         ++middle) {
      const auto peak = hidden_excursion(samples[middle - 1], samples[middle], samples[middle + 1]);
      if (peak && std::abs(*peak - samples[middle].arclength) > shortest_spectral_step / 8) return peak;
    }
  }
  return std::nullopt;
}

std::vector<Event> Tracer::search(Trace& trace) {
  for (int added = 0; added < 24; ++added) {
    const auto place = place_to_look(trace);
    if (!place || !insert_sample(trace, *place)) break;
  }
  std::vector<Event> events;
  for (std::size_t i = 1; i < trace.samples.size(); ++i) {
    const Sample& from = trace.samples[i - 1];
    Sample& to = trace.samples[i];
    if (std::exchange(to.searched, true)) continue;
    const std::size_t first = events.size();
    const auto found = crossings(from.spectrum, to.spectrum);
    for (std::size_t next = 0; next < found.size(); ++next) {
      auto [critical, arclength] = locate(solver_, scan_, from, to, found[next]);
      if (critical.type == BifurcationType::torus && found[next].rank) ++next;  // its conjugate
      events.push_back({std::move(critical), arclength, 0});
    }
    std::sort(events.begin() + first, events.end(),
              [](const Event& a, const Event& b) { return a.arclength < b.arclength; });
    int unstable = from.spectrum.unstable_count();
    for (auto event = events.begin() + first; event != events.end(); ++event) {
      event->unstable_before = unstable;
      unstable +=
          (event->critical.slope > 0 ? 1 : -1) * (event->critical.type == BifurcationType::torus ? 2 : 1);
    }
  }
  return events;
}

}  // namespace morphorod::continuation
