#include "search/probe.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/stopwatch.hpp"

namespace qap {
namespace {

// Shares are guesses. Drawing this often without them bounds the weight that a draw can get.
constexpr double kUniformDraws = 0.15;

// What the measurements start from, and how much work they take to outweigh it.
constexpr double kPriorSecondsPerWork = 15e-9;
constexpr double kPriorWork = 1e5;

// A cr1 call takes about size / 2 times as long as a glb call.
constexpr double kCr1WorkPerSize = 0.5;

// Dives mostly fall short and now and then far overshoot, so no answer rests on one alone.
constexpr int kLeastDives = 4;
// The diving that a prediction is worth, as a share of the predicted time.
constexpr double kDivingShare = 0.02;
// More dives than this seldom change a choice between bounds.
constexpr int kMostDives = 400;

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

Probe::Probe(const Instance& instance, const Settings& settings, Bound* cr1)
    : path_(instance),
      glb_(instance),
      cr1_(cr1),
      brancher_(settings.use_symmetry),
      random_(settings.seed),
      work_(kPriorWork),
      seconds_(kPriorWork * kPriorSecondsPerWork) {}

double Probe::seconds_below(const Node& node, double at_most, Control& control) {
  const CpuStopwatch stopwatch;
  const double stake = at_most * work_ / seconds_;
  const double work_before = work_;
  Node top;
  top.fixings = node.fixings;
  double sum = 0;
  int dives = 0;
  while (dives < kMostDives) {
    const double too_much = stake * (dives + kLeastDives);
    sum += dive(top, too_much - sum, control);
    ++dives;
    if (sum > too_much || control.cancelled()) break;
    if (dives >= kLeastDives && work_ - work_before >= kDivingShare * sum / dives) break;
  }
  seconds_ += stopwatch.seconds();
  return sum < stake * dives ? std::min(at_most, sum / dives * seconds_ / work_) : at_most;
}

double Probe::work(int size) const {
  return size * size * (cr1_ != nullptr && size > kGlbOnlySize ? 1 + kCr1WorkPerSize * size : 1);
}

// An unbiased estimate of the subtree's work, unless it stops early on passing `enough`.
double Probe::dive(Node node, double enough, Control& control) {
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
    if (closes(subproblem, control)) break;
    children_.clear();
    node.share = 1;
    brancher_.prepare(subproblem, node, result_, control.cutoff());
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

bool Probe::closes(const Subproblem& subproblem, const Control& control) {
  glb_.evaluate(subproblem, {}, control, result_);
  if (cr1_ != nullptr && subproblem.size > kGlbOnlySize && result_.value <= control.cutoff()) {
    std::swap(result_, earlier_);
    cr1_->evaluate(subproblem, {}, control, result_);
    keep_best_bounds(earlier_, result_);
  }
  return result_.value > control.cutoff();
}

}  // namespace qap
