#include "bounds/dnn/dnn.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "bounds/dnn/certificate.hpp"
#include "bounds/dnn/effort.hpp"
#include "bounds/dnn/rounding.hpp"
#include "bounds/dnn/schedule.hpp"
#include "bounds/dnn/splitting.hpp"
#include "bounds/dnn/warm_start.hpp"

namespace qap {
namespace {

// The gains of the ascent's passes fall off, to little after this many.
constexpr int kPasses = 12;
constexpr double kPassDecay = 0.7;
// The rounding noise of single precision in the multiplier, from the iterate and from the cost.
constexpr double kNoisePerPenalty = 4e-6;
constexpr double kNoisePerScale = 1e-7;
// Up to this order an iteration takes well under a second, so a cancelled one is finished and
// certified.
constexpr int kQuickOrder = 1601;

// Hides a cancellation.
class Uninterrupted : public Control {
 public:
  explicit Uninterrupted(const Control& control) : team_(control.team()) {}
  Team* team() const override { return team_; }

 private:
  Team* team_;
};

}  // namespace

class DnnBound::Solver {
 public:
  void evaluate(const Subproblem& given, const BoundRequest& request, const Control& control,
                BoundResult& result) {
    result.clear();
    if (request.max_iterations < 1) return;
    if (!solve_warm(given, request, control, result)) solve_cold(given, request, control, result);
  }

 private:
  enum class Ending {
    closed,
    paused,     // to go on later
    cut_short,  // by the request's limits
    given_up,   // by the schedule
  };

  // False if there is no warm start for this node, or it never regained its ancestor's bound.
  bool solve_warm(const Subproblem& given, const BoundRequest& request, const Control& control,
                  BoundResult& result) {
    if (request.warm_start == nullptr) return false;
    preprocess(given, dnn::preprocessing_of(*request.warm_start));
    const auto course = dnn::start_warm(*request.warm_start, subproblem_, cost_, iterate_);
    if (!course) return false;
    dnn::Schedule schedule = begin(*course, request, control);
    const Ending ending = iterate(schedule, request, control, result);
    if (ending == Ending::given_up && (proved_ == -kInfinity || schedule.behind(proved_))) {
      return false;
    }
    describe(ending, schedule, result);
    return true;
  }

  void solve_cold(const Subproblem& given, const BoundRequest& request, const Control& control,
                  BoundResult& result) {
    dnn::Regions regions;
    preprocess(given, dnn::choose_preprocessing(given, regions));
    dnn::start_cold(cost_, regions, iterate_);
    dnn::Schedule schedule = begin({}, request, control);
    describe(iterate(schedule, request, control, result), schedule, result);
  }

  void preprocess(const Subproblem& given, dnn::Preprocessing preprocessing) {
    preprocessing_ = std::move(preprocessing);
    subproblem_ = dnn::preprocessed(given, preprocessing_);
    cost_.assign(subproblem_);
  }

  dnn::Schedule begin(const dnn::Course& course, const BoundRequest& request,
                      const Control& control) {
    const dnn::Reflections reflections = dnn::find_reflections(subproblem_);
    splitting_.begin(subproblem_, reflections, control);
    return {
        {.size = cost_.size,
         .converge = request.converge,
         .haste = control.haste(),
         .scale = cost_.unit * cost_.scale,
         .ancestor_bound = iterate_.bound,
         .iteration_work = reflections.work_of_iteration(cost_.rows),
         .child_iteration_work = dnn::Reflections(cost_.cols - 1).work_of_iteration(cost_.rows - 1),
         .certificate_work = dnn::Certificate::work(cost_.order)},
        course};
  }

  Ending iterate(dnn::Schedule& schedule, const BoundRequest& request, const Control& control,
                 BoundResult& result) {
    const Uninterrupted uninterrupted(control);
    const Control& steps = cost_.order <= kQuickOrder ? uninterrupted : control;
    for (schedule.advance(); splitting_.project(steps); schedule.advance()) {
      result.work += schedule.iteration_work();
      ++result.iterations;
      const double cutoff = control.cutoff();
      const double sufficient = request.sufficient_bound(control);
      const double target = std::min(cutoff, sufficient);

      std::optional<Ending> ending;
      bool promising = false;
      if (control.cancelled()) {
        ending = Ending::paused;
      } else if (result.iterations >= request.max_iterations || result.work >= request.patience) {
        ending = Ending::cut_short;
      } else if (schedule.check_due()) {
        const dnn::Estimate estimate = estimate_bound(target, control);
        schedule.record(estimate, target, cutoff);
        promising = estimate.refined > target;
        if (schedule.finished()) ending = Ending::given_up;
      }
      if (ending || promising || schedule.certificate_due())
        certify(target, request, steps, schedule, result);
      if (result.value > cutoff) return Ending::closed;
      if (steps.cancelled() || result.value >= sufficient) break;
      if (ending) return *ending;

      control.publish({result.value, result.iterations,
                       control.wants_warm_start() ? save(schedule.paused()) : nullptr});
      if (schedule.adaptation_due()) splitting_.adapt_penalty();
      iterate_.penalty *= schedule.penalty_factor();
      splitting_.step(iterate_.cuts.regions().count > 0 && schedule.separation_due(), control);
    }
    return Ending::paused;
  }

