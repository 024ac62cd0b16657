// The state of the splitting iteration.
#pragma once

#include "bounds/dnn/cuts.hpp"

namespace qap::dnn {

// Matrices hold their lower triangles.
struct Iterate {
  void clear(int order);

  FloatMatrix primal;  // Y, the relaxed y y^T
  FloatMatrix dual;    // M; at the solution L - offset - M is semidefinite on the equalities
  double offset = 0;   // in units of L; stands for M[one][one], which is 0
  double penalty = 0;  // in units of L
  double bound = 0;    // the last one proved, here or at the ancestor
  CutPool cuts;
};

// Starts from the barycentre of all permutations.
void start_cold(const LiftedCost& cost, const Regions& regions, Iterate& iterate);

}  // namespace qap::dnn
