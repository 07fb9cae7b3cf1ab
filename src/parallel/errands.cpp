#include "parallel/errands.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "io/encoding.hpp"
#include "morphorod/errors.hpp"

namespace morphorod::parallel {
namespace {

/// Short beside the quickest errand on a grid.
constexpr std::chrono::microseconds idle_pause{200};

}  // namespace

Errands::Errands(const Tasks& tasks, TaskContext& context, Poll poll)
    : tasks_(tasks),
      board_(context.board() != nullptr ? *context.board() : own_board_),
      poll_(std::move(poll)) {}

Errands::~Errands() {
  for (const auto& each : posted_) board_.withdraw(each.first);
}

int Errands::post(io::Record input, bool is_long) {
  const int errand = board_.post(std::move(input), is_long);
  posted_.try_emplace(errand);
  return errand;
}

void Errands::withdraw(int errand) {
  board_.withdraw(errand);
  posted_.erase(errand);
}

void Errands::collect(int errand) {
  using Kind = ErrandBoard::Output::Kind;
  if (board_.serve) board_.serve();
  Posted& posted = posted_.at(errand);
  while (const auto output = board_.collect(errand)) {
    if (output->kind == Kind::record) posted.outputs.push_back(io::decode(output->body));
    if (output->kind == Kind::failure)
      posted.failure = std::make_exception_ptr(std::runtime_error(output->body));
    if (output->kind == Kind::rejection) posted.failure = std::make_exception_ptr(InputError(output->body));
  }
}

std::optional<io::Record> Errands::take(int errand) {
  collect(errand);
  auto& outputs = posted_.at(errand).outputs;
  if (outputs.empty()) return std::nullopt;
  io::Record first = std::move(outputs.front());
  outputs.pop_front();
  return first;
}

void Errands::run(int errand) {
  Posted& posted = posted_.at(errand);
  try {
    if (auto output = posted.running()) return posted.outputs.push_back(std::move(*output));
  } catch (const std::exception&) {
    posted.failure = std::current_exception();
  }
  posted.running = {};
}

void Errands::begin(const ErrandBoard::Claim& claim) {
  posted_.at(claim.errand).running = tasks_.errand(claim.input, poll_);
  run(claim.errand);
}

void Errands::work_towards(int errand) {
  const Posted& wanted = posted_.at(errand);
  if (!wanted.outputs.empty()) return;
  if (wanted.failure) std::rethrow_exception(wanted.failure);
  if (wanted.running) return run(errand);
  if (const auto claim = board_.claim(errand)) return begin(*claim);
  const auto other =
      std::ranges::find_if(posted_, [](const auto& each) { return bool(each.second.running); });
  if (other != posted_.end()) return run(other->first);
  if (const auto claim = board_.claim_any(0)) return begin(*claim);
  poll_();
  std::this_thread::sleep_for(idle_pause);
}

}  // namespace morphorod::parallel
