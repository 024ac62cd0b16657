#include "search/pacing.hpp"

#include <algorithm>

namespace qap {
namespace {

// Keeps the progress display fresh, and is about the most work that a kill can lose in a lease.
constexpr Work kSlice = 0.25;
// A lease should outlast a round trip between sleeping ranks, so that the next one is there.
constexpr Work kLeastLease = 0.01;
// Both grow with the workers, to keep the master's load below these rates. A full slice returns a
// stack of nodes, and costs the master far more than a lease that ends early.
constexpr double kSlicesPerSecond = 200;
constexpr double kLeasesPerSecond = 2000;
constexpr std::size_t kMaxBatchSize = 256;
// A worker makes and needs a few MB of warm starts a second, and the master moves about 1 GB.
constexpr std::size_t kManyWorkers = 16;
// A cold start takes about this many times as long as the master takes to send the warm one.
constexpr int kColdStartWorkers = 500;
// Many workers do not all run dry at once, so they need less than a node each in reserve.
constexpr std::size_t kWorkersPerReserveNode = 8;
// The master keeps up with this many workers on the shortest slices.
constexpr int kShortSliceWorkers = 64;

// Up to this many workers for each open node are not counted as waiting: threads join its bound,
// and a node that branches early makes a larger tree.
constexpr double kWorkersPerNode = 4;
// Beyond this, few open nodes mean that the search is ending.
constexpr double kRampUpShare = 0.5;

}  // namespace

Pacing::Pacing(int workers) : workers_(workers), batch_sizes_(workers, 1) {}

bool Pacing::scarce(std::size_t listed) const {
  const std::size_t reserve =
      std::max(std::min(workers_, kManyWorkers), workers_ / kWorkersPerReserveNode);
  return workers_ > 1 && listed < reserve;
}

bool Pacing::plentiful(std::size_t listed) const { return workers_ > 1 && listed > 2 * workers_; }

bool Pacing::traffic_matters() const { return workers_ >= kManyWorkers; }

bool Pacing::cold_start_is_cheaper(int busy_workers) { return busy_workers > kColdStartWorkers; }

Work Pacing::slice(std::size_t listed, int busy_workers) const {
  if (!scarce(listed)) return std::max(kSlice, workers_ / kSlicesPerSecond);
  return std::max(kShortSlice, (busy_workers - kShortSliceWorkers) / kSlicesPerSecond);
}

std::size_t Pacing::batch_size(int worker, std::size_t listed) const {
  return std::clamp<std::size_t>(listed / (2 * workers_), 1, batch_sizes_[worker]);
}

void Pacing::learn(int worker, std::size_t batch_size, const Report& report) {
  const Work least = std::max(kLeastLease, workers_ / kLeasesPerSecond);
  std::size_t& size = batch_sizes_[worker];
  if (report.open.empty() && report.statistics.work < least) {
    size = std::min(2 * batch_size, kMaxBatchSize);
  } else if (report.statistics.work > 2 * least) {
    size = std::max<std::size_t>(size / 2, 1);
  }
}

double Pacing::haste(std::size_t open_nodes, double share_done) const {
  if (share_done >= kRampUpShare) return 1;
  return std::max(1.0, workers_ / (kWorkersPerNode * std::max<std::size_t>(open_nodes, 1)));
}

}  // namespace qap
