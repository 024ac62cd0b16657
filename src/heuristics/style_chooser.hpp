// Learns which style of tabu search suits the instance at hand.
#pragma once

#include <array>

#include "heuristics/random.hpp"
#include "heuristics/tabu_search.hpp"

namespace qap {

// Draws each style with a chance that grows with its recent mean reward.
class StyleChooser {
 public:
  const TabuStyle& current() const { return kStyles[current_]; }
  // Credits the current style with a reward from 0 to 1, and draws the next.
  void advance(double reward, Random& random);

 private:
  // The first is the one that is never far behind.
  static constexpr std::array kStyles = {kRestlessStyle, kGentleStyle, kRoamingStyle};

  int current_ = 0;
  std::array<double, kStyles.size()> rewards_ = {};
  std::array<double, kStyles.size()> trials_ = {};
};

}  // namespace qap
