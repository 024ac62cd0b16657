#include "bounds/root_bound.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "bounds/cr1.hpp"
#include "bounds/cr1_local.hpp"
#include "bounds/cr2.hpp"
#include "bounds/dnn/dnn.hpp"
#include "bounds/glb.hpp"
#include "model/setting_names.hpp"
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

std::unique_ptr<Bound> make_bound(BoundKind kind, const Instance& instance, InteriorStart start) {
  if (kind == BoundKind::cr1) return std::make_unique<Cr1Bound>(start);
  if (kind == BoundKind::cr1_local) return std::make_unique<Cr1Local>(start);
  if (kind == BoundKind::dnn) return std::make_unique<DnnBound>();
  return std::make_unique<GlbBound>(instance);
}

RootBound evaluate(BoundKind kind, const Instance& instance, const RootBoundRequest& request,
                   const Control& control) {
  const auto bound = make_bound(kind, instance, request.interior_start);
  require_memory(bound->bytes_needed(instance.size), instance.size, kind, request);
  SubproblemPath path(instance);
  BoundResult result;
  bound->evaluate(path.move_to({}), {.converge = true}, control, result);
  RootBound root;
  root.kind = kind;
  root.value = std::max(result.value, -instance.magnitude - instance.rounding);
  root.iterations = result.iterations;
  if (kind == BoundKind::cr1_local && result.value == -kInfinity) {
    root.value = relaxed_cost(instance, result.relaxed);
  }
  return root;
}

RootBound evaluate_cr2(const Instance& instance, const RootBoundRequest& request,
                       const Control& control) {
  const auto method = request.separable ? Cr2Method::separable : default_cr2_method(instance.size);
  require_memory(cr2_bytes_needed(instance.size, method), instance.size, BoundKind::cr2, request);
  const Cr2Result result = solve_cr2(instance, method, request.interior_start, control);
  RootBound root;
  root.kind = BoundKind::cr2;
  root.value = result.value;
  root.iterations = result.iterations;
  root.shift = result.shift;
  return root;
}

// Cheapest first, so that a time limit leaves the most.
RootBound evaluate_best(const Instance& instance, const RootBoundRequest& request,
                        const Control& control) {
  RootBound best = evaluate(BoundKind::glb, instance, request, control);
  for (const BoundKind kind : {BoundKind::cr1, BoundKind::dnn}) {
    const auto bytes =
        make_bound(kind, instance, request.interior_start)->bytes_needed(instance.size);
    if (control.cancelled() || !fits(bytes, request)) continue;
    const RootBound root = evaluate(kind, instance, request, control);
    if (root.value > best.value) best = root;
  }
  return best;
}

}  // namespace

RootBound root_bound(const Instance& instance, const RootBoundRequest& request,
                     const Control& control) {
  if (request.separable && request.kind != BoundKind::cr2) {
    throw InputError("only cr2 has a separable form");
  }
  pin_blas_to_one_thread();
  RootBound root;
  if (instance.size < 2) {
    root.kind = request.kind == BoundKind::automatic ? BoundKind::glb : request.kind;
    root.value = instance.cost(Permutation(instance.size, 0));
  } else if (request.kind == BoundKind::automatic) {
    root = evaluate_best(instance, request, control);
  } else if (request.kind == BoundKind::cr2) {
    root = evaluate_cr2(instance, request, control);
  } else {
    root = evaluate(request.kind, instance, request, control);
  }
  root.is_bound = request.kind != BoundKind::cr1_local;
  root.converged = instance.size < 2 || !control.cancelled();
  return root;
}

}  // namespace qap
