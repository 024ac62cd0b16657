// The one call that runs a search, over threads and ranks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>

#include "cluster/communicator.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"
#include "search/snapshot.hpp"

namespace qap {

// Of this run alone. Time, nodes and gap are read on rank 0; the rest on each rank.
struct RunLimits {
  double seconds = kInfinity;  // from the call
  std::int64_t nodes = std::numeric_limits<std::int64_t>::max();
  double gap = 0;          // stop at incumbent - lower bound <= gap * |incumbent|; not in percent
  std::size_t memory = 0;  // bytes for all ranks of a host together; 0: see cluster/resources.hpp
  int threads = 0;         // workers on this rank; 0: one under MPI, else one for each usable core
  std::function<bool()> stop;  // polled by the calling thread; true on any rank stops all
  // How long a stopped run waits for a worker in a step that cannot be cancelled. The master holds
  // its nodes, so the result is whole without it. Its thread runs on, and the process then exits
  // without calling earlier exit handlers: that suits a program, not a library.
  double grace_seconds = kInfinity;
};

// Each may be empty. They are called on rank 0 alone, by the calling thread, while the workers go
// on. If one throws, the run ends on every rank.
struct RunHooks {
  // Called at this interval, soon after a new incumbent, and at the end.
  std::function<void(const SearchProgress&)> progress;
  double progress_seconds = 1;
  // Called at this interval; at once on RunLimits::stop; and last with the snapshot that is
  // returned, before any rank leaves.
  std::function<void(const Snapshot&)> checkpoint;
  double checkpoint_seconds = kInfinity;
  // Something that the user should know, such as a bound that does not fit. No text comes twice.
  std::function<void(const std::string&)> note;
};

enum class StopReason { finished, time_limit, node_limit, gap_limit, requested };

struct RunResult {
  // The same on every rank, except that only rank 0 gets `open`, `history` and the workers' busy
  // seconds. Its incumbent is always found.
  Snapshot snapshot;
  SearchProgress progress;  // the final figures, such as the lower bound, on every rank
  StopReason reason = StopReason::finished;
};

// Collective. Every rank passes the same instance and settings; `start` is read on rank 0 alone.
// It is Snapshot::fresh() or an earlier result, and the caller may put a better incumbent in it.
// A failure on any rank is thrown on all.
RunResult run_search(const Instance& instance, const Settings& settings, Snapshot start,
                     const RunLimits& limits, const RunHooks& hooks, Communicator& communicator);

}  // namespace qap
