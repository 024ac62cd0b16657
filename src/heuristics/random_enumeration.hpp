// Algorithm 5 of the dissertation: a random walk by swaps, keeping the best permutation met.
#pragma once

#include "heuristics/method.hpp"
#include "heuristics/random.hpp"

namespace qap {

// The change in cost that a swap would make, in O(n) time.
double swap_change(const CostModel& model, const Permutation& permutation, Swap swap);

// An iteration is one sample.
class RandomEnumeration : public Method {
 public:
  RandomEnumeration(const CostModel& model, std::uint64_t seed, Permutation start);
  bool move(const Control& control) override;

 private:
  const CostModel& model_;
  Random random_;
  Permutation current_;
  double cost_ = 0;
};

}  // namespace qap
