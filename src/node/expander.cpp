#include "node/expander.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <span>
#include <utility>

#include "bounds/transport.hpp"
#include "heuristics/heuristic.hpp"
#include "model/entries.hpp"
#include "model/stopwatch.hpp"
#include "node/component_bound.hpp"
#include "node/dominance.hpp"

namespace qap {
namespace {

// The share of the bounds' work that goes into polishing their relaxed solutions.
constexpr double kPolishShare = 0.01;
// A shorter tabu search, in moves per facility, would be mostly set-up.
constexpr int kLeastPolishMoves = 20;

bool has_no_negative_cost(const Instance& instance) {
  return !has_negative(instance.flow) && !has_negative(instance.distance) &&
         !has_negative(instance.linear);
}

// Raises the value and the child bounds of `later` to those of `earlier`.
void keep_best_bounds(const BoundResult& earlier, BoundResult& later) {
  later.value = std::max(earlier.value, later.value);
  if (later.child_bounds.empty()) later.child_bounds = earlier.child_bounds;
  std::transform(earlier.child_bounds.begin(), earlier.child_bounds.end(),
                 later.child_bounds.begin(), later.child_bounds.begin(),
                 [](double a, double b) { return std::max(a, b); });
}

// Whether some facility or location has one pair left, so that branching on it loses nothing.
bool has_forced_pair(const Matrix& child_bounds, double cutoff) {
  std::vector<int> in_column(child_bounds.cols());
  for (int row = 0; row < child_bounds.rows(); ++row) {
    int in_row = 0;
    for (int col = 0; col < child_bounds.cols(); ++col) {
      if (child_bounds(row, col) > cutoff) continue;
      ++in_row;
      ++in_column[col];
    }
    if (in_row <= 1) return true;
  }
  return !in_column.empty() && std::ranges::min(in_column) <= 1;
}

}  // namespace

Expander::Expander(const Instance& instance, const Settings& settings, std::size_t memory_budget,
                   const ExpanderHooks& hooks)
    : instance_(instance),
      settings_(settings),
      memory_budget_(memory_budget),
      proof_(hooks.proof),
      auditor_(hooks.auditor),
      floor_(has_no_negative_cost(instance) ? instance.constant : -kInfinity),
      path_(instance, settings.use_symmetry),
      bounds_(instance, path_.classes().count(), settings, memory_budget),
      cascade_(instance, settings, hooks.work_model, hooks.auditor, hooks.proof),
      rule_(instance, settings, settings.use_symmetry),
      polisher_(instance, settings.seed) {
  assert(can_search(settings.bound) && proves(settings.bound));
}

bool Expander::expand(Node& node, Control& control, std::vector<Node>& children,
                      Statistics& statistics) {
  if (node.bound > control.cutoff()) return true;
  const Visit visit{node,
                    path_.move_to(node.fixings),
                    control,
                    statistics.at(node.fixings.assigned.size()),
                    statistics.work,
                    node.bound < control.sufficient_bound()};
  const std::size_t first_child = children.size();
  const Symmetry* symmetry = nullptr;
  if (visit.subproblem.rows() < 2) {
    offer_leaf(visit);
  } else if (bound(visit)) {
    record(visit, false);
  } else if (visit.paused()) {
    record(visit, false);
    return false;
  } else {
    branch(visit, children);
    record(visit, true);
    symmetry = rule_.brancher().symmetry();
  }
  ++visit.counts.nodes;
  if (auditor_ != nullptr) {
    auditor_->replaced(visit.subproblem, std::span(children).subspan(first_child), symmetry,
                       control.cutoff());
  }
  return true;
}

// Below a strong bound, a line with no choice left is branched on before another such bound.
bool Expander::is_forced(const Visit& visit) const {
  return visit.node.warm_start && has_forced_pair(result_.child_bounds, visit.control.cutoff());
}

bool Expander::may_use(BoundKind kind, int size) const {
  return bounds_.fits(kind, size) && (proof_ == nullptr || checkable(kind));
}

void Expander::record(const Visit& visit, bool branched) {
  if (proof_ == nullptr) return;
  const proof::Branching branching = rule_.brancher().last_branching();
  if (branched) deduction_.branching = &branching;
  proof_->write(visit.subproblem, std::exchange(deduction_, {}));
}

void Expander::offer_leaf(const Visit& visit) {
  if (const auto solution = path_.only_solution()) visit.control.offer(*solution);
  visit.work += kNano * instance_.size * instance_.size;
}

bool Expander::bound(const Visit& visit) {
  // An incumbent of 0 leaves no tolerance, so a bound less its rounding could never reach it.
  visit.node.bound = std::max(visit.node.bound, floor_);
  if (settings_.bound != BoundKind::automatic) {
    const bool fits = may_use(settings_.bound, visit.subproblem.size);
    return run(fits ? settings_.bound : kGlb, visit, kInfinity);
  }
  const bool closed = run(kGlb, visit, kInfinity);
  cascade_.count(visit.node, result_.work + (closed ? 0 : Brancher::work(visit.subproblem)));
  if (closed || bound_components(visit)) return true;
  return !visit.paused() && bound_further(visit);
}

bool Expander::bound_components(const Visit& visit) {
  Node& node = visit.node;
  if (node.fixings != Fixings{} || node.warm_start || node.hints >= kNoMoreComponentTries) {
    return false;
  }
  node.hints += kComponentTry;
  const ComponentBound bound =
      bound_by_components(instance_, settings_, memory_budget_, visit.control, proof_);
  visit.work += bound.work;
  node.bound = std::max(node.bound, bound.value);
  if (proof_ != nullptr)
    proof_->write(visit.subproblem,
                  {.bound = instance_.round_up(bound.value), .components = bound.proof});
  return visit.closed();
}

bool Expander::bound_further(const Visit& visit) {
  const int size = visit.subproblem.size;
  const auto stronger = std::span(kCascade).subspan(1);
  const auto fits = [&](BoundKind kind) { return may_use(kind, size); };
  if (std::ranges::none_of(stronger, fits) || is_forced(visit)) return false;

  const Cascade::Plan plan = cascade_.plan(visit.node, visit.subproblem, fits(stronger.back()),
                                           visit.control, visit.counts.bounds[kGlb]);
  visit.work += plan.work;
  // Dives may have found a better incumbent.
  if (plan.verdict == Cascade::Verdict::closed || visit.closed()) return true;
  if (plan.verdict == Cascade::Verdict::branch) return false;

  visit.work += work_of_dominance(visit.subproblem);
  if (is_dominated(visit.subproblem)) {
    deduction_ = {.bound = kInfinity, .dominated = true};
    return true;
  }

  const bool warm = visit.node.warm_start != nullptr;
  for (const BoundKind kind : stronger) {
    if (!fits(kind) || visit.paused()) continue;
    const bool strongest = kind == stronger.back();
    std::swap(result_, earlier_);
    const bool closed = run(kind, visit, strongest ? plan.patience : kInfinity);
    if (strongest && (closed || !visit.paused())) {
      cascade_.record(plan, visit.subproblem, warm, result_.work, closed);
    }
    if (closed) return true;
    keep_best_bounds(earlier_, result_);
  }
  return false;
}

bool Expander::run(BoundKind kind, const Visit& visit, Work patience) {
  Node& node = visit.node;
  // The root's bound is the run's until it branches, so there the cheaper bounds give all they can.
  const bool converge = settings_.bound == BoundKind::automatic && kind != kCascade.back() &&
                        node.fixings == Fixings{};
  const BoundRequest request{.warm_start = node.warm_start.get(),
                             .patience = std::min(patience, visit.control.patience()),
                             .pause_when_sufficient = visit.may_pause,
                             .converge = converge,
                             .with_certificate = proof_ != nullptr};
  const Clock::time_point start = Clock::now();
  bounds_[kind]->evaluate(visit.subproblem, request, visit.control, result_);
  const double seconds = seconds_since(start);
  assert(!std::isnan(result_.value) && result_.work >= 0);
  if (auditor_ != nullptr) auditor_->bounded(visit.subproblem, result_);

  if (!result_.certificate.empty()) {
    deduction_ = {.bound = instance_.round_up(result_.value),
                  .certificate = std::move(result_.certificate)};
  }
  last_bound_ = kind;
  node.bound = std::max(node.bound, result_.value);
  if (result_.warm_start) node.warm_start = std::move(result_.warm_start);
  if (kind != kGlb) node.hints = 0;  // beside such a bound, seeking symmetry costs little
  visit.work += result_.work;
  polish_credit_ += kPolishShare * result_.work;
  if (!visit.closed()) polish(visit);

  const bool closed = visit.closed();
  visit.counts.bounds[kind] += {1, closed ? 1 : 0, result_.iterations, seconds};
  return closed;
}

void Expander::polish(const Visit& visit) {
  if (!settings_.use_heuristic || result_.relaxed.empty()) return;
  const MergedModel& merged = polisher_.merged();
  const Work least = kLeastPolishMoves * merged.facilities * merged.work_of_move();
  const bool strong_root = last_bound_ != kGlb && visit.subproblem.size == instance_.size;
  if ((polish_credit_ < least && !strong_root) || visit.paused()) return;
  const Work work = std::max(least, std::exchange(polish_credit_, 0));
  const Placement nearest = nearest_placement(visit.subproblem, result_.relaxed);
  if (nearest.empty()) return;
  Permutation permutation = path_.complete(nearest);
  polisher_.polish(permutation, merged.moves_in(work), visit.control);
  visit.work += work;
}

void Expander::branch(const Visit& visit, std::vector<Node>& children) {
  const bool slow = last_bound_ == kCascade.back();
  const auto trial = [&](const Subproblem& side, const Control& control) {
    // Two solves for each variable would take dnn longer than most proofs.
    BoundResult result;
    bounds_[slow ? kGlb : last_bound_]->evaluate(side, {.converge = true}, control, result);
    visit.work += result.work;
    return result.value;
  };
  rule_.branch(visit.subproblem, visit.node, result_, slow || is_forced(visit), trial,
               visit.control, children);
  visit.work += Brancher::work(visit.subproblem) + rule_.brancher().symmetry_work();
}

}  // namespace qap
