// The nearest positive semidefinite matrix whose range lies in a given subspace.
#pragma once

#include "numeric/dense/reduction.hpp"
#include "numeric/dense/tridiagonal.hpp"

namespace qap::dense {

class ConeProjection {
 public:
  // Replaces the lower triangle of `matrix` by its projection, to about 1e-6 of its norm. The
  // arguments are those of reduce(). Returns false, with the matrix spoilt, if cancelled.
  bool project(int order, FloatMatrix& matrix, FloatMatrix& constraints, const Control& control);

  // Of the last projection.
  int rank() const { return factor_.cols; }

 private:
  void reflect_factor(int order, int first);
  bool multiply_out(int order, const Control& control, FloatMatrix& matrix);

  Reduction reduction_;
  TridiagonalWorkspace workspace_;
  Panels factor_;
  Panels transposed_;
  FloatMatrix block_;  // a block of reflectors, as columns
  FloatMatrix gram_;   // their inner products
  FloatMatrix coupling_;
  FloatMatrix partial_;
};

}  // namespace qap::dense
