// The heuristic search that comes before the proof.
#pragma once

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"

namespace qap {

// Runs `settings.heuristic.method` in growing rounds, while the proof looks far costlier than the
// effort so far, and offers what it finds to `control`, whose cutoff must reflect an offer at once.
// It offers at least one solution even when cancelled, and none if `settings.use_heuristic` is off.
// `workers` is how many run it at the same time, each with its own `settings.seed`.
// Returns a quick lower bound on the whole instance, for the root node: a run that is stopped
// during the opening still has a bound to report.
double run_opening(const Instance& instance, const Settings& settings, Control& control,
                   int workers = 1);

}  // namespace qap
