// The solver, on threads of this process. It prints nothing, installs no signal handler and does
// not start MPI.
#pragma once

#include "qap/options.hpp"
#include "qap/problem.hpp"
#include "qap/result.hpp"

namespace qap {

// Throws InputError for a bad problem, option or checkpoint, and std::runtime_error for a failure
// while running.
Result solve(const Problem& problem, const Options& options = {});

// Continues the search saved in `options.checkpoint`, which holds the problem too.
Result resume(const Options& options);

}  // namespace qap
