// Copies a problem from rank 0 to the other ranks. Every rank calls it.
#pragma once

#include "cluster/broadcast_fields.hpp"
#include "qap/problem.hpp"

namespace qap {

void broadcast(Problem& problem, Communicator& communicator);

}  // namespace qap
