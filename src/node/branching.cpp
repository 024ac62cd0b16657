#include "node/branching.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

namespace qap {
namespace {

// An open pair costs at least the bounding of one child, however near the cutoff it is.
constexpr double kLeastEffort = 0.01;
// Keeps a bound's own efforts positive and their sums finite.
constexpr double kEffortRange = 1e100;
// A child for several pairs takes about as long as this many children for one pair each.
constexpr int kLeastGroup = 3;
// Pairs' bounds say little near the root. Of lines that look alike, that of a larger class is taken
// by this power of its count: a choice among its members is made once, not once for each order.
constexpr double kClassPreference = 0.1;

}  // namespace

void Brancher::prepare(const Subproblem& subproblem, const Node& node, BoundResult& result,
                       double cutoff, bool few_children) {
  assert(subproblem.assigned.size() == node.fixings.assigned.size());
  assert(result.child_bounds.empty() || result.child_bounds.rows() == subproblem.rows());
  subproblem_ = &subproblem;
  node_ = &node;
  rows_ = subproblem.rows();
  cols_ = subproblem.cols();
  few_children_ = few_children;
  const double value = value_ = result.value;
  cutoff_ = cutoff;
  relaxed_ = few_children && !result.relaxed.empty() ? result.relaxed.data() : nullptr;
  if (result.child_bounds.empty()) result.child_bounds = Matrix(rows_, cols_, value_);
  bounds_ = result.child_bounds.data();
  for (double& bound : result.child_bounds) bound = std::max(value, bound);
  for (std::size_t pair = 0; pair < subproblem.forbidden.size(); ++pair) {
    if (subproblem.forbidden[pair] != 0) bounds_[pair] = kInfinity;
  }
  const bool seek = use_symmetry_ && (node.hints & kNoSymmetryHint) == 0;
  orbits_ = seek && symmetry_.find(subproblem) ? symmetry_.orbits().data() : nullptr;
  symmetry_work_ = seek ? symmetry_.work() : 0;
  if (orbits_ != nullptr) share_bounds_in_orbits();
  list_eliminated();

  const bool given = !result.child_effort.empty();
  result.child_effort.resize(rows_, cols_);
  efforts_ = result.child_effort.data();
  if (!given) return guess_efforts();
  for (int pair = 0; pair < rows_ * cols_; ++pair) {
    const double effort = std::fmin(std::fmax(efforts_[pair], 1 / kEffortRange), kEffortRange);
    efforts_[pair] = is_open(pair) ? effort : 0;
  }
}

// The node's own list is not passed on as it is: a pair of one twin that the subproblem ignores
// would take effect once the other twins are assigned.
void Brancher::list_eliminated() {
  eliminated_.clear();
  closed_.clear();
  if (!few_children_ && node_->fixings.forbidden.empty()) return;
  const Subproblem& sub = *subproblem_;
  for (int row = 0, pair = 0; row < rows_; ++row) {
    for (int col = 0; col < cols_; ++col, ++pair) {
      if (few_children_ ? is_open(pair) : sub.allowed(row, col)) continue;
      if (sub.allowed(row, col)) closed_.push_back(pair);
      if (sub.classes->allowed(sub.flow.ids[row], sub.distance.ids[col]))
        sub.append_twins(row, col, eliminated_);
    }
  }
}

// The pairs of an orbit have the same best cost, so the best of their bounds holds for each.
void Brancher::share_bounds_in_orbits() {
  const int pairs = rows_ * cols_;
  seen_.resize(std::max<std::size_t>(seen_.size(), pairs));
  for (int pair = 0; pair < pairs; ++pair) {
    bounds_[orbits_[pair]] = std::max(bounds_[orbits_[pair]], bounds_[pair]);
  }
  for (int pair = 0; pair < pairs; ++pair) bounds_[pair] = bounds_[orbits_[pair]];
}

// Of the powers of a pair's gap to the cutoff, the square gives the smallest trees.
void Brancher::guess_efforts() {
  const int pairs = rows_ * cols_;
  double top = cutoff_;
  if (cutoff_ == Control().cutoff()) {  // there is no incumbent
    top = value_;
    for (int pair = 0; pair < pairs; ++pair)
      top = std::max(top, is_open(pair) ? bounds_[pair] : top);
  }
  const double gap = top - value_;
  if (!(gap > 1 / kEffortRange && gap < kEffortRange)) {
    for (int pair = 0; pair < pairs; ++pair) efforts_[pair] = is_open(pair) ? 1 : 0;
    return;
  }
  // Local copies let the loop be vectorised.
  const double scale = 1 / gap;
  const double cutoff = cutoff_;
  const double* bounds = bounds_;
  double* efforts = efforts_;
  for (int pair = 0; pair < pairs; ++pair) {
    const double left = (top - bounds[pair]) * scale;
    efforts[pair] = kLeastEffort + left * left;
  }
  for (int pair = 0; pair < pairs; ++pair)
    efforts[pair] = bounds[pair] > cutoff ? 0 : efforts[pair];
}

// A child that gives a column to a class holds as many of the node's solutions as that many
// children of a single facility would. So few facilities among many spare locations are branched on
// themselves, and the spare ones never are.
Brancher::Line Brancher::easiest_line() {
  Line easiest;
  double least = kInfinity;
  const auto consider = [&](Line line, double effort) {
    if (orbits_ != nullptr || few_children_) effort = effort_of(line);
    if (line.count > 1 && !few_children_) effort /= std::pow(line.count, kClassPreference);
    if (effort < least) easiest = line;
    least = std::min(least, effort);
  };
  column_efforts_.assign(cols_, 0);
  for (int row = 0; row < rows_; ++row) {
    const double count = subproblem_->flow.counts[row];
    double sum = 0;
    for (int col = 0; col < cols_; ++col) {
      sum += efforts_[row * cols_ + col];
      column_efforts_[col] += count * efforts_[row * cols_ + col];
    }
    if (count == 1 || subproblem_->classes->has_flow[subproblem_->flow.ids[row]])
      consider(row_line(row), sum);
  }
  for (int col = 0; col < cols_; ++col) consider(column_line(col), column_efforts_[col]);
  return easiest;
}

double Brancher::effort_of(Line line) {
  list_candidates(line);
  if (few_children_ && candidates_.size() <= 1) return 0;
  double sum = 0;
  for (const int pair : candidates_) {
    const bool weighted = line.step > 1 && !few_children_;
    sum += efforts_[pair] * (weighted ? subproblem_->flow.counts[pair / cols_] : 1);
  }
  return sum;
}

// The open pairs of the line, one for each orbit.
void Brancher::list_candidates(Line line) {
  candidates_.clear();
  for (int index = 0, pair = line.first; index < line.length; ++index, pair += line.step) {
    if (!is_open(pair)) continue;
    if (orbits_ == nullptr || std::exchange(seen_[orbits_[pair]], 1) == 0) {
      candidates_.push_back(pair);
    }
  }
  if (orbits_ == nullptr) return;
  for (const int pair : candidates_) seen_[orbits_[pair]] = 0;
}

// Moves to the end the candidates that are to share a child, and returns the first. Requiring one
// of several unlikely pairs raises the bound nearly as much as assigning one does.
std::vector<int>::iterator Brancher::set_unlikely_aside() {
  if (relaxed_ == nullptr) return candidates_.end();
  const auto first = std::stable_partition(candidates_.begin(), candidates_.end(), [&](int pair) {
    return relaxed_[pair] * cols_ >= subproblem_->flow.counts[pair / cols_];
  });
  const bool worth_it = first != candidates_.begin() && candidates_.end() - first >= kLeastGroup;
  return worth_it ? first : candidates_.end();
}

// Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011). A permutation meets the line,
// so it meets some first orbit in this order. A symmetry takes it to one of the same cost that
// holds that orbit's candidate, and still avoids the earlier orbits.
void Brancher::branch_on_line(std::vector<Node>& children) {
  const Line line = easiest_line();
  line_count_ = line.count;
  list_candidates(line);
  // Otherwise each child's own pair rules out those before it.
  const bool bans_matter = orbits_ != nullptr || line.count > 1;
  std::ranges::sort(candidates_, [&](int a, int b) {
    return efforts_[a] != efforts_[b] ? efforts_[a] > efforts_[b] : a < b;
  });
  const auto unlikely = set_unlikely_aside();
  shares_.clear();
  for (const int pair : candidates_) shares_.push_back(efforts_[pair]);
  weights_to_shares(shares_);

  const auto first_child = static_cast<std::ptrdiff_t>(children.size());
  banned_.clear();
  std::size_t forbidden = 0;
  auto next = candidates_.begin();
  auto share = shares_.begin();
  for (; next != unlikely && forbidden < max_forbidden_; ++next, ++share) {
    add_assigning_child(*next, *share, children);
    forbidden += children.back().fixings.forbidden.size();
    if (bans_matter) ban_orbit(*next);
  }
  if (next != candidates_.end()) {
    if (!bans_matter) std::for_each(candidates_.begin(), next, [&](int pair) { ban_orbit(pair); });
    double bound = kInfinity;
    std::for_each(next, candidates_.end(),
                  [&](int pair) { bound = std::min(bound, bounds_[pair]); });
    candidates_.erase(next, candidates_.end());
    add_remainder(bound, std::accumulate(share, shares_.end(), 0.0), children);
  }
  std::reverse(children.begin() + first_child, children.end());
}

// If each member drew a child by weight, a solution would lie in the first child that is drawn.
void Brancher::weights_to_shares(std::span<double> weights) const {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  if (line_count_ == 1) return;
  double later = 0;      // the weight of the children after this one
  double all_later = 0;  // the chance that every member draws one of them
  for (auto weight = weights.rbegin(); weight != weights.rend(); ++weight) {
    later += *weight;
    const double none_earlier = std::pow(later, line_count_);
    *weight = none_earlier - std::exchange(all_later, none_earlier);
  }
}

void Brancher::branch_on_pair(int pair, std::vector<Node>& children) {
  // Without the pair, its row and its column each hold another.
  double bound = -kInfinity;
  double effort = kInfinity;
  for (const Line line : {row_line(pair / cols_), column_line(pair % cols_)}) {
    list_candidates(line);
    double least = kInfinity;
    double sum = 0;
    for (const int other : candidates_) {
      if (orbits_ == nullptr ? other == pair : orbits_[other] == orbits_[pair]) continue;
      least = std::min(least, bounds_[other]);
      sum += efforts_[other];
    }
    bound = std::max(bound, least);
    effort = std::min(effort, sum);
  }
  const double total = effort + efforts_[pair];
  candidates_ = {pair};
  banned_.clear();
  ban_orbit(pair);
  if (bound <= cutoff_) add_remainder(bound, effort / total, children);
  banned_.clear();
  if (is_open(pair)) add_assigning_child(pair, efforts_[pair] / total, children);
}

void Brancher::ban_orbit(int pair) {
  const auto ban = [&](int one) { subproblem_->append_twins(one / cols_, one % cols_, banned_); };
  if (orbits_ == nullptr) return ban(pair);
  for (int other = orbits_[pair]; other < rows_ * cols_; ++other) {
    if (orbits_[other] == orbits_[pair]) ban(other);
  }
}

Node& Brancher::add_child(std::vector<Node>& children, double bound, double share) const {
  assert(share >= 0 && share <= 1 + 1e-9);
  Node& child = children.emplace_back();
  child.bound = child.estimate = std::max(node_->bound, bound);
  child.share = node_->share * share;
  child.hints = node_->hints % kComponentTry | (orbits_ == nullptr ? kNoSymmetryHint : 0);
  child.warm_start = node_->warm_start;
  child.fixings.assigned.reserve(node_->fixings.assigned.size() + 1);
  child.fixings.assigned = node_->fixings.assigned;
  return child;
}

void Brancher::add_assigning_child(int pair, double share, std::vector<Node>& children) const {
  Fixings& fixings = add_child(children, bounds_[pair], share).fixings;
  const Pair assigned =
      fixings.assigned.emplace_back(subproblem_->first_pair(pair / cols_, pair % cols_));
  for (const std::vector<Pair>* list : {&eliminated_, &banned_}) {
    std::ranges::copy_if(*list, std::back_inserter(fixings.forbidden), [&](Pair other) {
      return other.facility != assigned.facility && other.location != assigned.location;
    });
  }
}

void Brancher::add_remainder(double bound, double share, std::vector<Node>& children) const {
  std::vector<Pair>& forbidden = add_child(children, bound, share).fixings.forbidden;
  forbidden = eliminated_;
  forbidden.insert(forbidden.end(), banned_.begin(), banned_.end());
}

}  // namespace qap
