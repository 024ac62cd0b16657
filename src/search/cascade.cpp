#include "search/cascade.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace qap {
namespace {

// Rough times at size 20, which serve until dnn has run once.
constexpr double kWarmDnnSeconds = 0.04;
constexpr double kColdDnnSeconds = 0.25;
// dnn does dense linear algebra of order size^2, which runs better as it grows.
constexpr double kGrowthExponent = 5;
// Where glb would take r times as long as dnn's root, a proof by dnn takes at least about this
// power of r times as long as its root.
constexpr double kDnnTreeExponent = 0.2;
// A mean follows about this many of the latest calls, since nodes change as the incumbent does.
constexpr int kMemory = 16;

// dnn does not always close its node, so a cheap subtree may take somewhat longer and still win.
double kDnnHandicap = getenv("GA") ? atof(getenv("GA")) : 1.5;
// A subtree that has taken this many times as long as the next best way was misjudged.
constexpr double kMisjudged = 2;
// A glb subtree shorter than this many cr1 calls is not worth the dives that might improve on it.
double kLeastCr1Calls = getenv("LC") ? atof(getenv("LC")) : 100;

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

Cascade::Cascade(const Instance& instance, const Settings& settings, BoundSet& bounds)
    : instance_(instance),
      settings_(settings),
      bounds_(bounds),
      warm_dnn_(kWarmDnnSeconds),
      cold_dnn_(kColdDnnSeconds) {}

bool Cascade::glb_suffices(Node& node, int size, Control& control) {
  if (!glb_probe_) {
    glb_probe_.emplace(instance_, settings_);
    cr1_probe_.emplace(instance_, settings_, &bounds_[kCr1Stage]);
  }
  credit_ -= ((node.hints & kCr1Hint) != 0 ? cr1_probe_ : glb_probe_)->node_seconds(size);
  if (follows(node, kGlbHint)) return true;
  if (follows(node, kCr1Hint)) return false;

  node.hints = 0;
  dnn_seconds_ = kDnnHandicap * (node.warm_start ? warm_dnn_ : cold_dnn_).seconds(size);
  glb_seconds_ = glb_probe_->seconds_below(node, dnn_seconds_, control);
  const double short_seconds = std::min(dnn_seconds_, kLeastCr1Calls * cr1_probe_->node_seconds(size));
  return glb_seconds_ < short_seconds && choose(node, kGlbHint, short_seconds);
}

bool Cascade::cheap_bounds_suffice(Node& node, int size, Control& control) {
  if (follows(node, kCr1Hint)) return true;
  if (bounds_.fits(kCr1Stage, size) &&
      cr1_probe_->seconds_below(node, glb_seconds_, control) < glb_seconds_) {
    return choose(node, kCr1Hint, glb_seconds_);
  }
  return glb_seconds_ < dnn_seconds_ &&
         choose(node, kGlbHint, std::min(dnn_seconds_, kMisjudged * glb_seconds_));
}

void Cascade::record_dnn(int size, bool warm, double seconds) {
  (warm ? warm_dnn_ : cold_dnn_).record(size, seconds);
}

bool Cascade::follows(const Node& node, std::uint8_t hint) const {
  return (node.hints & hint) != 0 && credit_ > 0;
}

// Commits the subtree to the hinted bounds, and returns true.
bool Cascade::choose(Node& node, std::uint8_t hint, double next_best_seconds) {
  node.hints = hint;
  credit_ = kMisjudged * next_best_seconds;
  return true;
}

}  // namespace qap
