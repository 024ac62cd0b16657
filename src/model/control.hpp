// How a long computation hears from the search around it, and reports to it.
#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "model/work.hpp"

namespace qap {

class Team;

// A bound's state at a node, from which it resumes there or starts at a descendant. It is a cache:
// a lost, stale or damaged one costs time, never correctness. Only the bound that wrote it reads
// it.
using WarmStart = std::vector<std::byte>;

// How far the bound in progress has got.
struct BoundProgress {
  double value = 0;  // valid for the node in hand; -infinity if there is none yet
  int iterations = 0;
  std::shared_ptr<const WarmStart> warm_start;  // or null
};

// Every call is cheap. They come from the computing thread, except that its team may ask whether it
// is cancelled. The defaults suit a computation that stands alone.
class Control {
 public:
  virtual ~Control() = default;

  // Bounds strictly above this prune (see Instance::cutoff). It only ever falls.
  virtual double cutoff() const { return std::numeric_limits<double>::max(); }
  // A node whose bound reaches this meets the gap limit, and needs no more work in this run.
  virtual double sufficient_bound() const { return std::numeric_limits<double>::infinity(); }
  // The work after which a node should branch rather than bound further.
  virtual Work patience() const { return std::numeric_limits<Work>::infinity(); }
  // How many times its own work a bound costs the search, since other workers wait for the node.
  virtual double haste() const { return 1; }
  // Return at once, with whatever valid result is at hand.
  virtual bool cancelled() const { return false; }
  // Threads that may share the computation, or null.
  virtual Team* team() const { return nullptr; }

  // Reports a permutation of the whole instance, which may or may not beat the incumbent.
  virtual void offer(std::span<const int> /*permutation*/) {}
  // Slow bounds call this at every iteration, with a warm start if one is wanted.
  virtual void publish(const BoundProgress& /*progress*/) const {}
  virtual bool wants_warm_start() const { return false; }
};

}  // namespace qap
