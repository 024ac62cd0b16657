// Predicts what a subtree costs under glb alone, by random dives (Knuth, 1975).
#pragma once

#include <random>
#include <span>
#include <vector>

#include "bounds/glb.hpp"
#include "model/settings.hpp"
#include "node/auditor.hpp"
#include "node/branching.hpp"
#include "node/statistics.hpp"
#include "proof/log.hpp"

namespace qap {

// One step of a dive: a node drawn mostly by its share, and the chance that it had.
struct Draw {
  std::size_t index = 0;
  double chance = 1;
};
Draw draw_by_share(std::span<const double> shares, std::mt19937_64& random);

class Probe {
 public:
  Probe(const Instance& instance, const Settings& settings, Auditor* auditor = nullptr);

  // The work of the subtree, or `at_most` if it looks larger. The answer takes a few dives, or a
  // small share of itself or of the `stake`, whichever is less. Leaves reached are offered.
  Work work_below(const Node& node, Work at_most, Work stake, Control& control);

  // Searches the subtree with about this budget, offers its leaves, and adds to `counts`. True if
  // that was all of it, so that nothing under the cutoff is left. Only then does it add to `proof`.
  bool exhausts(const Node& node, Work budget, Control& control, BoundCounts& counts,
                proof::Log* proof = nullptr);

  // Valid until the next call.
  const Subproblem& root() { return path_.move_to({}); }

  // Of all its calls so far.
  Work work() const { return work_; }

 private:
  Work dive(std::span<const Node> nodes, std::span<const double> shares, Work enough,
            Control& control);
  Work step(const Node& node, Work enough, Control& control);
  const Subproblem* bound(const Node& node, Control& control);
  void branch(const Subproblem& subproblem, const Node& node, double cutoff);
  void look_ahead(Control& control);

  int size_;
  SubproblemPath path_;
  GlbBound glb_;
  Brancher brancher_;
  BoundResult result_;
  std::vector<Node> children_;
  std::vector<double> shares_;
  std::mt19937_64 random_;
  Auditor* auditor_;
  Work work_ = 0;
};

}  // namespace qap
