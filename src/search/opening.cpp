#include "search/opening.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bounds/table.hpp"
#include "heuristics/heuristic.hpp"
#include "node/work_model.hpp"

namespace qap {
namespace {

// The opening may take this share of the predicted proof.
constexpr double kShareOfProof = 0.1;
// The least after which stagnation counts, in moves per pair of the merged model's facilities.
constexpr std::int64_t kPatientMoves = 500;
// A solution that has stood this many times as long as it took to find is unlikely to fall soon.
constexpr std::int64_t kStagnation = 16;
// The search goes on improving the incumbent, and the user is waiting to see a bound.
constexpr Work kMostWork = 4;

// After this much, a few steps of cr1 are nothing beside the opening.
constexpr Work kWorkBeforeCr1 = 0.1;

double root_bound(const Instance& instance, Bound& bound, const Control& control) {
  SubproblemPath path(instance);
  BoundResult result;
  const Subproblem& root = path.move_to({});
  if (root.rows() >= 2) bound.evaluate(root, {}, control, result);
  return result.value;
}

}  // namespace

Opening run_opening(const Instance& instance, const Settings& settings, Control& control,
                    int workers, Work budget, std::size_t bound_bytes) {
  // Not under `control`: a cancelled run still needs its bound.
  double bound = root_bound(instance, *make_glb(instance, {}), {});
  control.publish({bound, 0, nullptr});
  if (!settings.use_heuristic) return {bound};
  Heuristic heuristic(instance, settings.heuristic, settings.seed);
  const MergedModel& merged = heuristic.merged();
  Probe probe(instance, settings);
  const auto work = [&] {
    return static_cast<double>(heuristic.moves()) * merged.work_of_move() + probe.work();
  };
  if (settings.heuristic.iterations > 0) {
    heuristic.run(merged.moves_in(budget), control, instance.round_up(bound));
    return {bound, work(), heuristic.finished() || bound > control.cutoff()};
  }
  const std::int64_t facilities = merged.facilities;
  const std::int64_t longest_round = merged.moves_in(std::min(kMostWork, budget) / 8);
  const double size = size_for_dnn(probe.root());
  bool cr1_due = uses(settings.bound, kCr1);
  std::int64_t patience = kPatientMoves * facilities * facilities;
  for (std::int64_t moves = facilities * merged.size;; moves = heuristic.moves()) {
    const double before = heuristic.best_cost();
    heuristic.run(std::clamp<std::int64_t>(moves, 1, longest_round), control,
                  instance.round_up(bound));
    const Work spent = work();
    if (spent >= kWorkBeforeCr1 && std::exchange(cr1_due, false)) {
      const auto cr1 = make_cr1(instance, {settings.interior_start});
      if (cr1->bytes_needed(instance.size, instance.size) <= bound_bytes) {
        bound = std::max(bound, root_bound(instance, *cr1, control));
      }
    }
    if (heuristic.best_cost() < before) {
      patience = std::max(patience, kStagnation * heuristic.moves());
    }
    if (heuristic.finished() || control.cancelled() || bound > control.cutoff()) break;
    if (spent >= std::min(kMostWork, budget) || heuristic.moves() > patience) break;
    Work proof = spent * workers / kShareOfProof;  // that would justify the effort so far
    if (settings.bound != kGlb) proof = glb_work_from_cascade(proof, size);
    if (probe.work_below({}, proof, 2 * spent, control) < proof) break;
  }
  return {bound, work(), work() < budget && !control.cancelled()};
}

}  // namespace qap
