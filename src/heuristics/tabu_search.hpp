// Tabu search on the swap table. As in Taillard's robust tabu search the tenure is drawn afresh
// every so often; as in Misevicius's iterated one it is short, and the search is kicked by random
// swaps when it has stopped improving.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "heuristics/swap_table.hpp"

namespace qap {

class TabuSearch {
 public:
  // The model has at least two facilities.
  TabuSearch(const CostModel& model, std::uint64_t seed) : model_(model), random_(seed) {}

  // Forgets the search before. Returns false if cancelled; move() must then wait for a restart.
  bool restart(std::span<const int> permutation, const Control& control);
  void move();

  // The best permutation since the restart, and its cost by the table.
  const Permutation& best() const { return best_; }
  double best_cost() const { return best_cost_; }
  double tolerance() const { return table_->tolerance(); }
  SwapTable& table() { return *table_; }
  void note() {
    if (table_->cost() < best_cost_ - tolerance()) {
      best_ = table_->permutation();
      best_cost_ = table_->cost();
    }
  }

 private:
  Swap choose_swap();
  void make_tabu(Swap swap);
  void start_round(int kicks);

  const CostModel& model_;
  Random random_;
  std::unique_ptr<SwapTable> table_;
  std::vector<Swap> tabu_;  // oldest first
  int tenure_ = 0;
  int moves_to_new_tenure_ = 0;
  int kicks_left_ = 0;
  int stale_moves_ = 0;  // since the round's best
  double round_cost_ = kInfinity;
  Permutation best_;
  double best_cost_ = kInfinity;
};

}  // namespace qap
