// Where each facility may go. Beside the pairs that the user's constraints rule out, it excludes
// those with a prohibitive cost: one so high that the pair is in no optimum.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "qap/problem.hpp"

namespace qap {

struct Placements {
  std::vector<std::uint8_t> excluded;  // facilities by locations
  // The problem's linear cost, except that an excluded pair has the worst cost left in its row.
  Matrix linear;
  // Holds no excluded pair, and is better than every solution with a prohibitive cost.
  Permutation solution;
  std::vector<Assignment> prohibitive = {};  // the excluded pairs that break no constraint
};

// The shapes, entries and pairs must be valid. If no solution is left, it throws InputError, which
// names facilities that have too few locations.
Placements find_placements(const Problem& problem);

// Facilities and their locations, in order and without repeats.
using PairSet = std::set<std::pair<int, int>>;
PairSet set_of(const std::vector<Assignment>& assignments);

// Says which fixed or forbidden pair the solution goes against; empty if none.
std::string broken_constraint(const Problem& problem, const Permutation& solution);

}  // namespace qap
