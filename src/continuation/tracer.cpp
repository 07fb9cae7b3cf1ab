// How the stretches between a branch's samples are searched for events. step.cpp makes the samples.

#include "continuation/tracer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/excursions.hpp"
#include "continuation/monitor.hpp"
#include "continuation/step.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::continuation {
namespace {

/// A shorter stretch is not searched for a multiplier that leaves the circle and returns.
constexpr double shortest_excursion = 5e-4;
/// Crossings count as simultaneous once a stretch is this short and they move this little in it.
constexpr double simultaneous_length = 1e-3;
constexpr double simultaneous_move = 0.02;
constexpr double ample_clearance = 0.5;
/// An unstable multiplier is the same at two samples if it has turned less than this angle, or is huge at
/// both.
constexpr double same_direction = 0.5, huge_log_modulus = 2;
/// The last stretch is divided while its end is this many times closer to the circle than its beginning.
constexpr double steepest_arrival = 4;
/// Below this, the arclength itself is solver error.
constexpr double shortest_stretch = 1e-7;
/// The parameter's share of a unit tangent below which its sign is not trusted, as in a canard.
constexpr double least_speed = 1e-6;
/// And above which no grid's error could reverse it.
constexpr double sure_speed = 0.05;
/// A grid's error in the parameter changes along a branch, and so adds up to this multiple of it to the
/// speed.
constexpr double speed_for_grid_error = 10;
/// Within a step of the tip of a pitchfork, a multiplier is at least this close to +1.
constexpr double near_one = 0.6;
/// In a shorter stretch, the coarser of two grids could shift a sample past its neighbours.
constexpr double coarse_insertion = 0.01;
/// A first location need only tell the order of events, and start the finer grids.
constexpr double rough_location = 1e-3;
/// A stretch that loses an event is traced again so often, each time with errors and steps this many times
/// smaller.
constexpr int most_retracings = 2;
constexpr double retracing_caution = 30;
constexpr double retracing_shortening = 3;
/// The search for a jump between two branches has left a stretch that is too short to start from.
constexpr double shortest_retracing_step = 2e-3;
constexpr std::size_t most_faults = 3;

/// The stretch that is next to be searched, after one earlier sample if there is one.
std::span<const Sample> up_to_next_stretch(const Trace& trace) {
  return std::span(trace.samples).first(trace.searched + 1);
}

std::string listed(const Spectrum& spectrum) {
  std::string text;
  for (const Multipliers& block : spectrum.blocks) {
    text += "[";
    for (const Multiplier value : block) text += fmt::format(" {:.4g}{:+.4g}i", value.real(), value.imag());
    text += " ]";
  }
  return text;
}

/// False if one multiplier may have come inside before another left, with stable solutions in between.
bool keeps_an_instability(const Spectrum& from, const Spectrum& to) {
  return std::ranges::any_of(blocks, [&](Block block) {
    return std::ranges::any_of(from.of(block), [&](Multiplier before) {
      return std::ranges::any_of(to.of(block), [&](Multiplier after) {
        const double least = std::min(log_modulus(before), log_modulus(after));
        return least > huge_log_modulus || (least > 0 && is_real(before) == is_real(after) &&
                                            std::abs(std::arg(after / before)) < same_direction);
      });
    });
  });
}

/// True if the ends of a stretch are much farther apart than it is long. The search for a crossing then has
/// closed in on the place where a step went over to another branch.
bool is_broken(const Problem& problem, const Scan& scan, const Sample& from, const Sample& to) {
  const Solution& like = finer_of(from.best(), to.best());
  const Vector chord = coordinates(regrid(to.best(), like)) - coordinates(regrid(from.best(), like));
  const double error =
      displacement_of(problem, from) + displacement_of(problem, to) + solver_shift * scan.accuracy;
  return problem.length(like, chord) > 2 * (to.arclength - from.arclength) + error;
}

/// True if the parameter's speed at a sample is no larger than its error, and would put a branch point on
/// either side. Beside a flat fold, the wrong sign parts the turn from its multiplier in that way.
bool has_stray_speed(const Problem& problem, const Scan& scan, std::span<const Sample> samples,
                     std::size_t i) {
  return i > 0 && i + 1 < samples.size() && std::abs(speed_of(problem, samples[i])) < scan.accuracy &&
         has_branch_point_between(problem, samples[i - 1], samples[i]) &&
         has_branch_point_between(problem, samples[i], samples[i + 1]);
}

/// True if the parameter moves no faster at either sample than the grid's error could make it, as in a
/// canard.
bool is_vertical(const Problem& problem, const Sample& from, const Sample& to) {
  const int parameter = problem.free().front().parameter;
  double speed = 0, error = 0;
  for (const Sample* each : {&from, &to}) {
    speed = std::max(speed, std::abs(speed_of(problem, *each)));
    error = std::max(error, each->grid_error(parameter) / parameter_scale(each->solution, parameter));
  }
  return speed < speed_for_grid_error * error;
}

bool is_ignored(const Scan& scan, const Sample& from, const Sample& to) {
  if (scan.watch == Watch::nothing ||
      (is_plainly_unstable(scan, from.spectrum) && is_plainly_unstable(scan, to.spectrum) &&
       keeps_an_instability(from.spectrum, to.spectrum)))
    return true;
  // Huge multipliers may swing round from one sign to the other faster than any grid can follow.
  const bool is_clear = std::min(from.spectrum.clearance(), to.spectrum.clearance()) > ample_clearance;
  return to.arclength - from.arclength < simultaneous_length && is_clear &&
         have_same_books(from.spectrum, to.spectrum);
}

}  // namespace

