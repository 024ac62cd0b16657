// Where a run's workers are, and how its memory is shared out.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cluster/communicator.hpp"
#include "cluster/resources.hpp"
#include "search/master.hpp"
#include "search/worker.hpp"

namespace qap {

class Layout {
 public:
  // Collective. `root_bytes` is what one worker's bounds need at the root. If a host has that for
  // some of its threads but not for all, only those are workers, and the rest help them.
  Layout(const Limits& limits, std::size_t root_bytes, Communicator& communicator);

  int workers() const { return first_workers_.back(); }
  int first_worker(int rank) const { return first_workers_[rank]; }
  int workers_on(int rank) const { return shares_[rank].workers; }
  int helpers_on(int rank) const { return shares_[rank].helpers; }
  int rank_of(int worker) const;

  WorkerMemory worker_memory(int rank) const { return shares_[rank].worker; }
  // For the warm starts that a rank keeps, so that they need not be sent again.
  std::size_t cache_bytes(int rank) const { return shares_[rank].cache_bytes; }
  MasterCapacity master() const;

  // What the user should know, from all ranks.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  struct Share {
    int workers = 0;
    int helpers = 0;
    WorkerMemory worker;
    std::size_t cache_bytes = 0;
    std::size_t spare_bytes = 0;  // of its host, beside the bounds
  };

  static Share share_of(Allowance& allowance, std::size_t root_bytes);

  std::size_t root_bytes_;
  std::vector<Share> shares_;       // by rank
  std::vector<int> first_workers_;  // by rank, and the total last
  std::vector<std::string> notes_;
};

}  // namespace qap
