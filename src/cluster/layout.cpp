#include "cluster/layout.hpp"

#include <algorithm>

#include "cluster/resources.hpp"

namespace qap {
namespace {

// Shares of a rank's memory, which its workers split evenly.
constexpr double kBoundShare = 0.6;
constexpr double kStackShare = 0.05;
constexpr double kCacheShare = 0.05;
// Shares of the master's host. A checkpoint makes a second copy of the list.
constexpr double kListShare = 0.08;
constexpr double kWarmStartShare = 0.14;

// For each worker, however much memory there is. More buys nothing: these hold a depth-first path
// of warm starts at size 30 twice over, and leave room for the bound within 500 MB.
constexpr std::size_t kMegabyte = 1 << 20;
constexpr std::size_t kMaxWarmStartBytes = 128 * kMegabyte;
constexpr std::size_t kMaxStackBytes = 48 * kMegabyte;
constexpr std::size_t kMaxCacheBytes = 48 * kMegabyte;

std::size_t part(double share, std::size_t bytes) {
  return static_cast<std::size_t>(share * static_cast<double>(bytes));
}

}  // namespace

Layout::Layout(int threads, std::size_t host_memory, Communicator& communicator)
    : first_workers_{0} {
  Writer writer;
  writer(worker_threads(threads, communicator.uses_mpi()), communicator.ranks_on_host(),
         host_memory > 0 ? host_memory : usable_memory());
  for (const Bytes& bytes : communicator.gather(writer.take())) {
    int workers = 0;
    int ranks_on_host = 0;
    std::size_t host_bytes = 0;
    Reader reader(bytes);
    reader(workers, ranks_on_host, host_bytes);
    if (rank_bytes_.empty()) master_host_bytes_ = host_bytes;
    first_workers_.push_back(first_workers_.back() + workers);
    rank_bytes_.push_back(host_bytes / ranks_on_host);
  }
}

int Layout::rank_of(int worker) const {
  const auto next = std::upper_bound(first_workers_.begin(), first_workers_.end(), worker);
  return static_cast<int>(next - first_workers_.begin()) - 1;
}

WorkerMemory Layout::worker_memory(int rank) const {
  const std::size_t bytes = rank_bytes_[rank] / workers_on(rank);
  return {part(kBoundShare, bytes), std::min(part(kStackShare, bytes), kMaxStackBytes)};
}

std::size_t Layout::cache_bytes(int rank) const {
  return std::min(part(kCacheShare, rank_bytes_[rank]), kMaxCacheBytes * workers_on(rank));
}

std::size_t Layout::list_bytes() const { return part(kListShare, master_host_bytes_); }

std::size_t Layout::warm_start_bytes() const {
  return std::min(part(kWarmStartShare, master_host_bytes_), kMaxWarmStartBytes * workers());
}

}  // namespace qap
