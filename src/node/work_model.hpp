// Predicts the work of the two ways to settle a node: a subtree of glb, or a call of dnn.
// No result depends on the predictions being right.
#pragma once

#include "node/probe.hpp"

namespace qap {

// The size of an ordinary problem whose nodes dnn closes with as much work.
double size_for_dnn(const Subproblem& subproblem);

class WorkModel {
 public:
  virtual ~WorkModel() = default;

  // Up to this size a whole glb subtree takes about as long as the dives that would predict it.
  virtual int glb_only_size() const = 0;
  // The other arguments are those of Probe::work_below().
  virtual Work glb_subtree(Probe& probe, const Node& node, Work at_most, Work stake,
                           Control& control) = 0;
  // To close a node, with or without a warm start. Here and below, the size is a size_for_dnn().
  virtual Work dnn_call(double size, bool warm) const = 0;
  virtual void record_dnn_call(double size, bool warm, Work work) = 0;
};

// Dives for glb. For dnn, rough figures at first, then the geometric mean of the latest calls: the
// choices that matter are at the easier nodes.
class LearnedWorkModel : public WorkModel {
 public:
  int glb_only_size() const override { return 10; }
  Work glb_subtree(Probe& probe, const Node& node, Work at_most, Work stake,
                   Control& control) override {
    return probe.work_below(node, at_most, stake, control);
  }
  Work dnn_call(double size, bool warm) const override;
  void record_dnn_call(double size, bool warm, Work work) override;

 private:
  struct Mean {
    Work at_reference_size;
    int samples = 1;  // the first figure counts as one
  };
  Mean warm_{0.03}, cold_{0.25};
};

// Before any dnn is run: a low guess at the work of a proof by the cascade, from its work by glb
// alone, and the other way round.
Work cascade_work_from_glb(Work work, double size);
Work glb_work_from_cascade(Work work, double size);

}  // namespace qap
