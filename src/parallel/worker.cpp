#include "parallel/worker.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

#include "io/encoding.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::parallel {
namespace {

/// How often a task in progress tells the coordinator so, and learns whether the run is to stop.
constexpr double notice_interval_seconds = 0.2;

/// Not a std::exception, so that a task's own error handling lets it pass.
struct Stopped {};

class Context : public TaskContext {
 public:
  Context(const std::string& saved, const Exchange& exchange, const StopRequest& stop, double save_interval,
          ErrandBoard* board)
      : exchange_(exchange), stop_(stop), save_interval_(save_interval), board_(board) {
    if (!saved.empty()) saved_ = io::decode(saved);
  }

  const std::optional<io::Record>& saved() const override { return saved_; }

  bool save_due() override { return must_stop() || since_save_.seconds() >= save_interval_; }

  void save(const io::Record& work) override {
    tell(Notice::Kind::saved, io::encode(work));
    since_save_ = {};
    stop_if_asked();
  }

  void stop_if_asked() override {
    if (must_stop()) throw Stopped();
  }

  void progress(double fraction, const std::string& activity) override {
    if (!std::isnan(fraction)) fraction_ = std::clamp(fraction, 0.0, 1.0);
    activity_ = activity;
    keep_in_touch();
  }

  ErrandBoard* board() override { return board_; }

  void run(const Errand& errand) {
    while (const auto output = errand()) {
      tell(Notice::Kind::output, io::encode(*output));
      stop_if_asked();
    }
  }

 private:
  void tell(Notice::Kind kind, std::string body) {
    told_to_stop_ = exchange_({{kind, stop_.is_made(), fraction_}, std::move(body)}).head.stop;
    since_notice_ = {};
  }

  void keep_in_touch() {
    if (since_notice_.seconds() >= notice_interval_seconds) tell(Notice::Kind::progress, activity_);
  }

  bool must_stop() {
    keep_in_touch();
    return told_to_stop_ || stop_.is_made();
  }

  const Exchange& exchange_;
  const StopRequest& stop_;
  double save_interval_;
  ErrandBoard* board_;
  std::optional<io::Record> saved_;
  Stopwatch since_save_;
  Stopwatch since_notice_;
  double fraction_ = 0;
  std::string activity_;
  bool told_to_stop_ = false;
};

Notice failure_notice(Notice::Kind kind, const Tasks& tasks, std::size_t task, std::string reason) {
  io::Record failure;
  failure.attributes = tasks.describe(task);
  failure.attributes.emplace(failure.attributes.begin(), "task", static_cast<std::int64_t>(task));
  failure.attributes.emplace_back("reason", std::move(reason));
  return {{kind}, io::encode(failure)};
}

}  // namespace

void work(Tasks& tasks, const Exchange& exchange, const StopRequest& stop, double save_interval,
          ErrandBoard* board) {
  for (Notice notice;;) {
    notice.head.stop = stop.is_made();
    Reply reply = exchange(std::exchange(notice, {}));
    if (reply.head.task < 0) return;
    if (reply.head.waits) continue;
    const auto task = static_cast<std::size_t>(reply.head.task);
    try {
      Context context(reply.head.is_errand ? "" : std::exchange(reply.body, {}), exchange, stop,
                      save_interval, board);
      if (reply.head.is_errand) {
        context.run(tasks.errand(io::decode(reply.body), [&] { context.stop_if_asked(); }));
      } else {
        notice = {{Notice::Kind::done}, io::encode(tasks.run(task, context))};
      }
    } catch (const Stopped&) {
      notice = {};
    } catch (const InputError& error) {
      notice = failure_notice(Notice::Kind::rejected, tasks, task, error.what());
    } catch (const std::bad_alloc&) {
      notice = failure_notice(Notice::Kind::failed, tasks, task, "out of memory");
    } catch (const std::exception& error) {
      notice = failure_notice(Notice::Kind::failed, tasks, task, error.what());
    }
  }
}

}  // namespace morphorod::parallel
