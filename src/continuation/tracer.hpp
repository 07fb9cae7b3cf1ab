#pragma once

#include <functional>
#include <string>
#include <vector>

#include "continuation/locate.hpp"

namespace morphorod::continuation {

/// A branch as far as it has been followed. This is all the state that the tracing has.
struct Trace {
  std::vector<Sample> samples;
  double step = 0.06;
  /// The events up to this many samples have been handed out.
  std::size_t searched = 1;
  /// The grids are this many times more accurate than the scan asks, because coarser ones proved rough.
  double caution = 1;
  /// How often the next stretch has been traced again, because one of its events was lost.
  int retraced = 0;
  /// Where a loop would close, if that is not the first sample.
  std::optional<Solution> home = {};

  Ending ending = Ending::none;
  std::string reason = {};
  /// At a Hopf point, a junction or an infinite period, the parameter at which the branch would arrive.
  double arrival = 0;
  /// Events that could not be located. The branch goes on, but counts as failed.
  std::vector<std::string> faults = {};

  bool ended() const { return ending != Ending::none; }
  bool finished() const { return ended() && searched >= samples.size(); }
  bool failed() const { return ending == Ending::failure || !faults.empty(); }
  /// The reason, followed by the faults.
  std::string end_words() const;
  /// Ends it at the last sample whose stretch has been searched.
  void cut(Ending why, std::string words);
  /// After the search of the next stretch has failed: traces it again more closely, or else notes the fault.
  void recover_from(const std::string& fault);
};

/// The piece of a branch between two samples, once no further sample will be put there.
struct Stretch {
  const Sample& from;
  const Sample& to;
  std::vector<Event> events;
  /// True if no sample lies before it, or none after.
  bool is_at_end = false;

  Arc arc() const { return {from, to, finer_of(from.solution, to.solution)}; }
  Guide guide() const;
};

/// Pseudo-arclength continuation of any problem whose solutions form a curve.
class Tracer {
 public:
  /// Told of each stretch once, in order. If it throws a SolverError, the stretch is traced again more
  /// closely.
  using Visitor = std::function<void(const Stretch&)>;

  Tracer(const Problem& problem, Scan scan) : problem_(problem), scan_(std::move(scan)) {}

  /// One piece of work on a trace that is not finished: a step, a sample where an event might hide, or a
  /// visit. The trace changes only after the last solve, so it can be saved, or left by an exception, at any
  /// time.
  void advance(Trace& trace, const Visitor& visit = {}) const;

  /// The events of a stretch on its own grid, in order along it.
  std::vector<Located> locate_events(const Stretch& stretch, const Arc& arc) const;

 private:
  void search(Trace& trace, const Visitor& visit) const;
  std::optional<double> place_to_look(const Trace& trace) const;
  void insert_sample(Trace& trace, double arclength) const;
  std::vector<Event> events_of(const Trace& trace) const;

  const Problem& problem_;
  Scan scan_;
};

}  // namespace morphorod::continuation
