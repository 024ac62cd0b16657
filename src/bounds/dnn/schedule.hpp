// When to look at the bound, when to add cuts, and when to give up. None of it bears on validity.
#pragma once

#include <vector>

namespace qap::dnn {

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
  // Notes an estimate of the bound, and plans the next check.
  void record(int iteration, double estimate, double cutoff);
  // Whether to stop, after the last estimate recorded.
  bool finished(double cutoff, bool hurried) const;

 private:
  struct Point {
    int iteration;
    double best;
  };
  // How much the estimate has risen since the given share of the iterations.
  double gain_since(double share) const;

  Setting setting_;
  int next_check_;
  std::vector<Point> history_;
};

}  // namespace qap::dnn
