#include "node/probe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/stopwatch.hpp"

namespace qap {
namespace {

// Shares are guesses. Drawing this often without them bounds the weight that a draw can get.
constexpr double kUniformDraws = 0.15;

// A dive bounds children until this many have survived. One that stepped blindly would seldom get
// down a narrow passage to a large subtree.
constexpr int kSurvivorsToSee = 5;
// A subtree grows roughly as this power of its own gap to the cutoff.
constexpr double kGapExponent = 3;

// Most dives underestimate and a few far overestimate, so no answer rests on one alone.
constexpr int kLeastDives = 3;
// A root that wrongly looks cheap forgoes the one call of dnn that might have been the whole proof.
constexpr int kLeastRootDives = 8;
// The diving that a prediction is worth, as a share of the predicted work.
constexpr double kDivingShare = 0.02;
// A subtree that wrongly looks cheap, with no dnn above it, leaves many nodes to start dnn cold.
constexpr double kWaryDivingShare = 0.1;
// A low prediction may be wrong, so it is taken to be at least this share of the stake.
constexpr double kLeastStake = 0.2;
// Where the stake is huge, this much diving is enough, or as much as the work that it predicts.
constexpr Work kAmpleDiving = 0.02;
// More dives than this seldom change a choice between bounds.
constexpr int kMostDives = 400;

// Whether dives that have taken `spent` are enough to believe their prediction.
bool is_enough(const Node& node, int dives, Work predicted, Work stake, Work spent) {
  const bool wary = !node.warm_start && predicted < stake;
  if (dives < (wary && node.fixings == Fixings{} ? kLeastRootDives : kLeastDives)) return false;
  const Work worth =
      (wary ? kWaryDivingShare : kDivingShare) * std::clamp(predicted, kLeastStake * stake, stake);
  return spent >= std::min(worth, std::max(kAmpleDiving, predicted));
}

}  // namespace

Draw draw_by_share(std::span<const double> shares, std::mt19937_64& random) {
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double uniform = 1.0 / static_cast<double>(shares.size());
  double left = std::uniform_real_distribution<double>()(random);
  for (std::size_t index = 0;; ++index) {
    const double by_share = total > 0 ? shares[index] / total : uniform;
    const double chance = kUniformDraws * uniform + (1 - kUniformDraws) * by_share;
    left -= chance;
    if (left < 0 || index + 1 == shares.size()) return {index, chance};
  }
}

Probe::Probe(const Instance& instance, const Settings& settings, Auditor* auditor)
    : size_(instance.size),
      path_(instance, settings.use_symmetry),
      glb_(instance),
      brancher_(settings.use_symmetry),
      random_(settings.seed),
      auditor_(auditor) {}

Work Probe::work_below(const Node& node, Work at_most, Work stake, Control& control) {
  const Work before = work_;
  Node top;
  top.fixings = node.fixings;
  // All dives share their first step, whose search for symmetry may be most of a dive.
  const Work first = GlbBound::work(path_.move_to(top.fixings)) + step(top, kInfinity, control);
  const std::vector<Node> children = children_;
  const std::vector<double> shares = shares_;
  Work sum = 0;
  int dives = 0;
  while (dives < kMostDives) {
    const Work too_much = at_most * (dives + kLeastDives);
    sum += first + dive(children, shares, too_much - sum - first, control);
    ++dives;
    if (children.empty() || sum > too_much || control.cancelled()) break;
    if (is_enough(node, dives, sum / dives, stake, work_ - before)) break;
  }
  return std::min(at_most, sum / dives);
}

bool Probe::exhausts(const Node& node, Work budget, Control& control, BoundCounts& counts,
                     proof::Log* proof) {
  proof::Bytes records;
  const Clock::time_point start = Clock::now();
  const Work end = work_ + budget;
  children_.assign(1, Node{});
  children_[0].fixings = node.fixings;
  while (!children_.empty() && work_ < end && !control.cancelled()) {
    const Node next = std::move(children_.back());
    children_.pop_back();
    if (next.bound > control.cutoff()) continue;
    const Subproblem* subproblem = bound(next, control);
    counts += {.calls = 1, .prunes = subproblem == nullptr ? 1 : 0};
    if (subproblem == nullptr) continue;
    branch(*subproblem, next, control.cutoff());
    const proof::Branching branching = brancher_.last_branching();
    if (proof != nullptr) proof::append_record(*subproblem, {.branching = &branching}, records);
  }
  if (proof != nullptr && children_.empty()) proof->append(records);
  counts.seconds += seconds_since(start);
  return children_.empty();
}

// An unbiased estimate of the work below these open nodes, unless it stops early on passing
// `enough`.
Work Probe::dive(std::span<const Node> nodes, std::span<const double> shares, Work enough,
                 Control& control) {
  Work estimate = 0;
  for (double weight = 1; !nodes.empty() && estimate <= enough && !control.cancelled();) {
    const Draw draw = draw_by_share(shares, random_);
    weight /= draw.chance;
    estimate += weight * step(Node(nodes[draw.index]), (enough - estimate) / weight, control);
    nodes = children_;
    shares = shares_;
  }
  return estimate;
}

// Returns what the node takes beyond a closed one, with its children as closed ones. Unless that is
// more than `enough`, it leaves those that may be open in `children_`, with their `shares_`.
Work Probe::step(const Node& node, Work enough, Control& control) {
  children_.clear();
  const Subproblem* subproblem = bound(node, control);
  if (subproblem == nullptr) return 0;
  branch(*subproblem, node, control.cutoff());
  const Work work = GlbBound::work(*subproblem) + Brancher::work(*subproblem) +
                    GlbBound::work(*subproblem, 1) * static_cast<double>(children_.size());
  if (work > enough) children_.clear();
  look_ahead(control);
  return work;
}

void Probe::branch(const Subproblem& subproblem, const Node& node, double cutoff) {
  const std::size_t first = children_.size();
  brancher_.prepare(subproblem, node, result_, cutoff);
  brancher_.branch_on_line(children_);
  work_ += Brancher::work(subproblem) + brancher_.symmetry_work();
  if (auditor_ == nullptr) return;
  auditor_->replaced(subproblem, std::span(children_).subspan(first), brancher_.symmetry(), cutoff);
}

// The node's subproblem, or null if the node is closed.
const Subproblem* Probe::bound(const Node& node, Control& control) {
  const Subproblem& subproblem = path_.move_to(node.fixings);
  if (subproblem.rows() < 2) {
    work_ += kNano * size_ * size_;
    if (const auto solution = path_.only_solution()) control.offer(*solution);
    return nullptr;
  }
  glb_.evaluate(subproblem, {}, control, result_);
  work_ += result_.work;
  if (auditor_ != nullptr) auditor_->bounded(subproblem, result_);
  return result_.value > control.cutoff() ? nullptr : &subproblem;
}

// Drops the children that it sees closed, and weighs the rest by their gaps to the cutoff. A child
// that it does not reach is taken to lose as much of its gap as those that it does.
void Probe::look_ahead(Control& control) {
  const double cutoff = control.cutoff();
  std::reverse(children_.begin(), children_.end());
  shares_.clear();
  double kept = 1;  // of its gap, by the last child bounded
  for (Node& child : children_) {
    const double gap = std::max(0.0, cutoff - child.bound);
    if (shares_.size() < kSurvivorsToSee && !control.cancelled()) {
      if (bound(child, control) == nullptr) continue;
      kept = gap > 0 ? std::min(1.0, (cutoff - result_.value) / gap) : 1;
    }
    Node& slot = children_[shares_.size()];
    if (&slot != &child) slot = std::move(child);
    shares_.push_back(gap * kept);
  }
  children_.resize(shares_.size());
  if (shares_.empty()) return;
  const double widest = std::ranges::max(shares_);
  for (double& share : shares_) {
    share = widest > 0 && widest < kInfinity ? std::pow(share / widest, kGapExponent) : 1;
  }
  brancher_.weights_to_shares(shares_);
}

}  // namespace qap
