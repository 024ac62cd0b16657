// The node policy that proves things: bound, offer solutions, and branch.
#pragma once

#include "heuristics/polish.hpp"
#include "node/auditor.hpp"
#include "node/bound_set.hpp"
#include "node/branching_rule.hpp"
#include "node/cascade.hpp"
#include "node/policy.hpp"
#include "proof/log.hpp"

namespace qap {

// Each may be null. The last two are for tests.
struct ExpanderHooks {
  proof::Log* proof = nullptr;
  Auditor* auditor = nullptr;
  WorkModel* work_model = nullptr;  // in place of the learned one
};

class Expander : public NodePolicy {
 public:
  // The arguments are those of make_node_policy().
  Expander(const Instance& instance, const Settings& settings, std::size_t memory_budget,
           const ExpanderHooks& hooks = {});

  bool expand(Node& node, Control& control, std::vector<Node>& children,
              Statistics& statistics) override;
  std::vector<std::string> notes() const override { return bounds_.notes(); }

  BoundSet& bounds() { return bounds_; }

 private:
  // The node in hand.
  struct Visit {
    Node& node;
    const Subproblem& subproblem;
    Control& control;
    DepthCounts& counts;
    Work& work;
    bool may_pause;  // it has yet to meet the gap limit

    bool closed() const { return node.bound > control.cutoff(); }
    bool paused() const {
      return control.cancelled() || (may_pause && node.bound >= control.sufficient_bound());
    }
  };

  // These return true once the node is closed.
  bool bound(const Visit& visit);
  bool bound_components(const Visit& visit);
  bool bound_further(const Visit& visit);
  bool run(BoundKind kind, const Visit& visit, Work patience);

  bool is_forced(const Visit& visit) const;
  bool may_use(BoundKind kind, int size) const;
  void record(const Visit& visit, bool branched);
  void offer_leaf(const Visit& visit);
  void polish(const Visit& visit);
  void branch(const Visit& visit, std::vector<Node>& children);

  const Instance& instance_;
  Settings settings_;
  std::size_t memory_budget_;
  proof::Log* proof_;
  Auditor* auditor_;
  double floor_;  // no cost is below it
  SubproblemPath path_;
  BoundSet bounds_;
  Cascade cascade_;
  BranchingRule rule_;
  Polisher polisher_;
  Work polish_credit_ = 0;  // earned and not yet spent

  BoundKind last_bound_ = kGlb;
  BoundResult result_, earlier_;
  proof::Deduction deduction_;  // at the node in hand
};

}  // namespace qap
