#include "parallel/errand_board.hpp"

#include <algorithm>
#include <utility>

namespace morphorod::parallel {

int ErrandBoard::post(io::Record input, bool is_long) {
  const std::lock_guard guard(mutex_);
  const int rank = waiting_ranks_.empty() ? nobody : waiting_ranks_.extract(waiting_ranks_.begin()).value();
  entries_.emplace(posted_, Entry{std::move(input), is_long, rank});
  return posted_++;
}

void ErrandBoard::withdraw(int errand) {
  const std::lock_guard guard(mutex_);
  entries_.erase(errand);
}

bool ErrandBoard::holds(int errand) const {
  const std::lock_guard guard(mutex_);
  return entries_.contains(errand);
}

std::optional<ErrandBoard::Claim> ErrandBoard::claim(int errand) {
  const std::lock_guard guard(mutex_);
  Entry& entry = entries_.at(errand);
  if (entry.rank != nobody) return std::nullopt;
  entry.rank = 0;
  return Claim{errand, *std::exchange(entry.input, std::nullopt)};
}

std::optional<ErrandBoard::Claim> ErrandBoard::claim_any(int rank) {
  const std::lock_guard guard(mutex_);
  const auto urgency = [&](const auto& each) {
    const Entry& entry = each.second;
    if (entry.rank == nobody) return entry.is_long ? 2 : 1;
    return entry.rank == rank && entry.input ? 3 : 0;
  };
  const auto best = std::ranges::max_element(entries_, {}, urgency);
  if (best == entries_.end() || urgency(*best) == 0) {
    if (rank != 0) waiting_ranks_.insert(rank);
    return std::nullopt;
  }
  waiting_ranks_.erase(rank);
  best->second.rank = rank;
  return Claim{best->first, *std::exchange(best->second.input, std::nullopt)};
}

void ErrandBoard::deliver(int errand, Output output) {
  const std::lock_guard guard(mutex_);
  if (const auto entry = entries_.find(errand); entry != entries_.end())
    entry->second.outputs.push_back(std::move(output));
}

std::optional<ErrandBoard::Output> ErrandBoard::collect(int errand) {
  const std::lock_guard guard(mutex_);
  auto& outputs = entries_.at(errand).outputs;
  if (outputs.empty()) return std::nullopt;
  Output first = std::move(outputs.front());
  outputs.pop_front();
  return first;
}

}  // namespace morphorod::parallel
