#include "bounds/dnn/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace qap::dnn {

namespace {

struct Timing {
  int first_check;
  int least_iterations;  // at an open node, for the sake of its branching and its children's start
};
constexpr Timing kWarm{2, 18};
constexpr Timing kCold{10, 70};
constexpr int kSeparationInterval = 5;

// A check costs a fraction of an iteration. The wait for the next is two iterations and a share of
// those done, within these limits, and ends when the bound is due to reach the cutoff.
constexpr double kLeastWait = 0.03;
constexpr double kLongestWait = 0.25;
// A child's dual has far to go at first, so its penalty starts high and falls by this factor.
constexpr double kWarmPenaltyFall = 0.6;
constexpr int kFallingIterations = 4;
// A warm start is behind when it is this share of the scale below its ancestor. It gets this long.
constexpr double kBehind = 0.01;
constexpr int kMostToCatchUp = 200;

// The penalty adapts to the movement over a window that slowly lengthens.
constexpr int kFirstAdaptation = 4;
constexpr int kAdaptationWindow = 8;
constexpr double kWindowGrowth = 0.1;

// Branching costs about this many iterations for each child, so that many more are worth trying.
constexpr double kIterationsPerChild = 8;
// New cuts and better penalties keep the bound rising a little faster than the model has it.
constexpr double kOptimism = 1.3;
constexpr int kMostIterationsPerChild = 30;
// Single precision comes no nearer to a node's optimum than this share of the scale.
constexpr double kPrecision = 1e-5;

// The work below a node grows e-fold with each level of branching that its gap calls for. A level
// gains about this share of the scale on grids and random data, and far less within clusters.
constexpr double kUsualGainPerLevel = 0.25;
constexpr double kLeastGainPerLevel = 0.005;
// Where the last level gained little, the gap is taken to call for a level for every three
// facilities above the size at which dnn closes most nodes; with no level to go by, for every six.
// It calls for at least a third of those down to the size that glb finishes, up to three.
constexpr double kEasySize = 18;
constexpr double kCheapSize = 10;
constexpr double kLevelsAssumed = 3;
constexpr double kMostLevels = 100;
// The share of a node's gain that its descendants would not have made for themselves anyway.
constexpr double kInherited = 0.03;

// Estimates that the certificate does not bear out mean that single precision is exhausted.
constexpr int kMostFalseAlarms = 4;

// Convergence is a gain, in the second half of the iterations, under this share of the bound.
constexpr double kConvergence = 1e-4;
// That gain is kept within these shares of the scale, as a bound may be near 0 or mostly constant.
constexpr double kFinestGain = 1e-5;
constexpr double kCoarsestGain = 1e-2;
constexpr int kLeastToConverge = 100;
constexpr int kMostToConverge = 4000;

// Between certificates that only show progress come at least this much work, this many times their
// own, and this share of all so far.
constexpr Work kLeastBetweenCertificates = 1;
constexpr double kWorkPerCertificate = 10;
constexpr double kCertificateSpacing = 0.15;

const Timing& timing(const Course& course) { return course.warm ? kWarm : kCold; }

}  // namespace

Schedule::Schedule(const Setting& setting, Course course)
    : setting_(setting),
      course_(std::move(course)),
      next_check_(std::max(timing(course_).first_check, course_.iterations + 2)),
      next_adaptation_(course_.iterations + kFirstAdaptation) {}

Course Schedule::paused() const {
  Course course = course_;
  --course.iterations;
  course.paused = true;
  return course;
}

void Schedule::record(const Estimate& estimate, double target, double cutoff) {
  const int iteration = course_.iterations;
  std::vector<Course::Point>& history = course_.history;
  const double best =
      std::max(estimate.plain, history.empty() ? estimate.plain : history.back().best);
  double wait = 2 + kLongestWait * iteration;
  if (!history.empty()) {
    const double slope = (best - history.back().best) / (iteration - history.back().iteration);
    if (slope > 0) wait = std::min(wait, (target - estimate.refined) / slope + 1);
  }
  history.push_back({iteration, best});
  next_check_ = iteration + static_cast<int>(std::max(2 + kLeastWait * iteration, wait));

  if (estimate.refined > target) ++false_alarms_;
  finished_ = !std::isfinite(estimate.plain) || false_alarms_ > kMostFalseAlarms ||
              (setting_.converge ? converged() : should_branch(estimate, cutoff));
}

