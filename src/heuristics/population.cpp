#include "heuristics/population.hpp"

#include <algorithm>

namespace qap {
namespace {

int differences(const Permutation& first, const Permutation& second) {
  int count = 0;
  for (int i = 0; i < first.size(); ++i) count += first[i] != second[i] ? 1 : 0;
  return count;
}

}  // namespace

void Population::clear(int capacity) {
  members_.clear();
  capacity_ = capacity;
}

double Population::best_cost() const {
  double least = kInfinity;
  for (const Member& member : members_) least = std::min(least, member.cost);
  return least;
}

bool Population::add(const Permutation& permutation, double cost) {
  if (!full()) {
    members_.push_back({permutation, cost});
    return true;
  }
  Member* rival = nullptr;
  int nearest = 0.15 * model_.size + 1;
  for (Member& member : members_) {
    const int d = differences(member.permutation, permutation);
    if (d < nearest) {
      nearest = d;
      rival = &member;
    }
    if (member.cost == cost) return false;
  }
  if (rival == nullptr) {
    rival = &*std::max_element(members_.begin(), members_.end(),
                               [](const Member& a, const Member& b) { return a.cost < b.cost; });
  }
  if (cost >= rival->cost) return false;
  *rival = {permutation, cost};
  return true;
}

Permutation Population::breed() {
  const int n = model_.size;
  const Swap parents = random_.swap(static_cast<int>(members_.size()));
  const Permutation& mother = members_[parents.first].permutation;
  const Permutation& father = members_[parents.second].permutation;
  Permutation order = random_.permutation(n);
  Permutation child(n, -1);
  std::vector<char> taken(n);
  const auto inherit = [&](int i, int location) {
    if (child[i] >= 0 || taken[location]) return;
    child[i] = location;
    taken[location] = 1;
  };
  for (int at = 0; at < n / 2; ++at) inherit(order[at], mother[order[at]]);
  for (int i = 0; i < n; ++i) inherit(i, father[i]);
  for (int i = 0; i < n; ++i) inherit(i, mother[i]);
  Permutation spare;
  for (int k = 0; k < n; ++k) {
    if (!taken[k]) spare.push_back(k);
  }
  random_.shuffle(spare);
  for (int& location : child) {
    if (location >= 0) continue;
    location = spare.back();
    spare.pop_back();
  }
  const int lack = 0.2 * n - std::min(differences(child, mother), differences(child, father));
  for (int k = 0; k < lack; k += 2) {
    const Swap swap = random_.swap(n);
    std::swap(child[swap.first], child[swap.second]);
  }
  return child;
}

}  // namespace qap
