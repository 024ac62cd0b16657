#include "heuristics/tabu_search.hpp"

#include "heuristics/local_search.hpp"

namespace qap {

bool TabuSearch::restart(std::span<const int> permutation, const Control& control) {
  for (const Swap swap : tabu_) table_->allow(swap);
  tabu_.clear();
  if (!load_table(table_, model_, permutation, control)) return false;
  best_ = table_->permutation();
  best_cost_ = table_->cost();
  start_round(0);
  return true;
}

void TabuSearch::move() {
  const Swap swap = choose_swap();
  make_tabu(swap);
  table_->apply(swap);
  const double cost = table_->cost();
  if (cost < best_cost_ - tolerance()) {
    best_ = table_->permutation();
    best_cost_ = cost;
  }
  if (kicks_left_ > 0) {
    --kicks_left_;
  } else if (cost < round_cost_ - tolerance()) {
    round_cost_ = cost;
    stale_moves_ = 0;
  } else if (++stale_moves_ > 5 * model_.size) {
    start_round(2 + random_.below(0.2 * model_.size));
  }
}

Swap TabuSearch::choose_swap() {
  if (kicks_left_ > 0) return random_.swap(model_.size);
  const Move allowed = table_->best_allowed(random_.below(model_.size));
  const Move tabu = table_->best_of(tabu_);
  const bool aspires = table_->cost() + tabu.change < best_cost_ - tolerance();
  if (aspires && tabu.change < allowed.change) return tabu.swap;
  return allowed.change < kInfinity ? allowed.swap : random_.swap(model_.size);
}

void TabuSearch::make_tabu(Swap swap) {
  if (--moves_to_new_tenure_ < 0) {
    tenure_ = 2 + 0.1 * model_.size + random_.below(0.5 * model_.size);
    moves_to_new_tenure_ = 2 * tenure_;
  }
  while (tabu_.size() >= tenure_) {
    table_->allow(tabu_.front());
    tabu_.erase(tabu_.begin());
  }
  table_->forbid(swap);
  tabu_.push_back(swap);
}

void TabuSearch::start_round(int kicks) {
  kicks_left_ = kicks;
  stale_moves_ = 0;
  round_cost_ = kInfinity;
}

}  // namespace qap
