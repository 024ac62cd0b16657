// Splits a bounded node into children that together hold one of its best permutations.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bounds/bound.hpp"
#include "model/symmetry.hpp"
#include "node/node.hpp"
#include "proof/record.hpp"

namespace qap {

// The bits of Node::hints.
inline constexpr std::uint8_t kNoSymmetryHint = 1;  // an ancestor had none
inline constexpr std::uint8_t kGlbOnlyHint = 2;     // an ancestor's subtree looked cheap under glb
// The root counts its tries at the components in the bits from here up.
inline constexpr std::uint8_t kComponentTry = 4;
// The components' searches start afresh in each run, which must not keep short runs from the rest.
inline constexpr std::uint8_t kNoMoreComponentTries = 3 * kComponentTry;

// Pairs are numbered row * cols + col. Children are appended with the most promising last, and
// take the node's warm start and its hints about ancestors.
class Brancher {
 public:
  // Large orbits make long lists of forbidden pairs. Once the children of a node hold
  // `max_forbidden` in all, the rest of the line goes into one child, to be split in its turn.
  explicit Brancher(bool use_symmetry, std::size_t max_forbidden = kMaxForbidden)
      : use_symmetry_(use_symmetry), max_forbidden_(max_forbidden) {}

  // Comes before either kind of branching, until which its arguments must stay as they are. It
  // fills in the child bounds and efforts of `result`, and looks for symmetry unless hinted not to.
  // With `few_children`, for children that cost far more than their size, they forbid every pair
  // whose bound is above the cutoff, a line with no choice left goes first, and the unlikely pairs
  // of a line share one.
  void prepare(const Subproblem& subproblem, const Node& node, BoundResult& result, double cutoff,
               bool few_children = false);

  // One child for each open orbit of the row or column with the least effort in sum.
  void branch_on_line(std::vector<Node>& children);

  // One child that holds the pair, and one that holds none of its orbit.
  void branch_on_pair(int pair, std::vector<Node>& children);

  // Turns weights of the last line's children, in the order of their search, into shares that add
  // up to 1. On the line of a class the first children get more, since each later one is without
  // all the locations before its own.
  void weights_to_shares(std::span<double> weights) const;

  // What the last branching relied on, or null.
  const Symmetry* symmetry() const { return orbits_ != nullptr ? &symmetry_ : nullptr; }
  proof::Branching last_branching() const { return {symmetry(), closed_, candidates_}; }
  // Of the last search for symmetry, and of a branching apart from that.
  Work symmetry_work() const { return symmetry_work_; }
  static Work work(const Subproblem& subproblem) { return kNano * 8 * subproblem.pairs(); }

 private:
  static constexpr std::size_t kMaxForbidden = 1 << 15;  // 128 kB for each level of a dive

  struct Line {
    int first = 0;
    int step = 1;
    int length = 0;
    int count = 1;  // of its pairs that a solution holds
  };
  Line row_line(int row) const { return {row * cols_, 1, cols_, subproblem_->flow.counts[row]}; }
  Line column_line(int col) const { return {col, cols_, rows_}; }

  void share_bounds_in_orbits();
  void list_eliminated();
  void guess_efforts();
  Line easiest_line();
  double effort_of(Line line);
  void list_candidates(Line line);
  std::vector<int>::iterator set_unlikely_aside();
  void ban_orbit(int pair);
  Node& add_child(std::vector<Node>& children, double bound, double share) const;
  void add_assigning_child(int pair, double share, std::vector<Node>& children) const;
  void add_remainder(double bound, double share, std::vector<Node>& children) const;
  bool is_open(int pair) const { return bounds_[pair] <= cutoff_; }

  bool use_symmetry_;
  std::size_t max_forbidden_;
  Symmetry symmetry_;
  Work symmetry_work_ = 0;

  const Subproblem* subproblem_ = nullptr;
  const Node* node_ = nullptr;
  int rows_ = 0;
  int cols_ = 0;
  bool few_children_ = false;
  double value_ = 0;
  double cutoff_ = 0;
  double* bounds_ = nullptr;
  double* efforts_ = nullptr;        // 0 exactly where a pair is not open
  const double* relaxed_ = nullptr;  // or null, if unlikely pairs are not to share a child
  const int* orbits_ = nullptr;      // or null, without symmetry
  std::vector<double> column_efforts_;
  std::vector<std::uint8_t> seen_;  // by orbit; all 0 between uses
  std::vector<int> candidates_;
  std::vector<double> shares_;  // of the candidates
  int line_count_ = 1;
  std::vector<int> closed_;       // those among `eliminated_` that the node allows
  std::vector<Pair> eliminated_;  // forbidden in every child
  std::vector<Pair> banned_;      // in the next child
};

}  // namespace qap
