// The calling thread of every rank but 0: it passes orders to the rank's workers, and news back.
#pragma once

#include <functional>

#include "cluster/communicator.hpp"
#include "cluster/crew.hpp"

namespace qap {

// Returns when the master has ended the run. A failure asks it to, and is thrown only then.
void relay(Crew& crew, const std::function<bool()>& stop, Communicator& communicator);

}  // namespace qap
