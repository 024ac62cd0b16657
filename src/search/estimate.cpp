#include "search/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <vector>

#include "model/stopwatch.hpp"
#include "node/policy.hpp"
#include "node/work_model.hpp"
#include "search/opening.hpp"

namespace qap {
namespace {

constexpr double kDefaultSeconds = 120;
constexpr std::size_t kDefaultBytes = std::size_t{1} << 30;
// Of the time limit: the most for the opening, and for it and the first guess together.
constexpr double kOpeningShare = 0.25;
constexpr double kGuessShare = 0.5;
// So that some dives end, one call of a bound gets at most this at the root, and this elsewhere.
constexpr double kRootShare = 1.0 / 4;
constexpr double kNodeShare = 1.0 / 24;
// After the least number of dives, it stops at this share of the predicted work.
constexpr int kLeastDives = 16;
constexpr double kShareOfProof = 0.04;
// A tree of a few slow nodes would be half searched by then, so fewer dives do at this share.
// Not so if bounds are cut short: there a few dives that miss the large subtrees cost as much.
constexpr int kFewestDives = 4;
constexpr double kLargeShareOfProof = 0.15;
// Neither holds before this much work: a few cheap dives mostly miss the large subtrees.
constexpr Work kLeastWork = 0.5;
// It also stops at this standard error, which takes more dives to be believed.
constexpr int kDivesToTrustError = 200;
constexpr double kSmallError = 0.1;
// A step of a dive searches depth-first for this much work, so cheap nodes come in bulk.
constexpr Work kStep = 5e-4;
// Timing and the luck of the incumbent move a proof by this factor, even with a known tree.
constexpr double kLeastRange = 1.3;
// A tree whose bounds were cut short may be this many times larger or smaller than the proof's.
constexpr double kHurriedRange = 3;
// And a guess with no finished dive is no better than this.
constexpr double kGuessRange = 30;
// Predictions stop here, since larger figures say nothing more.
constexpr Work kHopeless = 1e30;

class DiveControl : public Control {
 public:
  DiveControl(const Instance& instance, double incumbent, Control& outer)
      : instance_(instance), outer_(outer), incumbent_(incumbent) {}

  double cutoff() const override { return instance_.cutoff(incumbent_); }
  Work patience() const override { return std::min(limit_ * patience_share_, outer_.patience()); }
  bool cancelled() const override { return outer_.cancelled() || seconds_since(start_) > limit_; }
  void offer(std::span<const int> permutation) override {
    incumbent_ = std::min(incumbent_, instance_.cost(permutation));
    outer_.offer(permutation);
  }

  void limit_to(double seconds) { limit_ = seconds; }
  void give_each_bound(double share_of_limit) { patience_share_ = share_of_limit; }
  double incumbent() const { return incumbent_; }

 private:
  const Instance& instance_;
  Control& outer_;
  double incumbent_;
  Clock::time_point start_ = Clock::now();
  double limit_ = kInfinity;
  double patience_share_ = kRootShare;
};

struct Effort {
  Work work = 0;
  double nodes = 0;

  void add(const Effort& other, double weight) {
    work += weight * other.work;
    nodes += weight * other.nodes;
  }
};

// Dives into the search tree, and keeps what it has seen so that no node is paid for twice.
class SampledTree {
 public:
  SampledTree(const Instance& instance, const Settings& settings, std::size_t memory_bytes)
      : spare_bytes_(static_cast<double>(memory_bytes) / 4),
        policy_(make_node_policy(instance, settings, memory_bytes / 4 * 3)),
        random_(settings.seed) {}

  // Knuth's unbiased estimate of the whole tree from one path; nothing if cancelled.
  std::optional<Effort> dive(DiveControl& control) {
    Effort estimate;
    Step unkept;
    Step* step = &root_;
    for (double weight = 1; estimate.work < kHopeless;) {
      if (!step->taken) {
        control.give_each_bound(step == &root_ ? kRootShare : kNodeShare);
        if (spare_bytes_ < 0) step = &(unkept = Step{step->node});
        if (!take(*step, control)) return std::nullopt;
        if (step != &unkept) keep(*step);
      }
      estimate.add(step->effort, weight);
      if (step->next.empty()) break;
      std::vector<double> shares;
      for (const Step& next : step->next) shares.push_back(next.node.share);
      const Draw draw = draw_by_share(shares, random_);
      weight /= draw.chance;
      step = &step->next[draw.index];
    }
    return estimate;
  }

  bool exhausted() const { return untaken_ == 0; }
  bool hurried() const { return hurried_; }
  Work spent() const { return spent_; }
  const Effort& seen() const { return seen_; }

 private:
  struct Step {
    Node node;
    bool taken = false;
    Effort effort = {};
    std::vector<Step> next = {};  // the nodes that the step left open
  };

  bool take(Step& step, Control& control) {
    std::vector<Node> stack = {step.node};
    Statistics statistics;
    do {
      Node node = std::move(stack.back());
      stack.pop_back();
      if (!policy_->expand(node, control, stack, statistics)) return false;
    } while (!stack.empty() && statistics.work < kStep);
    step.effort = {statistics.work, static_cast<double>(statistics.nodes())};
    step.taken = true;
    spent_ += statistics.work;
    hurried_ = hurried_ || (!stack.empty() && statistics.work >= control.patience());
    step.node.warm_start = nullptr;
    for (Node& node : stack) step.next.push_back({std::move(node)});
    return true;
  }

  void keep(const Step& step) {
    seen_.add(step.effort, 1);
    untaken_ += std::ssize(step.next) - 1;
    for (const Step& next : step.next) {
      const auto& [assigned, forbidden] = next.node.fixings;
      std::size_t bytes = sizeof(Step) + (assigned.size() + forbidden.size()) * sizeof(Pair);
      if (const auto& warm = next.node.warm_start) bytes += warm->size() / warm.use_count();
      spare_bytes_ -= static_cast<double>(bytes);
    }
  }