double Schedule::gain_in_second_half() const {
  const std::vector<Course::Point>& history = course_.history;
  const double then = history.back().iteration / 2.0;
  const auto after =
      std::ranges::find_if(history, [&](const Course::Point& p) { return p.iteration >= then; });
  if (after == history.begin()) return HUGE_VAL;
  const Course::Point& before = after[-1];
  const double weight = (then - before.iteration) / (after->iteration - before.iteration);
  return history.back().best - (before.best + weight * (after->best - before.best));
}

bool Schedule::converged() const {
  const auto [iteration, best] = course_.history.back();
  const double tolerance = std::clamp(kConvergence * std::abs(best), kFinestGain * setting_.scale,
                                      kCoarsestGain * setting_.scale);
  return iteration >= kMostToConverge ||
         (iteration >= kLeastToConverge && gain_in_second_half() < tolerance);
}

bool Schedule::may_close(const Estimate& estimate, double cutoff) const {
  const int iteration = course_.iterations;
  const double gain = gain_in_second_half();
  // With a gap that falls as 1 / iteration, this share of the latest gain comes within the budget.
  // Workers that wait would bound the children side by side.
  const double budget = std::max<double>(kIterationsPerChild * setting_.size / setting_.haste,
                                         kWarm.least_iterations);
  const double reach = kOptimism * budget / (budget + iteration);
  if (cutoff - estimate.refined > reach * gain ||
      iteration >= kMostIterationsPerChild * setting_.size)
    return false;
  return estimate.ceiling - cutoff > kPrecision * setting_.scale;
}

// A node that will not close goes on while an iteration saves more than itself in the subtree.
bool Schedule::should_branch(const Estimate& estimate, double cutoff) const {
  const int iteration = course_.iterations;
  if (iteration < timing(course_).least_iterations || may_close(estimate, cutoff)) return false;
  const double gain = gain_in_second_half();
  if (behind(estimate.refined) && iteration < kMostToCatchUp) return false;
  const double gap = std::max(0.0, cutoff - estimate.refined);
  const double budget = kIterationsPerChild * setting_.size;
  const double observed = course_.warm ? estimate.refined - setting_.ancestor_bound : 0;
  const double levels = std::max(std::clamp((setting_.size - kCheapSize) / 3, 1.0, kLevelsAssumed),
                                 (setting_.size - kEasySize) / (course_.warm ? 3 : 6));
  const double per_level =
      std::clamp(std::max(observed, gap / levels), kLeastGainPerLevel * setting_.scale,
                 kUsualGainPerLevel * setting_.scale);
  // In iterations of a child. The next one here gains about gain / iteration.
  const double below = budget * std::exp(std::min(gap / per_level, kMostLevels));
  const double ratio = setting_.child_iteration_work / setting_.iteration_work;
  return converged() || kInherited * below * ratio * gain / per_level < setting_.haste * iteration;
}

bool Schedule::certificate_due() const {
  const Work since = (course_.iterations - course_.last_certified) * setting_.iteration_work;
  return course_.iterations >= kCold.first_check &&
         since >=
             std::max({kLeastBetweenCertificates, kWorkPerCertificate * setting_.certificate_work,
                       kCertificateSpacing * course_.iterations * setting_.iteration_work});
}

bool Schedule::behind(double bound) const {
  return course_.warm && !(bound >= setting_.ancestor_bound - kBehind * setting_.scale);
}

double Schedule::penalty_factor() const {
  return course_.warm && course_.iterations <= kFallingIterations ? kWarmPenaltyFall : 1;
}

bool Schedule::adaptation_due() {
  const int iteration = course_.iterations;
  if (iteration < next_adaptation_) return false;
  next_adaptation_ = iteration + kAdaptationWindow + static_cast<int>(kWindowGrowth * iteration);
  return true;
}

bool Schedule::separation_due() const { return course_.iterations % kSeparationInterval == 0; }

}  // namespace qap::dnn
