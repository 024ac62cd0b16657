#include "bounds/dnn/dnn.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "bounds/dnn/certificate.hpp"
#include "bounds/dnn/knob.hpp"
#include "bounds/dnn/schedule.hpp"
#include "bounds/dnn/splitting.hpp"
#include "numeric/dense/flush_to_zero.hpp"

namespace qap {
namespace {

// Up to here an iteration takes well under a second, so a cancelled one is finished and certified.
constexpr int kQuickSize = 40;

Matrix transposed(const Matrix& matrix) {
  Matrix result(matrix.cols(), matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) result(j, i) = matrix(i, j);
  }
  return result;
}

// The same problem with facilities for locations: its solutions are the inverse permutations.
Subproblem exchanged(const Subproblem& given) {
  Subproblem sub = given;
  std::swap(sub.flow, sub.distance);
  std::swap(sub.facilities, sub.locations);
  sub.linear = transposed(given.linear);
  for (Pair& pair : sub.assigned) std::swap(pair.facility, pair.location);
  for (int p = 0; p < sub.forbidden.size(); ++p) {
    sub.forbidden[p] = given.forbidden[p % sub.size * sub.size + p / sub.size];
  }
  return sub;
}

}  // namespace

class DnnBound::Solver {
 public:
  void evaluate(const Subproblem& given, const BoundRequest& request, const Control& control,
                BoundResult& result) {
    result = {};
    const bool warm = request.warm_start != nullptr && start_warm(given, *request.warm_start);
    if (!warm) start_cold(given);
    if (!iterate(warm, request, control, result)) return;
    if (!(result.value > control.cutoff())) describe_solution(result);
    if (!exchanged_) return;
    for (Matrix* matrix : {&result.child_bounds, &result.relaxed, &result.child_effort}) {
      *matrix = transposed(*matrix);
    }
  }

 private:
  void orient(const Subproblem& given, bool exchange) {
    exchanged_ = exchange;
    subproblem_ = exchange ? exchanged(given) : given;
    cost_.assign(subproblem_);
  }

  bool start_warm(const Subproblem& given, const WarmStart& warm_start) {
    orient(given, dnn::was_exchanged(warm_start));
    return dnn::start_warm(warm_start, subproblem_, cost_, iterate_);
  }

  // The cuts need their regions among the locations, so the matrix with the better ones goes there.
  void start_cold(const Subproblem& given) {
    const dnn::Regions of_flow = dnn::find_regions(given.flow);
    const dnn::Regions of_distance = dnn::find_regions(given.distance);
    orient(given, of_flow.fit > of_distance.fit);
    dnn::Regions regions = exchanged_ ? of_flow : of_distance;
    if (KNOB("TRACE", 0))
      std::printf("regions %d fit %.3f / %d %.3f\n", of_flow.count, of_flow.fit, of_distance.count,
                  of_distance.fit);
    if (regions.fit < KNOB("FIT", 0.7)) regions.count = 0;
    dnn::start_cold(cost_, regions, iterate_);
  }

  // Returns false if it was cancelled halfway through an iteration.
  bool iterate(bool warm, const BoundRequest& request, const Control& control,
               BoundResult& result) {
    const int m = cost_.size;
    dnn::Schedule schedule({m, warm, request.converge, cost_.unit * cost_.spread * m});
    const Control uninterrupted;
    splitting_.begin(subproblem_);
    for (int& iteration = result.iterations; iteration < request.max_iterations;) {
      ++iteration;
      if (const dense::FlushToZero flush;
          !splitting_.project(m <= kQuickSize ? uninterrupted : control)) {
        result.child_bounds = {};
        return false;
      }
      bool last = iteration == request.max_iterations || control.cancelled();
      if (!last && schedule.check_due(iteration)) {
        const double cutoff = control.cutoff();
        const auto [estimate, refined] = estimate_bound(cutoff);
        if (KNOB("TRACE", 0))
          std::printf("  it %d est %.2f %.2f rank %d cuts %zu beta %.3f\n", iteration, estimate,
                      refined, splitting_.rank(), iterate_.cuts.cuts().size(),
                      iterate_.penalty / m / cost_.spread);
        if (refined > cutoff || (request.converge && m > kQuickSize)) certify(cutoff, result);
        if (result.value > cutoff) break;
        schedule.record(iteration, estimate, cutoff - (refined - estimate));
        last = schedule.finished(cutoff - (refined - estimate), control.hurried());
      }
      if (last) {
        certify(control.cutoff(), result);
        break;
      }
      const dense::FlushToZero flush;
      const int from = warm ? KNOB("CUTW", 10) : KNOB("CUTC", 40);
      splitting_.step(iterate_.cuts.regions().count > 0 && iteration >= from &&
                      iteration % (int)KNOB("CUTEVERY", 5) == 0);
    }
    return true;
  }

