// When to look at the bound, add cuts, adapt the penalty and give up. None of it bears on validity.
#pragma once

#include <vector>

#include "model/work.hpp"

namespace qap::dnn {

// Of what the certificate would prove.
struct Estimate {
  double plain;    // with the same small effort each time, so that these compare
  double refined;  // with as much as seemed able to reach the cutoff
  double ceiling;  // the cost of a permutation near the relaxed solution, or infinity
};

// How far a node's solve has come: enough to go on after a pause.
struct Course {
  struct Point {
    int iteration;
    double best;  // of the plain estimates so far
  };

  int iterations = 0;
  int last_certified = 0;
  bool warm = false;
  bool paused = false;  // if not, the node is to be branched, and the rest is empty
  std::vector<Point> history = {};
};

class Schedule {
 public:
  struct Setting {
    int size;
    bool converge;
    double haste;           // see Control::haste()
    double scale;           // of the differences between costs
    double ancestor_bound;  // -infinity after a cold start
    Work iteration_work;
    Work child_iteration_work;
    Work certificate_work;
  };

  Schedule(const Setting& setting, Course course);

  // The questions below are about the iteration that this begins.
  void advance() { ++course_.iterations; }
  // The iteration will have to be made again.
  Course paused() const;
  Work iteration_work() const { return setting_.iteration_work; }

  bool check_due() const { return course_.iterations >= next_check_; }
  // Notes the result of a check, plans the next one, and decides whether to go on. The check looked
  // for a bound above `target`, which is at most the cutoff.
  void record(const Estimate& estimate, double target, double cutoff);
  bool finished() const { return finished_; }

  // Whether this is a warm start that is still well below its ancestor's bound.
  bool behind(double bound) const;

  // Whether a slow bound should be certified now, to show its progress.
  bool certificate_due() const;
  void record_certificate() { course_.last_certified = course_.iterations; }

  // What the penalty is to be multiplied by, apart from its adaptation.
  double penalty_factor() const;
  // Ask once in each iteration.
  bool adaptation_due();
  bool separation_due() const;

 private:
  double gain_in_second_half() const;
  bool converged() const;
  bool may_close(const Estimate& estimate, double cutoff) const;
  bool should_branch(const Estimate& estimate, double cutoff) const;

  Setting setting_;
  Course course_;
  int next_check_;
  int next_adaptation_;
  int false_alarms_ = 0;
  bool finished_ = false;
};

}  // namespace qap::dnn
