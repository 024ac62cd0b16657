#include "benchmarks/simulation/recorded_tree.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <random>
#include <utility>

#include "model/stopwatch.hpp"
#include "node/expander.hpp"
#include "numeric/blas.hpp"
#include "search/opening.hpp"
#include "search/pacing.hpp"

namespace qap::simulation {
namespace {

constexpr std::size_t kMemoryBytes = std::size_t{1} << 30;

void add_up_subtrees(RecordedTree& tree) {
  for (auto node = tree.rbegin(); node != tree.rend(); ++node) {
    node->work_seconds = node->path_seconds = node->seconds;
    node->nodes = 1;
    for (std::uint32_t i = 0; i < node->children; ++i) {
      const RecordedNode& child = tree[node->first_child + i];
      node->work_seconds += child.work_seconds;
      node->path_seconds = std::max(node->path_seconds, node->seconds + child.path_seconds);
      node->nodes += child.nodes;
    }
  }
}

// Expands the nodes one by one, in the order in which the workers would begin them.
class Recorder : public Control {
 public:
  Recorder(const Instance& instance, const Settings& settings, int workers)
      : instance_(instance),
        expander_(instance, settings, kMemoryBytes),
        pacing_(workers),
        workers_(workers) {
    waiting_.emplace_back().node.bound = run_opening(instance, settings, *this).bound;
  }

  double cutoff() const override { return instance_.cutoff(cost_); }
  double haste() const override { return haste_; }
  void offer(std::span<const int> permutation) override {
    cost_ = std::min(cost_, instance_.cost(permutation));
  }

  RecordedTree run() {
    while (!waiting_.empty() || !running_.empty()) {
      if (waiting_.empty() || running_.size() == workers_) {
        end_earliest();
      } else {
        begin_newest();
      }
    }
    add_up_subtrees(tree_);
    return tree_;
  }

 private:
  struct Open {
    Node node;
    std::size_t index = 0;
  };
  struct Result {
    std::vector<Open> children;
    double closed_share = 0;
  };

  void begin_newest() {
    haste_ = pacing_.haste(waiting_.size() + running_.size(), share_done_);
    auto [node, index] = std::move(waiting_.back());
    waiting_.pop_back();
    const double bound = node.bound;
    tree_[index].started_warm = node.warm_start != nullptr;
    std::vector<Node> children;
    Statistics statistics;
    const CpuStopwatch stopwatch;
    expander_.expand(node, *this, children, statistics);
    tree_[index].seconds = stopwatch.seconds();
    tree_[index].first_child = tree_.size();
    tree_[index].children = children.size();

    Result result{{}, node.share};
    for (Node& child : children) {
      if (child.warm_start) tree_[index].warm_start_bytes = child.warm_start->size();
      tree_.push_back({.bound_rise = child.bound - bound,
                       .share_ratio = node.share > 0 ? child.share / node.share : 0});
      result.closed_share -= child.share;
      result.children.push_back({std::move(child), tree_.size() - 1});
    }
    running_.emplace(now_ + statistics.work, std::move(result));
  }

  void end_earliest() {
    const auto ended = running_.extract(running_.begin());
    now_ = ended.key();
    share_done_ += ended.mapped().closed_share;
    std::ranges::move(ended.mapped().children, std::back_inserter(waiting_));
  }

  const Instance& instance_;
  Expander expander_;
  Pacing pacing_;
  std::size_t workers_;
  RecordedTree tree_ = RecordedTree(1);
  std::vector<Open> waiting_;
  std::multimap<Work, Result> running_;  // by their end
  Work now_ = 0;
  double haste_ = 1;
  double share_done_ = 0;
  double cost_ = kInfinity;
};

// The first `count` of the leaves of `top` each get the root of `bottom` as their one child.
RecordedTree graft(RecordedTree top, const std::vector<std::uint32_t>& leaves, std::size_t count,
                   const RecordedTree& bottom) {
  const auto offset = static_cast<std::uint32_t>(top.size());
  for (std::size_t i = 0; i < count; ++i) {
    top[leaves[i]].first_child = offset;
    top[leaves[i]].children = 1;
  }
  for (const RecordedNode& node : bottom) top.emplace_back(node).first_child += offset;
  add_up_subtrees(top);
  return top;
}

}  // namespace

RecordedTree record(const Instance& instance, const Settings& settings, int workers) {
  pin_blas_to_one_thread();
  return Recorder(instance, settings, workers).run();
}

RecordedTree enlarge(const RecordedTree& recorded, double work_seconds) {
  const double copies = work_seconds / recorded[0].work_seconds;
  if (copies <= 1) return recorded;
  std::vector<std::uint32_t> leaves;
  for (std::uint32_t i = 0; i < recorded.size(); ++i) {
    if (recorded[i].children == 0) leaves.push_back(i);
  }
  if (leaves.size() < 2) throw InputError("the recorded tree is too small to enlarge");
  std::mt19937_64 random(1);
  RecordedTree tree = recorded;
  for (bool enough = false; !enough;) {
    const double wanted = (work_seconds - recorded[0].work_seconds) / tree[0].work_seconds;
    enough = wanted <= static_cast<double>(leaves.size());
    std::shuffle(leaves.begin(), leaves.end(), random);
    const auto count = enough ? static_cast<std::size_t>(std::ceil(wanted)) : leaves.size();
    tree = graft(recorded, leaves, count, tree);
  }
  return tree;
}

}  // namespace qap::simulation
