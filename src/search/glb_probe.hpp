// Predicts what a subtree costs under glb alone, by random dives (Knuth, 1975).
#pragma once

#include <random>
#include <span>
#include <vector>

#include "bounds/glb.hpp"
#include "model/settings.hpp"
#include "search/branching.hpp"

namespace qap {

// One step of a dive: a node drawn mostly by its share, and the chance that it had.
struct Draw {
  std::size_t index = 0;
  double chance = 1;
};
Draw draw_by_share(std::span<const double> shares, std::mt19937_64& random);

class GlbProbe {
 public:
  GlbProbe(const Instance& instance, const Settings& settings);

  // Whether the subtree looks to take less than `seconds`. The answer costs a small share of that
  // time or of the subtree's, whichever is less. Leaves that the dives reach are offered.
  bool is_cheaper(const Node& node, double seconds, Control& control);

  // The time of the whole search by a few dives, or `at_most` if that is less.
  double search_seconds(double at_most, Control& control);

  // The time of one node of this size, as the dives have measured it.
  double node_seconds(int size) const { return work(size) * seconds_ / work_; }

 private:
  static double work(int size) { return size * size; }
  double dive(Node node, double enough, Control& control);

  SubproblemPath path_;
  GlbBound glb_;
  Brancher brancher_;
  BoundResult result_;
  std::vector<Node> children_;
  std::vector<double> shares_;
  std::mt19937_64 random_;
  double work_;  // of all dives so far
  double seconds_;
};

}  // namespace qap
