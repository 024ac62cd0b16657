// All that a rank has to tell the master at one time.
#pragma once

#include <string>
#include <vector>

#include "search/messages.hpp"

namespace qap {

struct News {
  Solution solution;  // a new incumbent, if found
  std::vector<Report> reports;
  std::vector<std::string> notes;
  bool stop = false;       // the rank was asked to stop, or has failed
  bool last = false;       // the rank sends nothing after this
  double cpu_seconds = 0;  // of the rank, in this run

  bool empty() const {
    return !solution.found() && reports.empty() && notes.empty() && !stop && !last;
  }
};

}  // namespace qap
