#include "search/pacing.hpp"

#include <algorithm>
#include <cmath>

namespace qap {
namespace {

// Keeps the progress display fresh, and is about the most work that a kill can lose in a lease.
constexpr double kSliceSeconds = 0.25;
// A lease should outlast a round trip between sleeping ranks, so that the next one is there.
constexpr double kLeastLeaseSeconds = 0.01;
// Both grow with the workers, to keep the master's load below these rates. A full slice returns a
// stack of nodes, and costs the master far more than a lease that ends early.
constexpr double kSlicesPerSecond = 200;
constexpr double kLeasesPerSecond = 2000;
constexpr std::size_t kMaxBatchSize = 256;
// A worker makes and needs a few MB of warm starts a second, and the master moves about 1 GB.
constexpr std::size_t kManyWorkers = 16;

// A hurried node makes a larger tree. That pays only if idle workers can take all its children at
// once, and only for a slow node: a fast one may still close by itself.
constexpr std::size_t kRampUpWorkersPerNode = 16;
constexpr double kRampUpPatienceSeconds = 2;
// Beyond this, few open nodes mean that the search is ending.
constexpr double kRampUpShare = 0.5;

}  // namespace

Pacing::Pacing(int workers, double run_seconds)
    : workers_(workers), run_seconds_(run_seconds), batch_sizes_(workers, 1) {}

bool Pacing::scarce(std::size_t listed) const { return workers_ > 1 && listed < workers_; }

bool Pacing::plentiful(std::size_t listed) const { return workers_ > 1 && listed > 2 * workers_; }

bool Pacing::traffic_matters() const { return workers_ >= kManyWorkers; }

double Pacing::slice_seconds(std::size_t listed) const {
  return scarce(listed) ? kShortSliceSeconds : std::max(kSliceSeconds, workers_ / kSlicesPerSecond);
}

std::size_t Pacing::batch_size(int worker, std::size_t listed) const {
  return std::clamp<std::size_t>(listed / (2 * workers_), 1, batch_sizes_[worker]);
}

void Pacing::learn(const Lease& lease, const Report& report) {
  const double least_seconds = std::max(kLeastLeaseSeconds, workers_ / kLeasesPerSecond);
  std::size_t& size = batch_sizes_[lease.worker];
  if (report.open.empty() && report.busy_seconds < least_seconds) {
    size = std::min(2 * lease.nodes.size(), kMaxBatchSize);
  } else if (report.busy_seconds > 2 * least_seconds) {
    size = std::max<std::size_t>(size / 2, 1);
  }
}

double Pacing::ramp_up_patience(std::size_t open_nodes, double share_done) const {
  const bool ramping_up = open_nodes * kRampUpWorkersPerNode <= workers_;
  return ramping_up && share_done < kRampUpShare ? kRampUpPatienceSeconds : kInfinity;
}

// Half a run at first, and half as much after each further interruption.
double Pacing::stubborn_patience(int interruptions) const {
  return std::ldexp(run_seconds_, kStubbornInterruptions - 1 - interruptions);
}

}  // namespace qap
