#include "heuristics/cr1_local.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numeric/interior_point/face_program.hpp"

namespace qap {
namespace {

// The barrier's weight falls by this factor each time its minimum is reached. Falling gently keeps
// to the central path, which ends in a good local minimum.
constexpr double kBarrierFall = 0.4;
// Below this share of the problem's scale the path has chosen its minimum, and can fall fast.
constexpr double kLateBarrier = 1e-3;
constexpr double kLateBarrierFall = 0.02;
constexpr double kFinalBarrier = 1e-10;
// A step that promises less than this many barrier weights is at the barrier problem's minimum.
constexpr double kCentred = 0.5;
// Unequal weights on the barrier's terms keep symmetric data from ending at a saddle point.
constexpr double kWeightSpread = 0.05;
// The least damping tried on an indefinite Hessian, as a share of the barrier's weight.
constexpr double kLeastDamping = 0.25;
constexpr int kMaxIterations = 1000;
constexpr int kMaxHalvings = 40;

}  // namespace

// A primal-dual barrier method. Mehrotra's rule for the weight assumes convexity, so this one only
// lowers it at a point where the Hessian, barrier included, is positive definite.
class Cr1Local::Solver {
 public:
  explicit Solver(InteriorStart start) : start_(start) {}

  LocalMinimum solve(const CostModel& model, const Control& control) {
    program_.objective().assign(model.flow, model.distance, model.linear, 0);
    if (!program_.start(model.forbidden, start_, method_)) return {};
    const bool converged = follow_path(model.size, control);
    return {model.constant + program_.value(), program_.x(), converged, method_.iterations(),
            work(model.size)};
  }

 private:
  Work work(int size) const { return method_.iterations() * FaceProgram::work_of_iteration(size); }

  bool follow_path(int size, const Control& control) {
    const double scale = program_.scale();
    set_barrier(scale / size);
    damping_ = 0;
    while (barrier_ > kFinalBarrier * scale && method_.iterations() < kMaxIterations) {
      if (!factor(control)) return false;
      method_.aim_at(program_, weights_);
      const auto parabola = program_.along_step();
      method_.advance(program_, descent_length(parabola));
      if (damping_ > 0 || promise_ > kCentred * barrier_) continue;
      set_barrier(barrier_ * (barrier_ < kLateBarrier * scale ? kLateBarrierFall : kBarrierFall));
    }
    return true;
  }

  void set_barrier(double barrier) {
    barrier_ = barrier;
    weights_.resize(method_.slacks().size());
    for (int i = 0; i < weights_.size(); ++i) {
      weights_[i] = barrier * (1 + kWeightSpread * std::fmod(std::numbers::phi * i * i, 1.0));
    }
  }

  // Damps the Hessian little more than it needs, so that steps run down its negative curvature.
  // False if cancelled.
  bool factor(const Control& control) {
    const double least = kLeastDamping * barrier_;
    double next = std::max(least, damping_ / 4);
    damping_ = 0;
    while (!control.cancelled() && std::isfinite(damping_)) {
      if (program_.factor(method_.slacks(), method_.multipliers(), damping_, control)) return true;
      damping_ = next;
      next *= 3;
    }
    return false;
  }

  // Backtracks until the barrier function falls. Sets the fall that the step's slope promises.
  double descent_length(FaceProgram::Parabola parabola) {
    const auto s = method_.slacks();
    const auto ds = method_.slack_step();
    promise_ = -parabola.slope;
    for (int i = 0; i < s.size(); ++i) promise_ += weights_[i] * ds[i] / s[i];
    double length = method_.safe_length();
    if (promise_ <= kCentred * barrier_) return length;
    for (int halving = 0; halving < kMaxHalvings; ++halving, length /= 2) {
      double rise = length * (parabola.slope + length * parabola.curvature / 2);
      for (int i = 0; i < s.size(); ++i) rise -= weights_[i] * std::log1p(length * ds[i] / s[i]);
      if (rise < 0) break;
    }
    return length;
  }

  InteriorStart start_;
  FaceProgram program_;
  InteriorPoint method_;
  std::vector<double> weights_;
  double barrier_ = 0;
  double damping_ = 0;
  double promise_ = 0;
};

Cr1Local::Cr1Local(InteriorStart start) : solver_(std::make_unique<Solver>(start)) {}
Cr1Local::~Cr1Local() = default;

LocalMinimum Cr1Local::solve(const CostModel& model, const Control& control) {
  return solver_->solve(model, control);
}

std::size_t Cr1Local::bytes_needed(int size) { return FaceProgram::bytes_needed(size); }

}  // namespace qap
