// An iterate packed for a node's descendants.
#pragma once

#include <memory>

#include "bounds/bound.hpp"
#include "bounds/dnn/iterate.hpp"

namespace qap::dnn {

// `exchanged` records that the subproblem has facilities and locations the other way round.
std::shared_ptr<WarmStart> save(const Subproblem& subproblem, bool exchanged,
                                const LiftedCost& cost, const Iterate& iterate);
bool was_exchanged(const WarmStart& warm_start);

// Conditions an ancestor's iterate on the pairs assigned since. Returns false if it is no
// ancestor's.
bool start_warm(const WarmStart& warm_start, const Subproblem& subproblem, const LiftedCost& cost,
                Iterate& iterate);

}  // namespace qap::dnn
