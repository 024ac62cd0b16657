// The permutations that the memetic search breeds from.
#pragma once

#include <span>
#include <vector>

#include "heuristics/random.hpp"
#include "model/instance.hpp"

namespace qap {

class Population {
 public:
  Population(const CostModel& model, std::uint64_t seed) : model_(model), random_(seed) {}

  void clear(int capacity);
  bool full() const { return members_.size() >= capacity_; }
  // Returns whether the permutation was taken in.
  bool add(const Permutation& permutation, double cost);
  // A child of two members. The population must be full.
  Permutation breed();
  double best_cost() const;

 private:
  struct Member {
    Permutation permutation;
    double cost = 0;
  };

  const CostModel& model_;
  Random random_;
  int capacity_ = 0;
  std::vector<Member> members_;
};

}  // namespace qap
