// CR1 as the dissertation prints it: the indefinite cost over the doubly stochastic matrices.
// A local minimum of it can lie above the optimum, so this is no bound.
#pragma once

#include <memory>

#include "model/control.hpp"
#include "model/instance.hpp"
#include "model/settings.hpp"

namespace qap {

struct LocalMinimum {
  double value = kInfinity;  // the cost at x; infinite exactly when no permutation is allowed
  Matrix x;
  bool converged = true;  // false if the solve was cut short, and x is only feasible
  int iterations = 0;
  Work work = 0;
};

class Cr1Local {
 public:
  explicit Cr1Local(InteriorStart start = InteriorStart::barycentre);
  ~Cr1Local();

  // Takes any size from 2 up. It is cut short when cancelled.
  LocalMinimum solve(const CostModel& model, const Control& control);
  static std::size_t bytes_needed(int size);

 private:
  class Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace qap
