#include "parallel/coordinator.hpp"

#include "io/encoding.hpp"

namespace morphorod::parallel {

using Kind = Notice::Kind;

Coordinator::Coordinator(io::ResultStore& store, int worker_count, const StopRequest& stop, bool quiet,
                         ErrandBoard* board)
    : store_(store),
      recorder_(store, worker_count > 1),
      stop_(stop),
      assignments_(worker_count),
      board_(board),
      display_(quiet) {
  const io::Tally counts = store.tally();
  progress_.total = counts.total;
  progress_.ended = counts.done;
  progress_.work = progress_.head_start = static_cast<double>(counts.done);
}

Reply Coordinator::answer(int worker, const Notice& notice) {
  const std::lock_guard guard(mutex_);
  stopping_ = stopping_ || notice.head.stop || stop_.is_made();
  Assignment& assignment = assignments_[worker];
  Reply reply;
  try {
    if (board_ != nullptr && worker != 0) {
      answer_helper(worker, notice, reply);
      return reply;
    }
    take_in(assignment, notice);
    stopping_ = stopping_ || !recorder_.failure().empty();
    if (notice.head.kind >= Kind::idle && !stopping_) hand_out(assignment, reply);
  } catch (const std::exception& error) {
    if (ending_.storage_error.empty()) ending_.storage_error = error.what();
    stopping_ = true;
  }
  if (worker == 0 && notice.head.kind >= Kind::idle) needs_helpers_ = reply.head.task >= 0;
  reply.head.stop = stopping_;
  display_.show(progress_);
  return reply;
}

Ending Coordinator::finish() {
  recorder_.finish();
  Ending result = ending_;
  if (result.storage_error.empty()) result.storage_error = recorder_.failure();
  result.stopped = progress_.ended < progress_.total || !result.storage_error.empty();
  return result;
}

void Coordinator::take_in(Assignment& assignment, const Notice& notice) {
  const Kind kind = notice.head.kind;
  const auto task = static_cast<std::size_t>(assignment.task);
  if (kind == Kind::idle) return;
  if (kind == Kind::progress) {
    advance(assignment, notice.head.fraction);
    progress_.activity = notice.body;
    return;
  }
  if (kind == Kind::saved) return recorder_.add(task, io::TaskState::saved, notice.body);

  recorder_.add(task, kind == Kind::done ? io::TaskState::done : io::TaskState::failed, notice.body);
  advance(assignment, 1);
  ++progress_.ended;
  if (kind != Kind::done) ++progress_.failed;
  if (kind == Kind::rejected && ending_.rejected++ == 0) {
    ending_.first_rejection = io::text(io::decode(notice.body).attributes, "reason");
  }
}

void Coordinator::hand_out(Assignment& assignment, Reply& reply) {
  const io::RunHeader& header = store_.header();
  for (; next_task_ < header.task_count; ++next_task_) {
    if (!header.part.holds(next_task_) || store_.state(next_task_) == io::TaskState::done) continue;
    reply.body = store_.saved(next_task_);
    reply.head.task = static_cast<std::int64_t>(next_task_++);
    assignment = {reply.head.task, 0, !reply.body.empty()};
    return;
  }
}

void Coordinator::answer_helper(int worker, const Notice& notice, Reply& reply) {
  using Output = ErrandBoard::Output;
  const Kind kind = notice.head.kind;
  int& errand = assignments_[worker].errand;
  if (kind == Kind::output) board_->deliver(errand, {Output::Kind::record, notice.body});
  if (kind == Kind::failed || kind == Kind::rejected) {
    board_->deliver(errand, {kind == Kind::failed ? Output::Kind::failure : Output::Kind::rejection,
                             io::text(io::decode(notice.body).attributes, "reason")});
  }
  reply.head.stop = stopping_ || !board_->holds(errand);
  if (kind < Kind::idle || stopping_ || !needs_helpers_) return;
  const auto claim = board_->claim_any(worker);
  errand = claim ? claim->errand : -1;
  reply = {{.task = 0, .is_errand = true, .waits = !claim}, claim ? io::encode(claim->input) : ""};
}

void Coordinator::advance(Assignment& assignment, double fraction) {
  progress_.work += fraction - assignment.fraction;
  if (assignment.carries_on && fraction > 0) {
    progress_.head_start += fraction;
    assignment.carries_on = false;
  }
  assignment.fraction = fraction;
}

}  // namespace morphorod::parallel