  std::shared_ptr<const WarmStart> save(const dnn::Course& course) const {
    return dnn::save(subproblem_, preprocessing_, cost_, iterate_, course);
  }

  double to_cost(double value) const { return cost_.mean + cost_.unit * (iterate_.offset + value); }

  dnn::Estimate estimate_bound(double cutoff, const Control& control) {
    splitting_.write_multiplier(multiplier_, control);
    ascent_.begin(subproblem_, multiplier_, control);
    ascent_.pass();
    const double plain = to_cost(ascent_.pass());
    double refined = plain;
    for (int pass = 2; pass < kPasses && refined <= cutoff; ++pass) {
      const double next = to_cost(ascent_.pass());
      const double gain = next - refined;
      refined = next;
      if (refined + gain * (kPasses - 1 - pass) * kPassDecay < cutoff) break;
    }
    return {plain, refined, dnn::rounded_cost(subproblem_, relaxed_solution())};
  }

  void certify(double cutoff, const BoundRequest& request, const Control& control,
               dnn::Schedule& schedule, BoundResult& result) {
    if (control.cancelled()) return;
    splitting_.write_multiplier(multiplier_, control);
    const dnn::Claim claim{multiplier_,
                           to_cost(0),
                           cost_.unit,
                           kNoisePerPenalty * iterate_.penalty + kNoisePerScale * cost_.scale,
                           iterate_.cuts.regions(),
                           iterate_.cuts.cuts(),
                           splitting_.metric()};
    Matrix child_bounds;
    proved_ = certificate_.prove(subproblem_, claim, kPasses + 1, cutoff, control, child_bounds,
                                 request.with_certificate);
    if (request.with_certificate && proved_ > result.value) {
      proof::Bytes exact = certificate_.encode(subproblem_, claim, preprocessing_.exchanged);
      if (exact.empty()) proved_ = -kInfinity;
      if (!exact.empty()) result.certificate = std::move(exact);
    }
    if (proved_ > result.value) {
      result.value = proved_;
      result.child_bounds = dnn::with_sides_restored(preprocessing_, std::move(child_bounds));
    }
    result.work += dnn::Certificate::work(cost_.order);
    if (!control.cancelled()) schedule.record_certificate();
  }

  Matrix relaxed_solution() const {
    Matrix relaxed(cost_.rows, cost_.cols);
    for (int p = 0; p < cost_.one; ++p) {
      const float x = iterate_.primal[cost_.one][p];
      relaxed.data()[p] = x > 0 ? std::min(x, 1.0F) : 0;
    }
    return relaxed;
  }

  void describe(Ending ending, const dnn::Schedule& schedule, BoundResult& result) {
    if (ending == Ending::closed) return;
    if (ending != Ending::paused) iterate_.bound = proved_;
    result.warm_start = save(ending == Ending::paused ? schedule.paused() : dnn::Course{});
    const Matrix relaxed = relaxed_solution();
    result.relaxed = dnn::with_sides_restored(preprocessing_, relaxed);
    result.child_effort =
        dnn::with_sides_restored(preprocessing_, dnn::child_efforts(subproblem_, relaxed));
  }

  Subproblem subproblem_;  // as preprocessed
  dnn::Preprocessing preprocessing_;
  dnn::LiftedCost cost_;
  dnn::Iterate iterate_;
  dnn::Splitting splitting_{cost_, iterate_};
  dense::FloatMatrix multiplier_;
  dnn::Ascent<float> ascent_;
  dnn::Certificate certificate_;
  double proved_ = 0;  // by its last use
};

DnnBound::DnnBound() : solver_(std::make_unique<Solver>()) {}
DnnBound::~DnnBound() = default;

void DnnBound::evaluate(const Subproblem& subproblem, const BoundRequest& request,
                        const Control& control, BoundResult& result) {
  solver_->evaluate(subproblem, request, control, result);
}

std::unique_ptr<Bound> make_dnn(const Instance& /*instance*/, const BoundOptions& /*options*/) {
  return std::make_unique<DnnBound>();
}

std::size_t DnnBound::bytes_needed(int rows, int size) const {
  // Eleven square matrices of floats, a warm start included, and two of doubles.
  constexpr std::size_t kBytesPerEntry = 11 * sizeof(float) + 2 * sizeof(double);
  const std::size_t order = dense::round_up(rows * size + 1, 48);
  return kBytesPerEntry * order * (order + 256);
}

}  // namespace qap