std::string Trace::end_words() const {
  std::string words = reason;
  for (const std::string& fault : faults) words += "; " + fault;
  return words;
}

void Trace::cut(Ending why, std::string words) {
  samples.resize(std::min(searched, samples.size()));
  ending = why;
  reason = std::move(words);
}

void Trace::recover_from(const std::string& fault) {
  monitor("{}", fault);
  if (retraced < most_retracings) {
    const double length = samples[searched].arclength - samples[searched - 1].arclength;
    cut(Ending::none, {});
    step = std::max(length / retracing_shortening, shortest_retracing_step);
    caution *= retracing_caution;
    ++retraced;
    return;
  }
  faults.push_back(fault);
  ++searched;
  retraced = 0;
  if (faults.size() >= most_faults) cut(Ending::failure, "was given up after repeated failures");
}

Guide Stretch::guide() const {
  return {std::max(from.guide.largest_multiplier, to.guide.largest_multiplier), from.guide.critical,
          to.guide.subspaces};
}

void Tracer::advance(Trace& trace, const Visitor& visit) const {
  // A stretch waits for the sample after it, which may show that something hides in it; but a search for the
  // loss of stability need not go beyond that.
  const auto is_stable = [&](std::size_t sample) {
    return trace.samples[sample].spectrum.unstable_count() == 0;
  };
  const bool lost = scan_.watch == Watch::stability && is_stable(trace.searched - 1) &&
                    !is_stable(trace.samples.size() - 1) && trace.searched > 1;
  const bool waits = !trace.ended() && scan_.watch != Watch::nothing && !lost;
  if (trace.searched < trace.samples.size() - (waits ? 1 : 0)) return search(trace, visit);
  take_step(problem_, scan_, trace);
}

void Tracer::search(Trace& trace, const Visitor& visit) const {
  try {
    if (const auto place = place_to_look(trace)) return insert_sample(trace, *place);
    if (visit)
      visit({trace.samples[trace.searched - 1], trace.samples[trace.searched], events_of(trace),
             trace.searched == 1 || trace.searched + 1 == trace.samples.size()});
  } catch (const SolverError& error) {
    return trace.recover_from(error.what());
  }
  // Only a stretch that had something to lose shows that the trouble is over.
  if (trace.retraced > 0 && !events_of(trace).empty()) trace.retraced = 0;
  ++trace.searched;
}

std::optional<double> Tracer::place_to_look(const Trace& trace) const {
  if (scan_.watch == Watch::nothing) return std::nullopt;
  const auto& samples = trace.samples;
  const std::size_t next = trace.searched;
  const auto length_before = [&](std::size_t i) { return samples[i].arclength - samples[i - 1].arclength; };
  // The sample after the stretch is a witness of what hides in it only if the books balance up to there too.
  for (std::size_t end = next; end <= next + 1 && end < samples.size(); ++end) {
    if (is_ignored(scan_, samples[end - 1], samples[end])) continue;
    const Crossings found = crossings(std::span(samples).first(end + 1));
    if (found.balanced ||
        (length_before(end) < simultaneous_length && found.largest_move < simultaneous_move))
      continue;
    monitor("the books do not balance between {} and {}", listed(samples[end - 1].spectrum),
            listed(samples[end].spectrum));
    if (length_before(end) > shortest_stretch) return samples[end].arclength - length_before(end) / 2;
    if (end == next)
      throw SolverError("the multipliers jump at " + describe_place(problem_, samples[next].solution));
  }
  if (length_before(next) < shortest_excursion) return std::nullopt;
  // No sample comes after the last, to show that a multiplier by the circle is not on its way back.
  if (next + 1 == samples.size() && trace.ending == Ending::bound &&
      have_same_books(samples[next - 1].spectrum, samples[next].spectrum) &&
      samples[next].spectrum.clearance() > neutral_band &&
      samples[next - 1].spectrum.clearance() > steepest_arrival * samples[next].spectrum.clearance())
    return samples[next].arclength - length_before(next) / 3;
  for (std::size_t middle = std::max<std::size_t>(next - 1, 1); middle <= next && middle + 1 < samples.size();
       ++middle) {
    const auto three = std::span(samples).subspan(middle - 1).first<3>();
    if (const auto peak = hidden_excursion(problem_, scan_, three, middle == next ? 0 : 1)) return peak;
  }
  return std::nullopt;
}

