// Drives the real master with simulated workers and a simulated network.
#pragma once

#include "benchmarks/simulation/recorded_tree.hpp"

namespace qap::simulation {

struct Outcome {
  double wall_seconds = 0;
  double worker_seconds = 0;  // busy, over all workers; above the tree's work if nodes start cold
  double master_seconds = 0;  // busy
};

// Throws if the search does not visit each node exactly once.
Outcome simulate(const RecordedTree& tree, int workers);

}  // namespace qap::simulation
