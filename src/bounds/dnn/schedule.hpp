// When to look at the bound, add cuts, adapt the penalty and give up. None of it bears on validity.
#pragma once

#include <vector>

namespace qap::dnn {

// Of what the certificate would prove.
struct Estimate {
  double plain;    // with the same small effort each time, so that these compare
  double refined;  // with as much as seemed able to reach the cutoff
};

// Iterations count from 1.
class Schedule {
 public:
  struct Setting {
    int size;
    bool warm;
    bool converge;
    double scale;  // of the differences between costs
  };
  explicit Schedule(const Setting& setting);

  bool check_due(int iteration) const { return iteration >= next_check_; }
  // Notes the result of a check, plans the next one, and decides whether to go on.
  void record(int iteration, const Estimate& estimate, double cutoff);
  bool finished() const { return finished_; }

  // Ask once in each iteration.
  bool adaptation_due(int iteration);
  bool separation_due(int iteration) const;
  // Whether a bound that takes long should be certified now, in case it is cancelled later.
  static bool milestone(int iteration);

 private:
  struct Point {
    int iteration;
    double best;
  };
  double gain_in_second_half() const;
  bool converged() const;
  bool hopeless(double gap) const;

  Setting setting_;
  int next_check_;
  int next_adaptation_;
  int false_alarms_ = 0;
  bool finished_ = false;
  std::vector<Point> history_;
};

}  // namespace qap::dnn
