#include "cluster/exchange.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "cluster/resources.hpp"

namespace qap {
namespace {

// The master answers after this many, so that a flood of reports leaves no worker waiting.
constexpr std::size_t kMaxMessagesAtOnce = 64;
// The pause grows slowly while the ranks are silent: after a slow node, a late answer costs little.
constexpr double kFirstPollSeconds = 0.001;
constexpr double kPollGrowth = 1.05;

}  // namespace

Exchange::Exchange(const Layout& layout, Crew& crew, Communicator& communicator)
    : layout_(layout),
      crew_(crew),
      communicator_(communicator),
      cpu_seconds_(communicator.size()),
      cpu_seconds_at_start_(process_cpu_seconds()),
      ranks_running_(communicator.size() - 1) {
  for (int rank = 0; rank < communicator.size(); ++rank) {
    links_.push_back(Link::at_master(layout.cache_bytes(rank)));
  }
}

void Exchange::send(Orders orders) {
  std::map<int, Orders> by_rank;
  for (int rank = 0; orders.incumbent_cost < kInfinity && rank < communicator_.size(); ++rank) {
    by_rank[rank].incumbent_cost = orders.incumbent_cost;
  }
  for (Lease& lease : orders.leases) {
    by_rank[layout_.rank_of(lease.worker)].leases.push_back(std::move(lease));
  }
  for (const Recall& recall : orders.recalls) {
    by_rank[layout_.rank_of(recall.worker)].recalls.push_back(recall);
  }
  // Rank 0 comes last: its worker, once awake, may take the core from this thread.
  for (auto part = by_rank.rbegin(); part != by_rank.rend(); ++part) {
    auto& [rank, own] = *part;
    if (rank == 0) {
      crew_.obey(std::move(own));
    } else {
      communicator_.send(rank, links_[rank].encode(own));
    }
  }
}

std::vector<News> Exchange::receive(double seconds) {
  std::vector<News> all;
  while (all.size() < kMaxMessagesAtOnce) {
    const std::optional<Communicator::Message> message = communicator_.receive();
    if (!message) break;
    const News& news = all.emplace_back(links_[message->source].decode_news(message->bytes));
    cpu_seconds_[message->source] = news.cpu_seconds;
    if (news.last) --ranks_running_;
  }
  if (communicator_.size() > 1) {
    pause_ =
        std::clamp(all.empty() ? kPollGrowth * pause_ : 0, kFirstPollSeconds, kLongestPollSeconds);
    seconds = std::min(seconds, communicator_.in_transit() ? kTransitPollSeconds : pause_);
  }
  News own = crew_.collect(all.empty() ? seconds : 0);
  if (!own.empty()) all.push_back(std::move(own));
  return all;
}

void Exchange::close() {
  if (std::exchange(closed_, true)) return;
  crew_.cancel();
  for (int rank = 1; rank < communicator_.size(); ++rank) communicator_.send(rank, {});
}

std::vector<News> Exchange::receive_rest() {
  crew_.finish();
  while (true) {
    std::vector<News> all = receive(ranks_running_ > 0 ? kFirstPollSeconds : 0);
    if (!all.empty() || ranks_running_ == 0) return all;
  }
}

double Exchange::cpu_seconds() const {
  return std::accumulate(cpu_seconds_.begin(), cpu_seconds_.end(),
                         process_cpu_seconds() - cpu_seconds_at_start_);
}

}  // namespace qap
