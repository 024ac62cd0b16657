// Householder reduction of a symmetric matrix, restricted to a subspace, to tridiagonal form.
#pragma once

#include <vector>

#include "model/control.hpp"
#include "numeric/dense/padded_matrix.hpp"

namespace qap::dense {

// Zeros that follow each reflector, so that a block of them can be read to a common length.
inline constexpr int kZeroTail = 64;

// With Q the product of the reflections in order, the first diagonal.size() columns of Q span the
// subspace, and turn the matrix into the tridiagonal one.
struct Reduction {
  FloatMatrix reflectors;  // row t is v of I - v v^T; it ends by column order - t
  std::vector<double> diagonal;
  std::vector<double> off_diagonal;  // entry k joins k and k + 1; the last one is 0
  FloatMatrix scratch;
};

// The subspace is the null space of the rows of `constraints`, which must be independent and zero
// in their padding. Reads the lower triangle of `matrix`, which must have round_up(order) rows of
// finite entries. Overwrites both. Returns false if cancelled.
bool reduce(int order, FloatMatrix& matrix, FloatMatrix& constraints, const Control& control,
            Reduction& result);

}  // namespace qap::dense
