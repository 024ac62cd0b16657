#include "bounds/dnn/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "bounds/dnn/knob.hpp"

namespace qap::dnn {

Schedule::Schedule(const Setting& setting)
    : setting_(setting), next_check_(setting.warm ? KNOB("FIRST", 4) : 10) {}

double Schedule::gain_since(double share) const {
  const Point& last = history_.back();
  const double then = share * last.iteration;
  const auto after = std::find_if(history_.begin(), history_.end(),
                                  [&](const Point& p) { return p.iteration >= then; });
  if (after == history_.begin()) return HUGE_VAL;
  const Point& before = after[-1];
  const double weight = (then - before.iteration) / (after->iteration - before.iteration);
  return last.best - (before.best + weight * (after->best - before.best));
}

void Schedule::record(int iteration, double estimate, double cutoff) {
  history_.push_back(
      {iteration, history_.empty() ? estimate : std::max(estimate, history_.back().best)});
  double wait = 2 + KNOB("WAIT", 0.25) * iteration;
  if (history_.size() > 1) {
    const Point& before = history_[history_.size() - 2];
    const double slope = (history_.back().best - before.best) / (iteration - before.iteration);
    if (slope > 0) wait = std::min(wait, (cutoff - estimate) / slope + 1);
  }
  next_check_ = iteration + static_cast<int>(std::max(wait, 2 + 0.03 * iteration));
}

bool Schedule::finished(double cutoff, bool hurried) const {
  const auto [iteration, best] = history_.back();
  const double gain = gain_since(0.5);
  if (setting_.converge)
    return iteration >= 4000 || (iteration >= KNOB("CONVMIN", 100) && gain < 1e-3 * setting_.scale);
  const int least = (setting_.warm ? KNOB("MINW", 30) : KNOB("MINC", 80));
  if (hurried) return iteration >= least / 2;
  if (iteration >= KNOB("MAXIT", 30) * setting_.size) return true;
  return iteration >= least && cutoff - best > KNOB("KAPPA", 1.5) * gain;
}

}  // namespace qap::dnn