  double to_cost(double value) const { return cost_.mean + cost_.unit * (iterate_.offset + value); }

  // What the certificate would prove with one pass, and with as many as seem able to reach the
  // cutoff.
  std::pair<double, double> estimate_bound(double cutoff) {
    splitting_.write_multiplier(multiplier_);
    ascent_.begin(subproblem_, multiplier_);
    ascent_.pass();
    const double first = to_cost(ascent_.pass());
    double refined = first;
    for (int pass = 2; pass < KNOB("PASSES", 6) && refined <= cutoff; ++pass) {
      const double next = to_cost(ascent_.pass());
      const double gain = next - refined;
      refined = next;
      if (refined + gain * (KNOB("PASSES", 6) - 1 - pass) * 0.7 < cutoff) break;
    }
    return {first, refined};
  }

  void certify(double cutoff, BoundResult& result) {
    splitting_.write_multiplier(multiplier_);
    const dnn::Claim claim{multiplier_,
                           to_cost(0),
                           cost_.unit,
                           KNOB("NOISE", 1e-5) * iterate_.penalty,
                           iterate_.cuts.regions(),
                           iterate_.cuts.cuts()};
    const double value =
        certificate_.prove(subproblem_, claim, KNOB("PASSES", 6) + 1, cutoff, result.child_bounds);
    if (KNOB("TRACE", 0)) std::printf("  certified %.3f\n", value);
    result.value = std::max(result.value, value);
  }

  void describe_solution(BoundResult& result) const {
    const int m = cost_.size;
    result.relaxed.resize(m, m);
    result.child_effort.resize(m, m);
    for (int p = 0; p < cost_.one; ++p) {
      const float x = iterate_.primal[cost_.one][p];
      result.relaxed.data()[p] = x > 0 ? std::min(x, 1.0F) : 0;
      result.child_effort.data()[p] =
          std::pow(result.relaxed.data()[p] + 1e-4, KNOB("EFFORT", 0.5));
    }
    result.warm_start = dnn::save(subproblem_, exchanged_, cost_, iterate_);
  }

  Subproblem subproblem_;
  bool exchanged_ = false;
  dnn::LiftedCost cost_;
  dnn::Iterate iterate_;
  dnn::Splitting splitting_{cost_, iterate_};
  dense::FloatMatrix multiplier_;
  dnn::Ascent<float> ascent_;
  dnn::Certificate certificate_;
};

DnnBound::DnnBound() : solver_(std::make_unique<Solver>()) {}
DnnBound::~DnnBound() = default;

void DnnBound::evaluate(const Subproblem& subproblem, const BoundRequest& request,
                        const Control& control, BoundResult& result) {
  solver_->evaluate(subproblem, request, control, result);
}

std::size_t DnnBound::bytes_needed(int size) const {
  // Seven square matrices of floats, two of doubles, and a warm start.
  constexpr std::size_t kBytesPerEntry = 8 * sizeof(float) + 2 * sizeof(double);
  const std::size_t order = dense::round_up(size * size + 1, 48);
  return kBytesPerEntry * order * (order + 256);
}

}  // namespace qap
