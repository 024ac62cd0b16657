#include "cluster/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace qap {
namespace {

// Of a host's memory, for the bounds of all its workers, and at most for those of a lone one.
constexpr double kBoundShare = 0.6;
constexpr double kLoneBoundShare = 0.8;
// Of the rest. The workers split the first two evenly. A checkpoint makes a second copy of the
// list.
constexpr double kStackShare = 0.125;
constexpr double kCacheShare = 0.125;
constexpr double kListShare = 0.2;
constexpr double kWarmStartShare = 0.35;

// For each worker, however much memory there is. More buys nothing: these hold a depth-first path
// of warm starts at size 30 twice over, and leave room for the bound within 500 MB.
constexpr std::size_t kMegabyte = 1 << 20;
constexpr std::size_t kMaxWarmStartBytes = 128 * kMegabyte;
constexpr std::size_t kMaxStackBytes = 48 * kMegabyte;
constexpr std::size_t kMaxCacheBytes = 48 * kMegabyte;
// A large root raises the first of those to this share of its bounds: about five warm starts.
constexpr double kWarmStartsOfRoot = 1.0 / 3;

std::size_t part(double share, std::size_t bytes) {
  return static_cast<std::size_t>(share * static_cast<double>(bytes));
}

}  // namespace

Layout::Share Layout::share_of(Allowance& allowance, std::size_t root_bytes) {
  const std::size_t threads = static_cast<std::size_t>(allowance.threads) * allowance.ranks;
  std::size_t bound_bytes = part(kBoundShare, allowance.bytes);
  std::size_t workers = threads;
  if (root_bytes > bound_bytes / threads && root_bytes <= part(kLoneBoundShare, allowance.bytes)) {
    bound_bytes = std::max(bound_bytes, root_bytes);
    workers = bound_bytes / root_bytes;
  }
  if (workers < threads) {
    allowance.notes.push_back(
        fmt::format("the bounds need {:.0f} MB at the root, so {} of a host's {} threads search, "
                    "and the others help those in their own process",
                    static_cast<double>(root_bytes) / kMegabyte, workers, threads));
  }

  Share share;
  share.workers =
      static_cast<int>((workers + allowance.ranks - 1 - allowance.rank) / allowance.ranks);
  share.helpers = allowance.threads - share.workers;
  share.spare_bytes = allowance.bytes - bound_bytes;
  const std::size_t spare_each = share.spare_bytes / workers;
  share.worker = {bound_bytes / workers, std::min(part(kStackShare, spare_each), kMaxStackBytes)};
  share.cache_bytes = share.workers * std::min(part(kCacheShare, spare_each), kMaxCacheBytes);
  return share;
}

Layout::Layout(const Limits& limits, std::size_t root_bytes, Communicator& communicator)
    : root_bytes_(root_bytes), first_workers_{0} {
  Writer writer;
  communicator.agree([&] {
    Allowance allowance = find_allowance(limits, communicator);
    writer(share_of(allowance, root_bytes));
    writer(allowance.notes.size());
    for (const std::string& note : allowance.notes) writer(note);
  });
  for (const Bytes& bytes : communicator.gather(writer.take())) {
    Reader reader(bytes);
    reader(shares_.emplace_back());
    first_workers_.push_back(first_workers_.back() + shares_.back().workers);
    for (auto notes = reader.read<std::size_t>(); notes > 0; --notes) reader(notes_.emplace_back());
  }
}

int Layout::rank_of(int worker) const {
  const auto next = std::upper_bound(first_workers_.begin(), first_workers_.end(), worker);
  return static_cast<int>(next - first_workers_.begin()) - 1;
}

MasterCapacity Layout::master() const {
  const std::size_t warm_start_bytes = part(kWarmStartShare, shares_[0].spare_bytes);
  const std::size_t useful =
      std::max(kMaxWarmStartBytes * workers(), part(kWarmStartsOfRoot, root_bytes_));
  return {.workers = workers(),
          .list_bytes = part(kListShare, shares_[0].spare_bytes),
          .warm_start_bytes = std::min(warm_start_bytes, useful),
          .bytes_with_unfinished = warm_start_bytes};
}

}  // namespace qap
