// The default method.
#pragma once

#include "heuristics/method.hpp"
#include "heuristics/population.hpp"
#include "heuristics/tabu_search.hpp"

namespace qap {

// An iteration is one move.
class Memetic : public Method {
 public:
  Memetic(const CostModel& model, std::uint64_t seed, Permutation start);
  bool move(const Control& control) override;

 private:
  void finish_individual();

  const CostModel& model_;
  Random random_;
  TabuSearch search_;
  Population population_;
  Permutation next_;
  double depth_;
  double capacity_;
  std::int64_t moves_left_ = 0;
  int failures_ = 0;
};

}  // namespace qap
