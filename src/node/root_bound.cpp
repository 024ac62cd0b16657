#include "node/root_bound.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "heuristics/cr1_local.hpp"
#include "numeric/blas.hpp"

namespace qap {
namespace {

bool fits(std::size_t bytes, const RootBoundRequest& request) {
  return request.memory_limit == 0 || bytes <= request.memory_limit;
}

void require_memory(std::size_t bytes, int size, BoundKind kind, const RootBoundRequest& request) {
  if (fits(bytes, request)) return;
  constexpr double kMegabyte = 1 << 20;
  throw InputError(fmt::format("{} needs {:.1f} MB at size {}, and the memory limit is {:.1f} MB",
                               name_of(kind), bytes / kMegabyte, size,
                               request.memory_limit / kMegabyte));
}

RootBound evaluate(BoundKind kind, Bound& bound, const Instance& instance, const Subproblem& root,
                   const RootBoundRequest& request, const Control& control) {
  BoundResult result;
  const bool certified = request.proof != nullptr && checkable(kind);
  bound.evaluate(
      root, {.warm_start = request.warm_start, .converge = true, .with_certificate = certified},
      control, result);
  if (certified) {
    request.proof->write(root, {.bound = instance.round_up(result.value),
                                .certificate = std::move(result.certificate)});
  }
  return {.kind = kind,
          .value = result.value,
          .iterations = result.iterations,
          .shift = result.shift,
          .work = result.work,
          .warm_start = result.warm_start};
}

RootBound evaluate_named(const Instance& instance, const Subproblem& root,
                         const RootBoundRequest& request, const Control& control) {
  const auto bound = row_of(request.kind).make(instance, request.options);
  require_memory(bound->bytes_needed(root.rows(), root.size), root.size, request.kind, request);
  return evaluate(request.kind, *bound, instance, root, request, control);
}

// Cheapest first, so that a time limit leaves the most.
RootBound evaluate_best(const Instance& instance, const Subproblem& root,
                        const RootBoundRequest& request, const Control& control) {
  RootBound best;
  for (const BoundKind kind : kCascade) {
    const auto bound = row_of(kind).make(instance, request.options);
    const bool first = kind == kCascade.front();
    const std::size_t bytes = bound->bytes_needed(root.rows(), root.size);
    if (first) require_memory(bytes, root.size, kind, request);
    if (request.proof != nullptr && !checkable(kind)) continue;
    if (!first && (control.cancelled() || !fits(bytes, request))) continue;
    const RootBound next = evaluate(kind, *bound, instance, root, request, control);
    const Work work = best.work + next.work;
    if (first || next.value > best.value) best = next;
    if (next.warm_start) best.warm_start = next.warm_start;
    best.work = work;
  }
  return best;
}

// Stops a bound once it has passed a value, and publishes nothing.
class UpTo : public Control {
 public:
  UpTo(double value, const Control& control) : value_(value), control_(control) {}
  double cutoff() const override { return value_; }
  bool cancelled() const override { return control_.cancelled(); }
  Team* team() const override { return control_.team(); }

 private:
  double value_;
  const Control& control_;
};

double vouched_for(double value, const Instance& instance, RootBoundRequest request,
                   const Control& control) {
  request.kind = kDnn;
  SubproblemPath path(instance, request.merge_twins);
  const Subproblem& root = path.move_to({});
  if (root.rows() < 2) return value;
  const UpTo up_to(instance.round_up(value) - instance.step(), control);
  return std::min(value, instance.round_up(evaluate_named(instance, root, request, up_to).value));
}

RootBound local_minimum(const Instance& instance, const RootBoundRequest& request,
                        const Control& control) {
  require_memory(Cr1Local::bytes_needed(instance.size), instance.size, request.kind, request);
  const LocalMinimum minimum = Cr1Local(request.options.interior_start).solve(instance, control);
  return {.kind = request.kind, .value = minimum.value, .iterations = minimum.iterations};
}

}  // namespace

RootBound root_bound(const Instance& instance, const RootBoundRequest& request,
                     const Control& control) {
  if (request.options.separable && request.kind != kCr2) {
    throw InputError("only cr2 has a separable form");
  }
  pin_blas_to_one_thread();
  SubproblemPath path(instance, request.merge_twins && can_search(request.kind));
  const Subproblem& whole = path.move_to({});
  RootBound root;
  if (whole.rows() < 2) {
    root.kind = request.kind == BoundKind::automatic ? kGlb : request.kind;
    root.value = instance.cost(path.only_solution().value());
  } else if (request.kind == BoundKind::automatic) {
    root = evaluate_best(instance, whole, request, control);
  } else if (proves(request.kind)) {
    root = evaluate_named(instance, whole, request, control);
    if (request.proof != nullptr && !checkable(root.kind))
      root.value = vouched_for(root.value, instance, request, control);
  } else {
    root = local_minimum(instance, request, control);
  }
  root.is_bound = proves(request.kind);
  root.converged = whole.rows() < 2 || !control.cancelled();
  // A bound that was stopped may know less than the size of the data shows. One that has ended is
  // reported as it is, however weak.
  if (root.is_bound && !(root.converged && root.value > -kInfinity)) {
    root.value = std::max(root.value, -whole.magnitude - whole.rounding);
  }
  return root;
}

// glb is not counted: it is always there, and takes little.
std::size_t bytes_at_root(const Instance& instance, const Settings& settings) {
  const int rows = std::max(2, Classes(instance, settings.use_symmetry).count());
  std::size_t bytes = 0;
  for (const BoundKind kind : kCascade) {
    if (kind == kGlb || !uses(settings.bound, kind)) continue;
    bytes += row_of(kind).make(instance, {})->bytes_needed(rows, std::max(2, instance.size));
  }
  return bytes;
}

}  // namespace qap
