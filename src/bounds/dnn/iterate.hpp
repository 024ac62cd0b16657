// The state of the splitting iteration, and its two kinds of start.
#pragma once

#include <memory>

#include "bounds/bound.hpp"
#include "bounds/dnn/cuts.hpp"

namespace qap::dnn {

// Matrices hold their lower triangles.
struct Iterate {
  FloatMatrix primal;  // Y, the relaxed y y^T
  FloatMatrix dual;    // M; at the solution L - offset - M is semidefinite on the equalities
  double offset = 0;   // in units of L; stands for M[one][one], which is 0
  double penalty = 0;  // in units of L
  double bound = 0;  // the last one proved, here or at the ancestor
  CutPool cuts;
};

// Starts from the barycentre of all permutations.
void start_cold(const LiftedCost& cost, const Regions& regions, Iterate& iterate);

// `exchanged` records that the subproblem has facilities and locations the other way round.
std::shared_ptr<WarmStart> save(const Subproblem& subproblem, bool exchanged,
                                const LiftedCost& cost, const Iterate& iterate);
bool was_exchanged(const WarmStart& warm_start);

// Conditions an ancestor's iterate on the pairs assigned since. Returns false if it is no
// ancestor's.
bool start_warm(const WarmStart& warm_start, const Subproblem& subproblem, const LiftedCost& cost,
                Iterate& iterate);

}  // namespace qap::dnn
