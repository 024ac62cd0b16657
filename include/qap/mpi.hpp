// The solver, on the ranks of the caller's MPI communicator.
#pragma once

#include <mpi.h>

#include "qap/solve.hpp"

namespace qap {

// Every rank of the communicator calls these, on the thread that may call MPI; initialise MPI with
// MPI_THREAD_FUNNELED or above. Only rank 0's problem and options count, apart from `threads`,
// `memory_limit` and `cancelled`. Every rank returns the same result or throws the same error.
Result solve(MPI_Comm communicator, const Problem& problem, const Options& options = {});
Result resume(MPI_Comm communicator, const Options& options);

}  // namespace qap
