#include "search/glb_probe.hpp"

#include <algorithm>
#include <numeric>

#include "search/stopwatch.hpp"

namespace qap {
namespace {

// Shares are guesses. Drawing this often without them bounds the weight that a draw can get.
constexpr double kUniformDraws = 0.15;

// What the measurements start from, and how much work they take to outweigh it.
constexpr double kPriorSecondsPerWork = 15e-9;
constexpr double kPriorWork = 1e5;

// Dives mostly fall short and now and then far overshoot, so neither answer rests on one.
constexpr int kLeastDives = 4;
// The diving that an answer is worth, as shares of the time at stake and of the predicted time.
constexpr double kShareOfStake = 0.015;
constexpr double kShareOfSubtree = 0.05;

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

GlbProbe::GlbProbe(const Instance& instance, const Settings& settings)
    : path_(instance),
      glb_(instance),
      brancher_(settings.use_symmetry),
      random_(settings.seed),
      work_(kPriorWork),
      seconds_(kPriorWork * kPriorSecondsPerWork) {}

bool GlbProbe::is_cheaper(const Node& node, double seconds, Control& control) {
  const CpuStopwatch stopwatch;
  const double stake = seconds * work_ / seconds_;
  const double work_before = work_;
  Node top = node;
  top.warm_start = nullptr;
  double sum = 0;
  int dives = 0;
  while (!control.cancelled()) {
    const double too_much = stake * (dives + kLeastDives);
    sum += dive(top, too_much - sum, control);
    ++dives;
    const double worth = std::min(kShareOfStake * stake, kShareOfSubtree * sum / dives);
    if (sum > too_much || (dives >= kLeastDives && work_ - work_before >= worth)) break;
  }
  seconds_ += stopwatch.seconds();
  return sum < stake * dives;
}

double GlbProbe::search_seconds(double at_most, Control& control) {
  const double enough = kLeastDives * at_most * work_ / seconds_;
  const CpuStopwatch stopwatch;
  double sum = 0;
  for (int dives = 0; dives < kLeastDives; ++dives) sum += dive({}, enough - sum, control);
  seconds_ += stopwatch.seconds();
  return std::min(at_most, sum / kLeastDives * seconds_ / work_);
}

// An unbiased estimate of the subtree's work, unless it stops early on passing `enough`.
double GlbProbe::dive(Node node, double enough, Control& control) {
  double estimate = 0;
  for (double weight = 1; !control.cancelled();) {
    const Subproblem& subproblem = path_.move_to(node.fixings);
    estimate += weight * work(subproblem.size);
    if (estimate > enough) break;
    work_ += work(subproblem.size);
    if (subproblem.size < 2) {
      control.offer(path_.complete(Permutation(subproblem.size, 0)));
      break;
    }
    glb_.evaluate(subproblem, {}, control, result_);
    const double cutoff = control.cutoff();
    if (result_.value > cutoff) break;
    children_.clear();
    node.share = 1;
    brancher_.prepare(subproblem, node, result_, cutoff);
    brancher_.branch_on_line(children_);
    if (children_.empty()) break;
    shares_.clear();
    for (const Node& child : children_) shares_.push_back(child.share);
    const Draw draw = draw_by_share(shares_, random_);
    weight /= draw.chance;
    node = std::move(children_[draw.index]);
  }
  return estimate;
}

}  // namespace qap
