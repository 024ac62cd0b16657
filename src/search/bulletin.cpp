#include "search/bulletin.hpp"

#include <utility>

namespace qap {

Bulletin::Bulletin(const Instance& instance, std::function<void(const Solution&)> improved)
    : instance_(instance), improved_(std::move(improved)), cutoff_(instance.cutoff(kInfinity)) {}

void Bulletin::offer(std::span<const int> permutation) {
  const double cost = instance_.cost(permutation);
  if (cost >= cost_) return;
  const Solution solution{Permutation(permutation.begin(), permutation.end()), cost};
  {
    const std::lock_guard lock(mutex_);
    if (!lower_cost(cost)) return;
    best_ = solution;
  }
  improved_(solution);
}

void Bulletin::announce(double cost) {
  if (cost >= cost_) return;
  const std::lock_guard lock(mutex_);
  lower_cost(cost);
}

Solution Bulletin::best() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

// The caller holds the mutex.
bool Bulletin::lower_cost(double cost) {
  if (cost >= cost_) return false;
  cost_ = cost;
  cutoff_ = instance_.cutoff(cost);
  return true;
}

}  // namespace qap
