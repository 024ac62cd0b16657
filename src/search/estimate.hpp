// Predicts the time of a proof from random dives into its tree.
#pragma once

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"
#include "qap/estimate.hpp"
#include "search/limits.hpp"

namespace qap {

struct Prediction : Estimate {
  bool hurried = false;  // some bound was cut short to fit the time limit, which changes the tree
};

// Runs on the calling thread, and stops once it knows enough. Of the limits it heeds the time, or
// takes two minutes, and the memory, or takes 1 GB. Of `control` it uses only cancelled(),
// patience() and offer(). `incumbent` is the cost of a known solution, in the Instance's sense.
Prediction estimate_proof(const Instance& instance, const Settings& settings, const Limits& limits,
                          Control& control, double incumbent = kInfinity);

}  // namespace qap
