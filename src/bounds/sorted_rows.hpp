// The sorted rows of a matrix's principal submatrices, kept along a depth-first path.
#pragma once

#include <cstddef>
#include <vector>

#include "qap/problem.hpp"

namespace qap {

class SortedRows {
 public:
  // Entries are multiplied by `sign`. The matrix must outlive this.
  SortedRows(const Matrix& matrix, double sign);

  // For m ascending indices, m - 1 lines of padded(m) entries: line t holds the t-th smallest
  // off-diagonal entry of each row. It costs O(m^2) if the last call with m + 1 indices had all of
  // these, and a sort otherwise. The result stays valid until the next call.
  const double* select(const std::vector<int>& indices);

  std::size_t bytes_needed() const;

 private:
  struct Level {
    std::vector<int> indices;
    std::vector<double> entries;
  };

  void sort(Level& level);
  void derive(const Level& parent, int removed, Level& level);

  const Matrix& matrix_;
  double sign_;
  std::vector<Level> levels_;  // by size, modulo their number
  std::vector<double> line_;
};

}  // namespace qap
