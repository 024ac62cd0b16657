// What the master and the workers say to each other. Messages may be delayed or reordered.
#pragma once

#include <cstdint>
#include <vector>

#include "node/node.hpp"
#include "node/statistics.hpp"
#include "search/limits.hpp"
#include "search/snapshot.hpp"

namespace qap {

// The slice while other workers lack work: long enough to grow a stack of cheap nodes to share.
inline constexpr Work kShortSlice = 0.001;

struct LeaseTerms {
  Work slice = kInfinity;  // a node that has been begun is finished all the same
  std::int64_t max_nodes = kNoNodeLimit;
  double haste = 1;        // see Control::haste()
  double gap_percent = 0;  // nodes whose bound meets it are sent back
  // The opening is the heuristic search before the proof. It ends early at the end of a slice.
  int openers = 0;              // if positive, run the opening, as one of this many workers
  bool may_keep = false;        // see KeptStacks
  std::uint64_t continues = 0;  // the lease whose kept nodes these are, if any
};

struct Lease {
  std::uint64_t id = 0;  // rises with each lease
  int worker = 0;
  LeaseTerms terms;
  std::vector<Node> nodes;  // the last comes first
};

// Shortens the slices of a worker's leases, up to this one.
struct Recall {
  std::uint64_t lease = 0;
  int worker = 0;
};

struct Orders {
  double incumbent_cost = kInfinity;  // for all workers; finite only when it is news
  std::vector<Lease> leases;
  std::vector<Recall> recalls;
};

// The result of a lease. While a slow bound runs, interim reports tell how far it has got.
struct Report {
  std::uint64_t lease = 0;
  bool interim = false;
  // With the incumbent, these cover all that the lease's nodes did. The most promising is last.
  // Most interim reports leave them out, and the statistics too.
  std::vector<Node> open;
  bool interrupted = false;  // the last has the warm start of an unfinished bound
  std::size_t kept = 0;      // the worker asks to be leased the last so many again
  // The best that the worker's process has found. A prune that rests on it must never reach a
  // checkpoint before it does.
  Solution incumbent;
  Statistics statistics;
  double busy_seconds = 0;
  // Holds for all of the lease that can beat the incumbent; the opening covers the whole instance.
  double bound = -kInfinity;
  int iterations = 0;  // of a slow bound in progress
  bool opening_complete = false;
};

}  // namespace qap
