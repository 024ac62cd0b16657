#include "bounds/dnn/schedule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "bounds/dnn/knob.hpp"

namespace qap::dnn {

Schedule::Schedule(const Setting& setting)
    : setting_(setting), next_check_(setting.warm ? KNOB("FIRST", 2) : 10), next_adaptation_(KNOB("AFIRST", 4)) {}

void Schedule::record(int iteration, const Estimate& estimate, double cutoff) {
  const double gap = cutoff - estimate.refined;
  history_.push_back({iteration, history_.empty() ? estimate.plain : std::max(estimate.plain, history_.back().best)});
  double wait = 2 + KNOB("WAIT", 0.25) * iteration;
  if (history_.size() > 1) {
    const Point& before = history_[history_.size() - 2];
    const double slope = (history_.back().best - before.best) / (iteration - before.iteration);
    if (slope > 0) wait = std::min(wait, gap / slope + 1);
  }
  next_check_ = iteration + static_cast<int>(std::max(2 + 0.03 * iteration, wait));
  if (gap < 0) ++false_alarms_;
  finished_ = !std::isfinite(estimate.plain) || false_alarms_ > 4 || (setting_.converge ? converged() : hopeless(gap));
}

double Schedule::gain_in_second_half() const {
  const Point& last = history_.back();
  const double then = last.iteration / 2.0;
  const auto after = std::find_if(history_.begin(), history_.end(), [&](const Point& p) { return p.iteration >= then; });
  if (after == history_.begin()) return HUGE_VAL;
  const Point& before = after[-1];
  const double weight = (then - before.iteration) / (after->iteration - before.iteration);
  return last.best - (before.best + weight * (after->best - before.best));
}

bool Schedule::converged() const {
  const auto [iteration, best] = history_.back();
  const double tolerance = std::clamp(1e-4 * std::abs(best), 1e-5 * setting_.scale, 1e-2 * setting_.scale);
  return iteration >= 4000 || (iteration >= KNOB("CONVMIN", 100) && gain_in_second_half() < tolerance);
}

bool Schedule::hopeless(double gap) const {
  const int iteration = history_.back().iteration;
  if (iteration >= KNOB("MAXIT", 30) * setting_.size) return true;
  // With a gap that falls as 1 / iteration, this share of the latest gain comes within the budget.
  const double budget = KNOB("BUDGET", 8) * setting_.size;
  const double reach = KNOB("KAPPA", 1.3) * budget / (budget + iteration);
  return iteration >= (setting_.warm ? KNOB("MINW", 18) : KNOB("MINC", 70)) && gap > reach * gain_in_second_half();
}

bool Schedule::adaptation_due(int iteration) {
  if (iteration < next_adaptation_) return false;
  next_adaptation_ = iteration + KNOB("AEVERY", 6) + KNOB("AGROW", 0.1) * iteration;
  return true;
}

bool Schedule::separation_due(int iteration) const {
  return iteration >= (setting_.warm ? KNOB("CUTW", 5) : KNOB("CUTC", 30)) && iteration % (int)KNOB("CUTEVERY", 5) == 0;
}

bool Schedule::milestone(int iteration) {
  return iteration >= 8 && std::has_single_bit(static_cast<unsigned>(iteration));
}

}  // namespace qap::dnn
