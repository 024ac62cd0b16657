// Decides which of cr1 and dnn are worth their time at a node that glb has not closed.
#pragma once

#include <optional>
#include <vector>

#include "search/glb_probe.hpp"
#include "search/statistics.hpp"

namespace qap {

// The CPU time of a bound by size: a rough figure at first, then what it took on this instance.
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
  Cascade(const Instance& instance, const Settings& settings);

  // Whether to branch on glb's result rather than run `rival`, the strongest bound that fits.
  // Sets or clears the node's kGlbOnlyHint to match.
  bool glb_suffices(Node& node, int size, Stage rival, Control& control);

  // Whether to try cr1 before dnn.
  bool cr1_pays(const Node& node, int size) const;

  // `warm` tells whether the node had a warm start.
  void record(Stage stage, int size, bool warm, double seconds, bool pruned);

 private:
  const TimeModel& dnn_time(bool warm) const { return warm ? warm_dnn_ : cold_dnn_; }

  const Instance& instance_;
  Settings settings_;
  std::optional<GlbProbe> probe_;  // made when first needed
  TimeModel cr1_, warm_dnn_, cold_dnn_;
  double glb_credit_ = 0;  // seconds left to the subtree that last looked cheap
  double cr1_credit_ = 0;  // seconds that cr1 has saved or been granted, less those it took
};

}  // namespace qap
