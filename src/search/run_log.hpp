// The history and the usage of a search, carried on through one more run. Times count from the
// start of that run, and never fall from one call to the next.
#pragma once

#include <vector>

#include "search/master.hpp"
#include "search/snapshot.hpp"

namespace qap {

class RunLog {
 public:
  RunLog(const Snapshot& start, int workers);

  // Call it whenever the master may have changed. It adds a point to the history when one is due.
  void observe(const Master& master, double seconds);
  void add_point(const Master& master, double seconds);
  void add_busy_seconds(int worker, double seconds);
  // Of this run so far.
  void set_cpu_seconds(double all_ranks, double master_thread);

  // Here, `busy_workers` is the count at this moment.
  SearchProgress progress(const Master& master, double seconds) const;
  // Fills in the history, the usage, `runs` and `workers`.
  void save(Snapshot& snapshot, double seconds) const;

 private:
  void advance(const Master& master, double seconds);
  void thin();

  int run_;
  int workers_;
  std::vector<HistoryPoint> history_;
  Usage usage_;  // of earlier runs, but the workers' busy seconds are up to date
  double cpu_seconds_ = 0;
  double master_seconds_ = 0;
  double observed_seconds_ = 0;
  int busy_workers_ = 0;
  double point_seconds_ = 0;
  double busy_since_point_ = 0;  // in worker seconds
};

}  // namespace qap
