// Cheap improvement of the permutations that turn up during a proof.
#pragma once

#include <cstdint>
#include <memory>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace qap {

class TabuSearch;

// Keep one for each thread: the first call builds tables that the later ones reuse.
class Polisher {
 public:
  // The model must outlive this object.
  explicit Polisher(const CostModel& model, std::uint64_t seed = 1);
  ~Polisher();

  // Replaces `permutation` by the best one that `moves` moves of tabu search from it meet, offers
  // that to `control` and returns its cost by CostModel::cost. A descent takes about n moves, and
  // 10n make a fair search; see moves_in() for their time.
  double polish(Permutation& permutation, std::int64_t moves, Control& control);

 private:
  const CostModel& model_;
  std::unique_ptr<TabuSearch> search_;
};

// The permutation nearest to a square matrix of weights, such as a relaxed solution: the one
// with the greatest sum of relaxed(i, p[i]). Entries that are not finite count as 0.
Permutation nearest_permutation(const Matrix& relaxed);

}  // namespace qap
