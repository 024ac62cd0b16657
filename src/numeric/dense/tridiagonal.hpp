// The positive part of a symmetric tridiagonal matrix, in factor form.
#pragma once

#include <vector>

#include "numeric/dense/padded_matrix.hpp"

namespace qap::dense {

// A tall matrix cut into panels of kPanel columns, stored one below the other.
struct Panels {
  FloatMatrix values;
  int height = 0;  // rows of each panel, a multiple of kPanel
  int cols = 0;    // the rest of the last panel is zero

  float* operator[](int panel) { return values[panel * height]; }
};

struct TridiagonalWorkspace {
  std::vector<double> squares;  // of the off-diagonal
  std::vector<double> lower;    // brackets of the eigenvalues, largest first
  std::vector<double> upper;
  PaddedMatrix<double> recurrences;
};

// Fills `factor`, whose height must be set, with G such that G G^T is the positive part, to about
// 1e-6 of the matrix's norm. Rows below the matrix's order are zero. Overwrites the diagonals.
void positive_factor(std::vector<double>& diagonal, std::vector<double>& off_diagonal,
                     TridiagonalWorkspace& workspace, Panels& factor);

}  // namespace qap::dense
