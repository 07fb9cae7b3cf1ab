#include "parallel/sweep.hpp"

#include <thread>
#include <utility>
#include <vector>

#include "parallel/worker.hpp"

namespace morphorod::parallel {
namespace {

template <class Message>
struct Envelope {
  typename Message::Head head;
  std::size_t body_size;
};

template <class Message>
void send(const World& world, int rank, const Message& message) {
  const Envelope<Message> envelope{message.head, message.body.size()};
  world.send(rank, &envelope, sizeof envelope);
  world.send(rank, message.body.data(), message.body.size());
}

template <class Message>
Message receive(const World& world, int rank) {
  Envelope<Message> envelope{};
  world.receive(rank, &envelope, sizeof envelope);
  Message message{envelope.head, std::string(envelope.body_size, '\0')};
  world.receive(rank, message.body.data(), message.body.size());
  return message;
}

/// A rank without an errand asks again after this, and so tells of a signal that it has had.
constexpr double longest_wait_seconds = 0.2;

/// Connects the other ranks with the coordinator.
class Switchboard {
 public:
  Switchboard(const World& world, Coordinator& coordinator)
      : world_(world), coordinator_(coordinator), working_(world.size() - 1) {}

  /// Returns whether any rank was waiting.
  bool serve_waiting() {
    bool served = false;
    for (int rank = 0; working_ > 0 && (rank = world_.waiting_rank()) >= 0; served = true) {
      answer(rank, receive<Notice>(world_, rank));
    }
    const bool may_wait = since_roll_call_.seconds() < longest_wait_seconds;
    if (!may_wait) since_roll_call_ = {};
    for (const int rank : std::exchange(without_errand_, {})) served = answer(rank, {}, may_wait) || served;
    return served;
  }

  void serve_until_all_are_dismissed() {
    for (Backoff backoff; working_ > 0; backoff.pause()) {
      if (serve_waiting()) backoff = {};
    }
  }

 private:
  /// False if the rank is left to wait for an errand.
  bool answer(int rank, const Notice& notice, bool may_wait = true) {
    const Reply reply = coordinator_.answer(rank, notice);
    if (reply.head.waits && may_wait) {
      without_errand_.push_back(rank);
      return false;
    }
    send(world_, rank, reply);
    if (notice.head.kind >= Notice::Kind::idle && reply.head.task < 0) --working_;
    return true;
  }

  const World& world_;
  Coordinator& coordinator_;
  int working_;
  std::vector<int> without_errand_;
  Stopwatch since_roll_call_;
};

}  // namespace

Ending sweep(Tasks& tasks, const World& world, io::ResultStore* store, const StopRequest& stop,
             const SweepOptions& options) {
  if (world.rank() != 0) {
    const auto exchange = [&](const Notice& notice) {
      send(world, 0, notice);
      return receive<Reply>(world, 0);
    };
    work(tasks, exchange, stop, options.save_interval, nullptr);
    return {};
  }

  ErrandBoard board;
  ErrandBoard* const shared_board = tasks.has_errands() && world.size() > 1 ? &board : nullptr;
  Coordinator coordinator(*store, world.size(), stop, options.quiet, shared_board);
  Switchboard switchboard(world, coordinator);
  // An MPI without threads is served whenever rank 0's own task gets in touch.
  const bool threaded = world.size() > 1 && world.allows_threads();
  if (!threaded) board.serve = [&] { switchboard.serve_waiting(); };
  std::thread server;
  if (threaded) server = std::thread(&Switchboard::serve_until_all_are_dismissed, &switchboard);
  const auto exchange = [&](const Notice& notice) {
    if (!threaded) switchboard.serve_waiting();
    return coordinator.answer(0, notice);
  };
  work(tasks, exchange, stop, options.save_interval, shared_board);
  if (threaded) server.join();
  switchboard.serve_until_all_are_dismissed();
  return coordinator.finish();
}

}  // namespace morphorod::parallel
