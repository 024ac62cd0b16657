// Decides which bounds are worth their time at a node that glb has not closed. It compares three
// ways to finish the node: a subtree of glb, a subtree of glb and cr1, and one call of dnn.
#pragma once

#include <optional>
#include <vector>

#include "search/bound_set.hpp"
#include "search/probe.hpp"

namespace qap {

// The CPU time of dnn by size: a rough figure at first, then what it took on this instance.
class TimeModel {
 public:
  explicit TimeModel(double seconds_at_size_20) : prior_(seconds_at_size_20) {}
  double seconds(int size) const;
  void record(int size, double seconds);

 private:
  struct Sample {
    int count = 0;
    double mean = 0;
  };
  double prior_;
  std::vector<Sample> samples_;  // by size
};

// Before any dnn is run: a low guess at the time of a proof by the cascade, from its time by glb
// alone, and the other way round.
double cascade_seconds_from_glb(double seconds, int size);
double glb_seconds_from_cascade(double seconds, int size);

class Cascade {
 public:
  Cascade(const Instance& instance, const Settings& settings, BoundSet& bounds);

  // Asked after glb: whether to branch without cr1.
  bool glb_suffices(Node& node, int size, Control& control);

  // Asked next, after cr1: whether to branch without dnn. Both set the node's hints to match.
  bool cheap_bounds_suffice(Node& node, int size, Control& control);

  // `warm` tells whether the node had a warm start.
  void record_dnn(int size, bool warm, double seconds);

 private:
  bool follows(const Node& node, std::uint8_t hint) const;
  bool choose(Node& node, std::uint8_t hint, double next_best_seconds);

  const Instance& instance_;
  Settings settings_;
  BoundSet& bounds_;
  std::optional<Probe> glb_probe_, cr1_probe_;  // made when first needed
  TimeModel warm_dnn_, cold_dnn_;
  double credit_ = 0;  // seconds left to the subtree that last looked cheap
  // For the node in hand; the second is at most the first.
  double dnn_seconds_ = 0;
  double glb_seconds_ = 0;
};

}  // namespace qap
