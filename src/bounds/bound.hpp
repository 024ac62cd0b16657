// The one interface of all lower bounds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "model/control.hpp"
#include "model/subproblem.hpp"

namespace qap {

// A parent's solver state, from which its children start. It is a cache: a lost, stale or
// mismatched one costs time, never correctness. Only the bound that wrote it reads it.
struct WarmStart {
  std::vector<float> values;
  std::size_t bytes() const { return values.size() * sizeof(float); }
};

struct BoundRequest {
  const WarmStart* warm_start = nullptr;  // of this subproblem or any ancestor
  int max_iterations = std::numeric_limits<int>::max();
  // Iterate to convergence, even when the cutoff is out of reach.
  bool converge = false;
};

// Callers keep one and pass it again, so that its storage is reused. A bound sets every field.
// The matrices are size by size, or empty where the bound has none to give; they may be left
// empty too when the value is above the cutoff.
struct BoundResult {
  // No allowed permutation of the subproblem costs less, rounding included. The constant is in it.
  // It is -infinity if nothing is known, and may be +infinity if no permutation is allowed.
  double value = -kInfinity;
  Matrix child_bounds;  // the same promise, for the permutations that hold pair (row, col)
  Matrix relaxed;       // the relaxed solution, roughly doubly stochastic
  Matrix child_effort;  // a guess at the relative work below each pair; least in sum branches best
  std::shared_ptr<const WarmStart> warm_start;
  int iterations = 0;
};

class Bound {
 public:
  virtual ~Bound() = default;
  // Takes any size from 2 up. Stops once the value is above `control.cutoff()`, and within one
  // iteration of `control.cancelled()`.
  virtual void evaluate(const Subproblem& subproblem, const BoundRequest& request,
                        const Control& control, BoundResult& result) = 0;
  // The most memory that evaluating a subproblem of this size takes.
  virtual std::size_t bytes_needed(int size) const = 0;
};

}  // namespace qap
