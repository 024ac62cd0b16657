// Instances and controls that the heuristics' tests share.
#pragma once

#include <vector>

#include "heuristics/random.hpp"
#include "support/instances.hpp"

namespace qap::test {

// Symmetric, with entries from 0 to `largest`.
inline Problem uniform_problem(int size, int largest, std::uint64_t seed = 1) {
  Random random(seed);
  Problem problem;
  problem.flow = problem.distance = Matrix(size, size);
  for (Matrix* matrix : {&problem.flow, &problem.distance}) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < i; ++j) (*matrix)(i, j) = (*matrix)(j, i) = random.below(largest + 1);
    }
  }
  return problem;
}

inline Permutation swapped(Permutation permutation, Swap swap) {
  std::swap(permutation[swap.first], permutation[swap.second]);
  return permutation;
}

inline std::vector<Swap> all_swaps(int size) {
  std::vector<Swap> swaps;
  for (int r = 0; r < size; ++r) {
    for (int s = 0; s < r; ++s) swaps.push_back({r, s});
  }
  return swaps;
}

// Whether no swap lowers `value` by more than `slack`.
template <typename Value>
bool is_local_minimum(const Permutation& x, Value value, double slack = 0) {
  for (const Swap swap : all_swaps(static_cast<int>(x.size()))) {
    if (value(swapped(x, swap)) < value(x) - slack) return false;
  }
  return true;
}

// Keeps what it is offered, and cancels from a given poll on.
class Recorder : public Control {
 public:
  explicit Recorder(std::int64_t polls_allowed = -1) : polls_allowed_(polls_allowed) {}
  bool cancelled() const override { return polls++ >= polls_allowed_ && polls_allowed_ >= 0; }
  void offer(std::span<const int> permutation) override {
    offers.emplace_back(permutation.begin(), permutation.end());
  }

  mutable std::int64_t polls = 0;
  std::vector<Permutation> offers;

 private:
  std::int64_t polls_allowed_;
};

}  // namespace qap::test
