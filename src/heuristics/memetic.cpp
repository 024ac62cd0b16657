#include "heuristics/memetic.hpp"

namespace qap {

Memetic::Memetic(const CostModel& model, std::uint64_t seed, Permutation start)
    : model_(model),
      random_(seed),
      search_(model, random_.next()),
      population_(model, random_.next()),
      next_(std::move(start)),
      depth_(4 * model.size),
      capacity_(12) {
  population_.clear(capacity_);
}

bool Memetic::move(const Control& control) {
  if (moves_left_ == 0) {
    if (!search_.restart(next_, control)) return false;
    moves_left_ = depth_;
  }
  search_.move();
  consider(search_.best(), search_.best_cost(), search_.tolerance());
  count_iteration();
  if (--moves_left_ == 0) finish_individual();
  return true;
}

void Memetic::finish_individual() {
  const bool record = search_.best_cost() < population_.best_cost() - search_.tolerance();
  population_.add(search_.best(), search_.best_cost());
  failures_ = record || !population_.full() ? 0 : failures_ + 1;
  if (failures_ > 8 * capacity_) {
    depth_ = std::min(depth_ * 1.5, 2000.0 * model_.size);
    capacity_ = std::min(capacity_ * 1.2, 100.0);
    population_.clear(capacity_);
  }
  next_ = population_.full() ? population_.breed() : random_.permutation(model_.size);
}

}  // namespace qap
