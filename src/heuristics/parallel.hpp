// Independent runs of one heuristic on several threads.
#pragma once

#include <cstdint>

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"

namespace qap {

struct HeuristicJob {
  HeuristicSettings settings;  // the iteration limit holds for each thread
  std::uint64_t seed = 1;
  int threads = 1;
  int rank = 0;       // jobs that differ in this alone search independently
  Permutation start;  // or empty
  double target = -kInfinity;
};

struct HeuristicResult {
  Permutation permutation;
  double cost = kInfinity;
  std::int64_t iterations = 0;  // over all threads
};

// Runs until `control` cancels, one thread reaches the target or all reach the iteration limit.
// `control` is called from every thread, but never from two at once, and is offered only
// permutations that beat all before them. The caller's thread is one of the threads.
HeuristicResult run_heuristic(const CostModel& model, const HeuristicJob& job, Control& control);

}  // namespace qap