  double spare_bytes_;
  std::unique_ptr<NodePolicy> policy_;
  std::mt19937_64 random_;
  Step root_;
  Effort seen_;  // in the steps that are kept
  Work spent_ = 0;
  std::int64_t untaken_ = 1;
  bool hurried_ = false;
};

class Sample {
 public:
  void add(const Effort& dive) {
    ++count_;
    sum_.add(dive, 1);
    squares_ += dive.work * dive.work;
  }
  std::int64_t count() const { return count_; }
  Effort mean() const { return {sum_.work / count_, sum_.nodes / count_}; }
  // The standard error of the mean work, as a share of it. A few dives can agree by chance, so
  // the spread counts one more that was off by twice the mean.
  double error() const {
    if (sum_.work <= 0) return 0;
    const double spread = squares_ / (mean().work * mean().work) - count_ + 4;
    return std::sqrt(spread) / count_;
  }

 private:
  std::int64_t count_ = 0;
  Effort sum_;
  double squares_ = 0;
};

// With no time even for a few dives: on dense data glb takes about the square root of n! nodes.
Work guess_glb_work(const Instance& instance, Probe& probe, Control& control) {
  const Work work = probe.work_below({}, kHopeless, 0, control);
  if (!control.cancelled()) return work;
  Work typical = GlbBound::work(SubproblemPath(instance).move_to({}), instance.size / 2);
  for (int size = 2; size <= instance.size; ++size) {
    typical = std::min(kHopeless, typical * std::sqrt(size));
  }
  return std::max(work, typical);
}

// The work of the proof, for when no dive finishes.
struct Guess {
  Work glb_alone;
  Work work;
};

Guess guess_work(const Instance& instance, const Settings& settings, Control& control) {
  Probe probe(instance, settings);
  const Work glb = guess_glb_work(instance, probe, control);
  return {glb,
          settings.bound == kGlb ? glb : cascade_work_from_glb(glb, size_for_dnn(probe.root()))};
}

bool knows_enough(const Sample& sample, const SampledTree& tree) {
  const Work spent = tree.spent();
  if (sample.count() == 0) return false;
  if (sample.mean().work * sample.count() >= kHopeless) return true;
  if (sample.count() >= kDivesToTrustError && sample.error() < kSmallError) return true;
  if (spent < kLeastWork) return false;
  const double share = sample.count() >= kLeastDives ? kShareOfProof : kLargeShareOfProof;
  return sample.count() >= (tree.hurried() ? kLeastDives : kFewestDives) &&
         spent >= share * sample.mean().work;
}

// Of the tree alone, with a second for each unit of work. `glb_work` serves when no dive has
// finished.
Estimate summarise(const SampledTree& tree, const Sample& sample, Work glb_work, Work guess) {
  Estimate estimate{.nodes = tree.seen().nodes, .dives = sample.count(), .exact = tree.exhausted()};
  double range = kLeastRange;
  if (estimate.exact) {
    estimate.cpu_seconds = tree.seen().work;
  } else if (sample.count() == 0) {
    estimate.cpu_seconds = guess;
    range = kGuessRange;
  } else {
    estimate.cpu_seconds = std::max(sample.mean().work, tree.seen().work);
    estimate.nodes = std::max(sample.mean().nodes, estimate.nodes);
    range *= std::exp(1.5 * sample.error());
  }
  estimate.cpu_seconds_low = std::max(estimate.cpu_seconds / range, tree.seen().work / kLeastRange);
  estimate.cpu_seconds_high = estimate.cpu_seconds * range;
  if (sample.count() == 0) {
    estimate.cpu_seconds_high = std::max(estimate.cpu_seconds_high, glb_work);
  }
  if (tree.hurried()) {
    estimate.exact = false;
    estimate.cpu_seconds_low /= kHurriedRange;
    estimate.cpu_seconds_high *= kHurriedRange;
  }
  return estimate;
}

}  // namespace

Prediction estimate_proof(const Instance& instance, const Settings& settings, const Limits& limits,
                          Control& control, double incumbent) {
  const CpuStopwatch stopwatch;
  const double limit = limits.seconds < kInfinity ? limits.seconds : kDefaultSeconds;
  DiveControl dives(instance, incumbent, control);
  dives.limit_to(kOpeningShare * limit);
  run_opening(instance, settings, dives);
  const double opening = stopwatch.seconds();

  dives.limit_to(kGuessShare * limit);
  const Guess guess = guess_work(instance, settings, dives);

  dives.limit_to(limit);
  SampledTree tree(instance, settings, limits.memory > 0 ? limits.memory : kDefaultBytes);
  Sample sample;
  const CpuStopwatch diving;
  while (!tree.exhausted() && !dives.cancelled() && !knows_enough(sample, tree)) {
    if (const std::optional<Effort> dive = tree.dive(dives)) sample.add(*dive);
  }

  Estimate estimate =
      summarise(tree, sample, guess.glb_alone, std::max(guess.work, stopwatch.seconds()));
  // This machine's seconds for a unit of work.
  const double rate = sample.count() > 0 && tree.spent() > 0 ? diving.seconds() / tree.spent() : 1;
  estimate.cpu_seconds = rate * estimate.cpu_seconds + opening;
  estimate.cpu_seconds_low = rate * estimate.cpu_seconds_low + opening / kLeastRange;
  estimate.cpu_seconds_high = rate * estimate.cpu_seconds_high + opening * kLeastRange;
  estimate.objective = instance.to_objective(dives.incumbent());
  return {estimate, tree.hurried()};
}

}  // namespace qap
