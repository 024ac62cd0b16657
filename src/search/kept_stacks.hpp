// Lets a worker go on with the top of its stack, without sending those warm starts to the master
// and back. The nodes themselves are reported and leased again like any others.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "search/messages.hpp"

namespace qap {

class KeptStacks {
 public:
  // Only the bottom siblings, whose subtrees are the largest, are left for other workers.
  void keep_top(Report& report) {
    std::vector<Node>& stack = report.open;
    const auto top = std::find_if(stack.begin(), stack.end(), [&](const Node& node) {
      return node.warm_start != stack.front().warm_start;
    });
    report.kept = stack.end() - top;
    if (report.kept == 0) return;
    std::vector<std::shared_ptr<const WarmStart>>& kept = warm_starts_[report.lease];
    for (auto node = top; node != stack.end(); ++node) kept.push_back(std::move(node->warm_start));
  }

  // Gives the nodes their warm starts back, if the lease continues another.
  void restore(Lease& lease) {
    auto kept = warm_starts_.extract(lease.terms.continues);
    for (std::size_t i = 0; kept && i < kept.mapped().size(); ++i) {
      lease.nodes.at(i).warm_start = std::move(kept.mapped()[i]);
    }
  }

 private:
  std::map<std::uint64_t, std::vector<std::shared_ptr<const WarmStart>>> warm_starts_;  // by lease
};

}  // namespace qap
