// The smaller problem that remains under some fixings, with twins merged as in model/classes.hpp.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/classes.hpp"

namespace qap {

// A principal submatrix, each of whose indices stands for some twins.
struct Submatrix {
  const Matrix* whole = nullptr;
  std::vector<int> ids;     // in the whole matrix, ascending
  std::vector<int> counts;  // all positive

  int size() const { return static_cast<int>(ids.size()); }
  double operator()(int i, int j) const { return (*whole)(ids[i], ids[j]); }
  void copy_to(Matrix& matrix) const;
  Matrix matrix() const;
};

// A solution of a subproblem, as pairs of a row and a column. Each is in as many as its count.
using Placement = std::vector<Pair>;

// Its costs, constant included, are the instance's costs of the completed solutions. The members
// that it shares with CostModel mean the same. On one side every count is 1 and the diagonal is 0:
// the columns, except within dnn, which may exchange the sides.
struct Subproblem {
  int size = 0;  // the free facilities; the sum of either side's counts
  Submatrix flow, distance;
  Matrix linear;
  std::vector<std::uint8_t> forbidden;  // like `linear`, or empty when every pair is allowed
  double constant = 0;
  bool symmetric = false;
  double magnitude = 0;
  double rounding = 0;

  const Classes* classes = nullptr;
  std::vector<Pair> assigned;  // what led here, by ids, in the order of branching
  std::vector<int> members;    // the free ones, row after row
  int with_flow = 0;           // how many of those have any flow in the instance

  int rows() const { return flow.size(); }
  int cols() const { return distance.size(); }
  int pairs() const { return rows() * cols(); }
  bool allowed(int row, int col) const {
    return forbidden.empty() || forbidden[row * cols() + col] == 0;
  }
  double cost(const Placement& placement) const;

  std::span<const int> members_of(int row) const;
  Pair in_instance(int member, int col) const {
    return classes->oriented(pair_of(member, distance.ids[col]));
  }
  // The instance's pair that assigns the row's first free member to the column.
  Pair first_pair(int row, int col) const { return in_instance(members_of(row)[0], col); }
  // Appends the instance's pairs of that column with each free member of the row.
  void append_twins(int row, int col, std::vector<Pair>& pairs) const {
    for (const int member : members_of(row)) pairs.push_back(in_instance(member, col));
  }
};

// The position of `value` in an ascending list, such as a submatrix's ids, or -1.
int position(const std::vector<int>& list, int value);

// Builds subproblems along a depth-first path: a child costs O(rows * columns) and no allocation.
class SubproblemPath {
 public:
  explicit SubproblemPath(const Instance& instance, bool merge_twins = true);
  SubproblemPath(const SubproblemPath&) = delete;
  SubproblemPath& operator=(const SubproblemPath&) = delete;

  // The result stays valid until the next call. A column is forbidden to a class where the
  // fixings list all its free members for it, in order. Any other pair of a twin is ignored, which
  // only makes the subproblem larger.
  const Subproblem& move_to(const Fixings& fixings);

  // These are about the last subproblem, and give permutations of the instance.
  Permutation complete(const Placement& placement) const;
  // With fewer than two rows there is no choice left. Nothing, if that solution is forbidden.
  std::optional<Permutation> only_solution() const;

  const Classes& classes() const { return classes_; }

 private:
  void assign(const Subproblem& parent, Pair pair, Subproblem& child);
  void forbid(const std::vector<Pair>& pairs, Subproblem& sub);

  Classes classes_;
  std::vector<Subproblem> levels_;  // by depth; each along `held_` is a child of the one before
  std::vector<Pair> held_;
  std::vector<double> to_column_, from_column_;
  std::vector<int> row_of_, col_of_;  // by member, and by a column's id
};

}  // namespace qap
