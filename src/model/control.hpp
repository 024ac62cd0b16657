// How a long computation hears from the search around it, and reports to it.
#pragma once

#include <limits>
#include <span>

namespace qap {

// Every call is cheap, and comes from the computing thread. The defaults suit a computation that
// stands alone.
class Control {
 public:
  virtual ~Control() = default;
  // Bounds strictly above this prune (see Instance::cutoff). It only ever falls.
  virtual double cutoff() const { return std::numeric_limits<double>::max(); }
  // Return at once, with whatever valid result is at hand.
  virtual bool cancelled() const { return false; }
  // Workers are idle, or time is short: branching soon beats bounding harder.
  virtual bool hurried() const { return false; }
  // Reports a permutation of the whole instance, which may or may not beat the incumbent.
  virtual void offer(std::span<const int> /*permutation*/) {}
};

}  // namespace qap
