// How much work goes into a lease. All of this bears on speed alone.
#pragma once

#include <cstddef>
#include <vector>

#include "search/messages.hpp"

namespace qap {

class Pacing {
 public:
  explicit Pacing(int workers);

  // Whether a list of this size may leave a worker without work.
  bool scarce(std::size_t listed) const;
  // Whether there is enough to give workers their next lease in advance.
  bool plentiful(std::size_t listed) const;
  // Whether the workers' warm starts could swamp the master, if all passed through it.
  bool traffic_matters() const;

  // Whether sending a warm start costs the other workers more waiting than it saves this one.
  static bool cold_start_is_cheaper(int busy_workers);

  Work slice(std::size_t listed, int busy_workers) const;
  std::size_t batch_size(int worker, std::size_t listed) const;
  // Adapts the worker's batches, so that its leases are worth their messages.
  void learn(int worker, std::size_t batch_size, const Report& report);

  // See Control::haste(). It is above 1 in ramp-up, while workers far outnumber the open nodes.
  double haste(std::size_t open_nodes, double share_done) const;

 private:
  std::size_t workers_;
  std::vector<std::size_t> batch_sizes_;  // by worker
};

}  // namespace qap
