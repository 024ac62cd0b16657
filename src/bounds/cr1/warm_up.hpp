// Cheap first-order steps on cr1's program, which choose s and t and settle most nodes.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "bounds/cr1/relaxation.hpp"

namespace qap::cr1 {

// Douglas-Rachford splitting between x >= 0 and the objective with the equalities. The latter's
// step is diagonal in the coordinates Y, so an iteration is four small matrix products. It is all
// in single precision: no bound rests on it.
class WarmUp {
 public:
  static std::size_t bytes_needed(int size);
  void start(const Relaxation& relaxation);
  void iterate();
  // Moves s and t up their supergradient at the current point.
  void improve_blend();

  // The Lagrangian at the current point: near the program's minimum, on either side.
  double estimate() const;
  std::span<const float> blend() const { return blend_; }
  void write_coordinates(Matrix& y) const;
  void write_solution(Matrix& x) const;

  // Matrices are padded with zeros to whole blocks, and scaled so that the penalty is 1.
  struct Workspace {
    int size = 0;
    int rows = 0;
    int stride = 0;
    float *q, *q_transposed, *w, *w_transposed;
    float *linear, *curvature, *gain;  // in coordinates
    float* allowed;                    // 1 or 0
    float* state;                      // the solution where positive, the multiplier elsewhere
    float *x, *y, *reflected, *scratch;
  };

 private:
  void lay_out(int size);
  void load_linear_cost(const Relaxation& relaxation);

  Workspace work_{};
  std::vector<float> storage_, a_, b_, s_, blend_, upper_, lower_;
  std::vector<double> column_means_;
  Matrix centred_;
  double penalty_ = 1;
  double constant_ = 0;
};

}  // namespace qap::cr1
