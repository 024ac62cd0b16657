// Predicts the time of a proof from random dives into its tree.
#pragma once

#include <cstddef>
#include <cstdint>

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"

namespace qap {

struct EstimateLimits {
  double seconds = kInfinity;  // of wall time, or two minutes; it stops once it knows enough
  std::size_t memory_bytes = std::size_t{1} << 30;
  double incumbent = kInfinity;  // the cost of a known solution, in the Instance's sense
};

struct Estimate {
  double cpu_seconds = 0;  // all of these are finite
  double cpu_seconds_low = 0;
  double cpu_seconds_high = 0;
  double nodes = 0;
  std::int64_t dives = 0;        // finished ones; with none, the figures are only a rough guess
  bool exact = false;            // the dives covered the whole tree
  double incumbent = kInfinity;  // that the prediction assumes, in the Instance's sense
};

// Runs on the calling thread. Of `control` it uses only cancelled() and offer().
Estimate estimate_proof(const Instance& instance, const Settings& settings,
                        const EstimateLimits& limits, Control& control);

}  // namespace qap
