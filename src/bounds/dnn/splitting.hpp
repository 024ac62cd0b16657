// Peaceman-Rachford splitting for the doubly nonnegative relaxation (Graham, Hu, Im, Li and
// Wolkowicz), in single precision. Nothing here needs to be exact: see certificate.hpp.
//
// One iteration projects on the semidefinite matrices R that meet the assignment equalities, steps
// the dual, clips R to a non-negative Y that is zero where two pairs clash, and steps again.
// Entry (p, q) has the penalty `penalty * (d_p d_q)^2`, where d_p grows as pair p gets unlikely:
// small entries then converge as fast as large ones.
#pragma once

#include "bounds/dnn/iterate.hpp"
#include "numeric/dense/cone_projection.hpp"

namespace qap::dnn {

class Splitting {
 public:
  Splitting(const LiftedCost& cost, Iterate& iterate) : cost_(cost), iterate_(iterate) {}

  // After a start of the iterate, calls alternate: begin, project, step, project, step...
  void begin(const Subproblem& subproblem);
  bool project(const Control& control);  // false if cancelled, which ends the iteration
  void step(bool separate);
  // Balances the penalty by the progress since the last call. It takes effect after the next step.
  void adapt_penalty();

  // Between project and step: the matrix N, cuts included, for which the projection
  // makes L + (the cuts' cost) - offset - N semidefinite on the equalities.
  void write_multiplier(FloatMatrix& out);

  // Row p of each matrix, up to the diagonal, with its metric.
  struct Row {
    int width;
    float *primal, *dual, *cone;
    const float *d, *inverse;
    float own;  // d[p]
    float penalty;
  };

 private:
  struct Metric {
    std::vector<float> d, inverse;
    float penalty = 0;
  };
  Row row(int p, const Metric& metric);
  void choose_next_metric(const float* solution, float weight);
  double movement(const FloatMatrix& now, const std::vector<float>& scale, FloatMatrix& before);
  void clip_row(int p);
  void aim_row(int p);

  const LiftedCost& cost_;
  Iterate& iterate_;
  dense::ConeProjection projection_;
  FloatMatrix cone_;  // scaled by d: the matrix to project, then its projection
  FloatMatrix constraints_;
  FloatMatrix open_;  // row i: 0 on facility i and if forbidden; row size + a: 0 on location a
  Metric metric_, next_;
  FloatMatrix primal_mark_, dual_mark_;  // as they were at the last adapt_penalty
  bool marked_ = false;
  std::vector<float> likelihood_;  // a running mean of x, in units of 1 / size
  std::vector<float> allowed_, scratch_;
};

}  // namespace qap::dnn
