#include "node/work_model.hpp"

#include <algorithm>
#include <cmath>

namespace qap {
namespace {

constexpr double kReferenceSize = 20;
// dnn's dense algebra takes size^6 operations, but runs better as it grows.
constexpr double kGrowthExponent = 5;
// Where glb would take r times as long as dnn's root, a proof by dnn takes at least about this
// power of r times as long as its root.
constexpr double kDnnTreeExponent = 0.2;
// A mean follows about this many of the latest calls, since nodes change as the incumbent does.
constexpr int kMemory = 16;

Work scaled_from_root(Work work, double size, double exponent) {
  const Work root = LearnedWorkModel().dnn_call(size, false);
  return work <= root || root == 0 ? work : root * std::pow(work / root, exponent);
}

}  // namespace

// Among spare locations the relaxed facilities spread out, and the bound is weak. The work is taken
// to grow as the square of the locations for each facility.
double size_for_dnn(const Subproblem& subproblem) {
  const double room = subproblem.size / std::max(1.0, 1.0 * subproblem.with_flow);
  return std::sqrt(subproblem.pairs()) * std::pow(room, 2 / kGrowthExponent);
}

Work LearnedWorkModel::dnn_call(double size, bool warm) const {
  return (warm ? warm_ : cold_).at_reference_size *
         std::pow(size / kReferenceSize, kGrowthExponent);
}

void LearnedWorkModel::record_dnn_call(double size, bool warm, Work work) {
  if (work <= 0) return;
  Mean& mean = warm ? warm_ : cold_;
  mean.samples = std::min(mean.samples + 1, kMemory);
  mean.at_reference_size *= std::pow(work / dnn_call(size, warm), 1.0 / mean.samples);
}

Work cascade_work_from_glb(Work work, double size) {
  return scaled_from_root(work, size, kDnnTreeExponent);
}

Work glb_work_from_cascade(Work work, double size) {
  return scaled_from_root(work, size, 1 / kDnnTreeExponent);
}

}  // namespace qap
