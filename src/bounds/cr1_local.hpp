// CR1 as the dissertation prints it: the indefinite cost over the doubly stochastic matrices.
#pragma once

#include <memory>

#include "bounds/bound.hpp"
#include "model/settings.hpp"

namespace qap {

// Breaks the promise of its interface: `value` is a local minimum, which can lie above the optimum.
// It is +infinity exactly when no permutation is allowed, and -infinity if the solve was cut short.
// Gives `relaxed`, the local minimiser, and ignores the cutoff.
class Cr1Local : public Bound {
 public:
  explicit Cr1Local(InteriorStart start = InteriorStart::barycentre);
  ~Cr1Local() override;

  void evaluate(const Subproblem& subproblem, const BoundRequest& request, const Control& control,
                BoundResult& result) override;
  std::size_t bytes_needed(int size) const override;

 private:
  class Solver;
  std::unique_ptr<Solver> solver_;
};

// The cost's quadratic at any matrix x, such as a point at which the solve was cut short.
double relaxed_cost(const CostModel& model, const Matrix& x);

}  // namespace qap
