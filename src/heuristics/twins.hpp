// Facilities, or locations, whose exchange never changes the cost. A tabu search that may exchange
// them does little else.
#pragma once

#include <vector>

#include "model/control.hpp"
#include "model/instance.hpp"

namespace qap {

// For each index, the least one that is its twin, or itself. Twins are told by 64-bit hashes,
// which is good enough for a heuristic and not for a proof.
struct Twins {
  std::vector<int> facility;
  std::vector<int> location;
};

// Takes O(n^2) time. The result is meaningless if cancelled.
Twins find_twins(const CostModel& model, const Control& control);

}  // namespace qap
