#include "studies/cycles/scouts.hpp"

#include <algorithm>

#include "continuation/monitor.hpp"
#include "morphorod/errors.hpp"
#include "parallel/stop.hpp"
#include "studies/cycles/trace_record.hpp"

namespace morphorod::studies {
namespace {

using continuation::Sample;
using continuation::Stretch;
using continuation::Trace;

/// One call of `Tracer::advance`, as the change of the trace and the stretch that is to be examined.
io::Record next_move(const Subject& subject, const TracingJob& job, Trace& trace) {
  const parallel::Stopwatch watch;
  std::vector<double> places;
  for (const Sample& sample : trace.samples) places.push_back(sample.arclength);
  io::Record move;
  job.tracer(trace).advance(trace, [&](const Stretch& stretch) {
    if (job.examines(stretch)) move.groups["stretch"] = stretch_record(subject, stretch);
  });
  const std::int64_t kept =
      std::ranges::mismatch(places, trace.samples, {}, {}, &Sample::arclength).in1 - places.begin();
  move.groups["trace"] = trace_record(subject, trace, false, kept);
  move.attributes = {{"kept", kept}, {"seconds", watch.seconds()}};
  return move;
}

io::Record examination(const Subject& subject, const TracingJob& job, const io::Record& stretch) {
  const parallel::Stopwatch watch;
  io::Record result;
  try {
    visit_stretch_in(subject, stretch,
                     [&](const Stretch& each) { result.groups["found"] = job.examine(each); });
  } catch (const SolverError& error) {
    io::set(result.attributes, "fault", std::string(error.what()));
  }
  io::set(result.attributes, "seconds", watch.seconds());
  return result;
}

}  // namespace

parallel::Errand tracing_errand(const Subject& subject, const io::Record& input,
                                std::shared_ptr<const TracingJob> job) {
  using Output = std::optional<io::Record>;
  if (input.groups.contains("trace")) {
    return
        [&subject, job = std::move(job), trace = trace_in(subject, input.groups.at("trace"), {})]() mutable {
          return trace.finished() ? Output() : next_move(subject, *job, trace);
        };
  }
  return [&subject, job = std::move(job), stretch = Output(input.groups.at("stretch"))]() mutable {
    return stretch ? examination(subject, *job, *std::exchange(stretch, std::nullopt)) : Output();
  };
}

Scouts::Scouts(const Subject& subject, const parallel::Tasks& tasks, parallel::TaskContext& context,
               parallel::Poll poll)
    : subject_(subject), errands_(tasks, context, [this, poll = std::move(poll)] {
        gather();
        poll();
      }) {}

int Scouts::send(const Trace& trace, io::Row terms) {
  start(scouts_[sent_] = {std::move(terms)}, trace);
  return sent_++;
}

void Scouts::start(Scout& scout, const Trace& trace) {
  io::Record input{scout.terms};
  input.groups["trace"] = trace_record(subject_, trace, false);
  scout.errand = errands_.post(std::move(input), true);
  scout.known_faults = trace.faults.size();
  scout.clock = chain_;
}

void Scouts::stop(Scout& scout) {
  errands_.withdraw(scout.errand);
  for (const Move& move : std::exchange(scout.moves, {})) {
    if (move.examination) errands_.withdraw(*move.examination);
  }
}

void Scouts::recall_all_but(const std::vector<int>& scouts) {
  for (auto each = scouts_.begin(); each != scouts_.end();) {
    const bool stays = std::ranges::count(scouts, each->first) > 0;
    if (!stays) stop(each->second);
    each = stays ? std::next(each) : scouts_.erase(each);
  }
}

void Scouts::gather() {
  for (auto& [number, scout] : scouts_) {
    while (auto change = errands_.take(scout.errand)) {
      Move& move = scout.moves.emplace_back(Move{std::move(*change)});
      auto stretch = move.change.groups.extract("stretch");
      if (stretch.empty()) continue;
      io::Record input{scout.terms};
      input.groups.insert(std::move(stretch));
      move.examination = errands_.post(std::move(input), false);
    }
  }
}

io::Record Scouts::await(int errand) {
  for (;; gather()) {
    if (auto output = errands_.take(errand)) {
      errands_.withdraw(errand);
      return std::move(*output);
    }
    errands_.work_towards(errand);
  }
}

std::optional<io::Record> Scouts::advance(int number, Trace& trace) {
  Scout& scout = scouts_.at(number);
  if (trace.faults.size() != scout.known_faults) {
    stop(scout);
    start(scout, trace);
  }
  for (gather(); scout.moves.empty(); gather()) errands_.work_towards(scout.errand);
  const std::optional<int> errand = scout.moves.front().examination;
  io::Record examined = errand ? await(*errand) : io::Record{{{"seconds", 0.0}}};
  const io::Record change = std::move(scout.moves.front().change);
  scout.moves.pop_front();

  const double stepping = io::number(change.attributes, "seconds"),
               examining = io::number(examined.attributes, "seconds");
  work_ += stepping + examining;
  scout.clock += stepping;
  chain_ = std::max(chain_, scout.clock + examining);

  if (io::find(examined.attributes, "fault") != nullptr) {
    trace.recover_from(io::text(examined.attributes, "fault"));
    stop(scout);
    start(scout, trace);
    return std::nullopt;
  }
  trace.samples.resize(io::integer(change.attributes, "kept"));
  trace = trace_in(subject_, change.groups.at("trace"), {}, std::move(trace.samples));
  scout.known_faults = trace.faults.size();
  return errand ? std::optional(std::move(examined.groups.at("found"))) : std::nullopt;
}

void Scouts::monitor_times() const {
  continuation::monitor("the errands took {:.3f} s, and their longest chain {:.3f} s", work_, chain_);
}

}  // namespace morphorod::studies
