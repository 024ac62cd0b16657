#include "heuristics/style_chooser.hpp"

namespace qap {
namespace {

// Remembers about 200 searches. As its record fades, a neglected style is tried again.
constexpr double kMemory = 0.995;
// What an untried style is taken to earn.
constexpr double kPriorReward = 0.5;

}  // namespace

void StyleChooser::advance(double reward, Random& random) {
  rewards_[current_] += reward;
  trials_[current_] += 1;
  std::array<double, kStyles.size()> weights = {};
  double total = 0;
  for (int style = 0; style < kStyles.size(); ++style) {
    rewards_[style] *= kMemory;
    trials_[style] *= kMemory;
    const double mean = (rewards_[style] + kPriorReward) / (trials_[style] + 1);
    weights[style] = mean * mean * mean;  // so that a clear winner gets most of the time
    total += weights[style];
  }
  double draw = random.unit() * total;
  for (current_ = 0; current_ + 1 < kStyles.size() && draw > weights[current_]; ++current_) {
    draw -= weights[current_];
  }
}

}  // namespace qap
