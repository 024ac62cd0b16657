#include "bounds/dnn/schedule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace qap::dnn {

namespace {

struct Timing {
  int first_check;
  int first_separation;  // the relaxed solution must mean something before it is cut off
  int least_iterations;  // at an open node, for the sake of its branching and its children's start
};
constexpr Timing kWarm{2, 5, 18};
constexpr Timing kCold{10, 30, 70};
constexpr int kSeparationInterval = 5;

// A check costs a fraction of an iteration. The wait for the next is two iterations and a share of
// those done, within these limits, and ends when the bound is due to reach the cutoff.
constexpr double kLeastWait = 0.03;
constexpr double kLongestWait = 0.25;
// The penalty adapts to the movement over a window that slowly lengthens.
constexpr int kFirstAdaptation = 4;
constexpr int kAdaptationWindow = 6;
constexpr double kWindowGrowth = 0.1;

// Branching costs about this many iterations for each child, so that many more are worth trying.
constexpr double kIterationsPerChild = 8;
// New cuts and better penalties keep the bound rising a little faster than the model has it.
constexpr double kOptimism = 1.3;
constexpr int kMostIterationsPerChild = 30;
// Estimates that the certificate does not bear out mean that single precision is exhausted.
constexpr int kMostFalseAlarms = 4;

// Convergence is a gain, in the second half of the iterations, under this share of the bound.
constexpr double kConvergence = 1e-4;
// That gain is kept within these shares of the scale, as a bound may be near 0 or mostly constant.
constexpr double kFinestGain = 1e-5;
constexpr double kCoarsestGain = 1e-2;
constexpr int kLeastToConverge = 100;
constexpr int kMostToConverge = 4000;

const Timing& timing(const Schedule::Setting& setting) { return setting.warm ? kWarm : kCold; }

}  // namespace

Schedule::Schedule(const Setting& setting)
    : setting_(setting),
      next_check_(timing(setting).first_check),
      next_adaptation_(kFirstAdaptation) {}

void Schedule::record(int iteration, const Estimate& estimate, double cutoff) {
  const double gap = cutoff - estimate.refined;
  history_.push_back({iteration, history_.empty()
                                     ? estimate.plain
                                     : std::max(estimate.plain, history_.back().best)});
  double wait = 2 + kLongestWait * iteration;
  if (history_.size() > 1) {
    const Point& before = history_[history_.size() - 2];
    const double slope = (history_.back().best - before.best) / (iteration - before.iteration);
    if (slope > 0) wait = std::min(wait, gap / slope + 1);
  }
  next_check_ = iteration + static_cast<int>(std::max(2 + kLeastWait * iteration, wait));
  if (gap < 0) ++false_alarms_;
  finished_ = !std::isfinite(estimate.plain) || false_alarms_ > kMostFalseAlarms ||
              (setting_.converge ? converged() : hopeless(gap));
}

double Schedule::gain_in_second_half() const {
  const Point& last = history_.back();
  const double then = last.iteration / 2.0;
  const auto after = std::find_if(history_.begin(), history_.end(),
                                  [&](const Point& p) { return p.iteration >= then; });
  if (after == history_.begin()) return HUGE_VAL;
  const Point& before = after[-1];
  const double weight = (then - before.iteration) / (after->iteration - before.iteration);
  return last.best - (before.best + weight * (after->best - before.best));
}

bool Schedule::converged() const {
  const auto [iteration, best] = history_.back();
  const double tolerance = std::clamp(kConvergence * std::abs(best), kFinestGain * setting_.scale,
                                      kCoarsestGain * setting_.scale);
  return iteration >= kMostToConverge ||
         (iteration >= kLeastToConverge && gain_in_second_half() < tolerance);
}

bool Schedule::hopeless(double gap) const {
  const int iteration = history_.back().iteration;
  if (iteration >= kMostIterationsPerChild * setting_.size) return true;
  // With a gap that falls as 1 / iteration, this share of the latest gain comes within the budget.
  const double budget = kIterationsPerChild * setting_.size;
  const double reach = kOptimism * budget / (budget + iteration);
  return iteration >= timing(setting_).least_iterations && gap > reach * gain_in_second_half();
}

bool Schedule::adaptation_due(int iteration) {
  if (iteration < next_adaptation_) return false;
  next_adaptation_ = iteration + kAdaptationWindow + static_cast<int>(kWindowGrowth * iteration);
  return true;
}

bool Schedule::separation_due(int iteration) const {
  return iteration >= timing(setting_).first_separation && iteration % kSeparationInterval == 0;
}

bool Schedule::milestone(int iteration) {
  return iteration >= kCold.first_check && std::has_single_bit(static_cast<unsigned>(iteration));
}

}  // namespace qap::dnn