void Tracer::insert_sample(Trace& trace, double arclength) const {
  const auto later = std::ranges::upper_bound(trace.samples, arclength, {}, &Sample::arclength);
  const Sample &from = later[-1], &to = *later;
  // A solve may fail for being right at a branch point, or on the coarser grid.
  const Arc finer(from, to, finer_of(from.solution, to.solution));
  const Arc arc =
      finer.length() < coarse_insertion ? finer : Arc(from, to, coarser_of(from.solution, to.solution));
  const double wanted = arclength - from.arclength;
  for (const auto& [on, place] :
       {std::pair(&arc, wanted), {&finer, wanted / 2}, {&finer, (wanted + arc.length()) / 2}}) {
    auto sample = compute_sample(problem_, scan_, {on->solution(place), on->heading(place)},
                                 Stretch{from, to}.guide(), &from);
    if (!sample) continue;
    sample->arclength = from.arclength + place;
    monitor("a sample is put at {}: unstable {}, largest multiplier {:.6g}",
            describe_place(problem_, sample->solution), sample->spectrum.unstable_count(),
            sample->spectrum.largest_modulus());
    trace.samples.insert(later, std::move(*sample));
    return;
  }
  throw SolverError("the branch could not be resolved near " + describe_place(problem_, from.solution));
}

std::vector<Event> Tracer::events_of(const Trace& trace) const {
  const Sample &from = trace.samples[trace.searched - 1], &to = trace.samples[trace.searched];
  if (is_ignored(scan_, from, to)) return {};
  const bool on_curve = problem_.free().size() > 1;
  const Vector speed_before = problem_.parameter_part(from.solution, from.tangent);
  const double before = speed_before.norm();
  const double after = problem_.parameter_part(to.solution, to.tangent).dot(speed_before.normalized());
  const bool speed_is_known = std::min(before, std::abs(after)) > least_speed;
  bool turn_is_explained = false;

  std::vector<Event> events;
  int unexplained = to.spectrum.unstable_count() - from.spectrum.unstable_count();
  for (const Crossing& crossing : crossings(up_to_next_stretch(trace)).found) {
    unexplained -= crossing.change_of_count();
    // A multiplier that is still neutral at the first sample left the circle with the branch's birth.
    if (trace.searched == 1 && is_neutral(crossing.from)) continue;
    const bool at_plus_one = crossing.block == Block::own && crossing.passes_plus_one();
    const bool turns =
        at_plus_one && !on_curve && (after < 0 || !speed_is_known || is_vertical(problem_, from, to));
    turn_is_explained = turn_is_explained || turns;
    events.push_back({.crossing = crossing,
                      .before = excess(crossing.from),
                      .after = excess(crossing.to),
                      .turns = turns,
                      .singular = at_plus_one && !turns});
  }
  if (scan_.verifies && !events.empty() && to.arclength - from.arclength < coarse_insertion &&
      is_broken(problem_, scan_, from, to))
    throw SolverError("a step has jumped to another branch near " + describe_place(problem_, from.solution));
  if (unexplained != 0)
    throw SolverError("the count of unstable multipliers changes with no bifurcation near " +
                      describe_place(problem_, from.solution));
  const auto strays = [&](std::size_t i) { return has_stray_speed(problem_, scan_, trace.samples, i); };
  if (after < 0 && speed_is_known && !turn_is_explained && !strays(trace.searched - 1) &&
      !strays(trace.searched)) {
    const auto is_near_one = [](const Sample& each) {
      return distance(nearest(each.spectrum.of(Block::own), 1), 1) < near_one;
    };
    // Where the parameter hardly moves, the grid's error may turn it.
    if (on_curve || is_near_one(from) || is_near_one(to)) {
      events.push_back(
          {.kind = Event::Kind::turn, .before = before, .after = after, .turns = true, .singular = true});
    } else if (std::min(before, -after) > sure_speed) {
      throw SolverError("the branch turns with no multiplier at +1, near " +
                        describe_place(problem_, from.solution));
    }
  }
  for (std::size_t i = 0; i < std::min(from.tests.size(), to.tests.size()); ++i) {
    if (from.tests[i] * to.tests[i] < 0)
      events.push_back({.kind = Event::Kind::test,
                        .test = static_cast<int>(i),
                        .before = from.tests[i],
                        .after = to.tests[i]});
  }
  return events;
}

std::vector<Located> Tracer::locate_events(const Stretch& stretch, const Arc& arc) const {
  std::vector<Located> located;
  for (const Event& event : stretch.events) {
    const double accuracy = std::min(scan_.accuracy, rough_location * std::min(1.0, 10 * arc.length()));
    located.push_back(locate(problem_, arc, event, stretch.guide(), accuracy));
  }
  std::sort(located.begin(), located.end(),
            [](const Located& a, const Located& b) { return a.arclength < b.arclength; });
  return located;
}

}  // namespace morphorod::continuation
