// Predicts what a subtree costs under the cheap bounds, by random dives (Knuth, 1975).
#pragma once

#include <random>
#include <span>
#include <vector>

#include "bounds/glb.hpp"
#include "model/settings.hpp"
#include "search/branching.hpp"

namespace qap {

// Up to this size glb closes a whole subtree in the time of a few cr1 calls.
inline int kGlbOnlySize = getenv("GO") ? atoi(getenv("GO")) : 8;

// One step of a dive: a node drawn mostly by its share, and the chance that it had.
struct Draw {
  std::size_t index = 0;
  double chance = 1;
};
Draw draw_by_share(std::span<const double> shares, std::mt19937_64& random);

class Probe {
 public:
  // The search to predict runs glb, and then `cr1` if that is given. It must outlive this.
  Probe(const Instance& instance, const Settings& settings, Bound* cr1 = nullptr);

  // The CPU time of the subtree, or `at_most` if it looks longer. The answer costs a small share of
  // its own value, but at least a few dives. Leaves that the dives reach are offered.
  double seconds_below(const Node& node, double at_most, Control& control);

  // The time of one node of this size, as the dives have measured it.
  double node_seconds(int size) const { return work(size) * seconds_ / work_; }

 private:
  double work(int size) const;
  double dive(Node node, double enough, Control& control);
  bool closes(const Subproblem& subproblem, const Control& control);

  SubproblemPath path_;
  GlbBound glb_;
  Bound* cr1_;
  Brancher brancher_;
  BoundResult result_, earlier_;
  std::vector<Node> children_;
  std::vector<double> shares_;
  std::mt19937_64 random_;
  double work_;  // of all dives so far
  double seconds_;
};

}  // namespace qap
