#include "search/cascade.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace qap {
namespace {

// Rough times at size 20, which serve until a bound has run once.
constexpr double kCr1Seconds = 0.01;
constexpr double kWarmDnnSeconds = 0.04;
constexpr double kColdDnnSeconds = 0.25;
// Both bounds do dense linear algebra of order size^2, which runs better as it grows.
constexpr double kGrowthExponent = 5;
// Where glb would take r times as long as dnn's root, a proof by dnn takes at least about this
// power of r times as long as its root.
constexpr double kDnnTreeExponent = 0.2;
// A mean follows about this many of the latest calls, since nodes change as the incumbent does.
constexpr int kMemory = 16;

// Up to here a whole glb subtree takes less time than the dives that would predict it.
constexpr int kAlwaysGlbSize = 7;
// A strong bound does not always close its node, so glb may take somewhat longer and still win.
double kGlbAllowance = getenv("GA") ? atof(getenv("GA")) : 1.5;
// A subtree that has taken this many times its allowance was misjudged.
constexpr double kMisjudged = 2;
// The share of dnn's time that cr1 gets for nothing, so that it is noticed when it starts to pay.
constexpr double kCr1Grant = 0.01;

double growth(int from, int to) { return std::pow(static_cast<double>(to) / from, kGrowthExponent); }

}  // namespace

double TimeModel::seconds(int size) const {
  int nearest = 0;
  for (int other = 1; other < samples_.size(); ++other) {
    if (samples_[other].count == 0) continue;
    if (nearest == 0 || std::abs(other - size) <= std::abs(nearest - size)) nearest = other;
  }
  return nearest == 0 ? prior_ * growth(20, size) : samples_[nearest].mean * growth(nearest, size);
}

void TimeModel::record(int size, double seconds) {
  if (size >= samples_.size()) samples_.resize(size + 1);
  Sample& sample = samples_[size];
  sample.count = std::min(sample.count + 1, kMemory);
  sample.mean += (seconds - sample.mean) / sample.count;
}

double cascade_seconds_from_glb(double seconds, int size) {
  const double root = TimeModel(kColdDnnSeconds).seconds(size);
  return seconds <= root ? seconds : root * std::pow(seconds / root, kDnnTreeExponent);
}

double glb_seconds_from_cascade(double seconds, int size) {
  const double root = TimeModel(kColdDnnSeconds).seconds(size);
  return seconds <= root ? seconds : root * std::pow(seconds / root, 1 / kDnnTreeExponent);
}

Cascade::Cascade(const Instance& instance, const Settings& settings)
    : instance_(instance),
      settings_(settings),
      cr1_(kCr1Seconds),
      warm_dnn_(kWarmDnnSeconds),
      cold_dnn_(kColdDnnSeconds) {}

bool Cascade::glb_suffices(Node& node, int size, Stage rival, Control& control) {
  if (!probe_) probe_.emplace(instance_, settings_);
  glb_credit_ -= probe_->node_seconds(size);
  if (size <= kAlwaysGlbSize || ((node.hints & kGlbOnlyHint) != 0 && glb_credit_ > 0)) return true;

  const TimeModel& time = rival == kDnnStage ? dnn_time(node.warm_start != nullptr) : cr1_;
  const double allowance = kGlbAllowance * time.seconds(size);
  node.hints &= ~(kGlbOnlyHint | kNoSymmetryHint);
  if (!probe_->is_cheaper(node, allowance, control)) return false;
  node.hints |= kGlbOnlyHint;
  glb_credit_ = kMisjudged * allowance;
  return true;
}

bool Cascade::cr1_pays(const Node& node, int size) const {
  return node.fixings == Fixings{} || cr1_credit_ >= cr1_.seconds(size);
}

void Cascade::record(Stage stage, int size, bool warm, double seconds, bool pruned) {
  if (stage == kDnnStage) {
    (warm ? warm_dnn_ : cold_dnn_).record(size, seconds);
    cr1_credit_ += kCr1Grant * seconds;
    return;
  }
  cr1_.record(size, seconds);
  // A node that cr1 closes is an easy one, on which dnn would have taken half its usual time.
  cr1_credit_ += (pruned ? dnn_time(warm).seconds(size) / 2 : 0) - seconds;
}

}  // namespace qap
