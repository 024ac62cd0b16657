// cr1 at the root, solved to convergence, and at the nodes of a search.
#include <benchmark/benchmark.h>

#include <cstdint>

#include "bounds/cr1.hpp"
#include "numeric/blas.hpp"
#include "support/instances.hpp"

namespace qap {
namespace {

// A new bound each time, so that allocation and the eigenvalues are in the figure.
void converge_at_root(benchmark::State& state, const Problem& problem) {
  pin_blas_to_one_thread();
  const Instance instance(problem);
  SubproblemPath path(instance);
  BoundResult result;
  while (state.KeepRunning()) Cr1Bound().evaluate(path.move_to({}), {.converge = true}, {}, result);
  state.counters["bound"] = result.value;
}

void cr1_root_of_nug20(benchmark::State& state) {
  const auto problem = test::qaplib("nug20");
  if (!problem) return state.SkipWithError("QAPLIB_DIR is not set");
  converge_at_root(state, *problem);
}
BENCHMARK(cr1_root_of_nug20)->Unit(benchmark::kMillisecond);

void cr1_root(benchmark::State& state) {
  converge_at_root(state, test::random_problem(static_cast<int>(state.range(0)), 0));
}
BENCHMARK(cr1_root)->Arg(12)->Arg(30)->Arg(100)->Unit(benchmark::kMillisecond);

// Takes the root's children in turn, with the cutoff out of reach. As in a search, their
// eigenvalues are mostly in the cache.
void cr1_of_a_child(benchmark::State& state) {
  pin_blas_to_one_thread();
  const Instance instance(test::random_problem(static_cast<int>(state.range(0)) + 1, 0));
  SubproblemPath path(instance);
  Cr1Bound bound;
  BoundResult result;
  Fixings fixings{{Pair{}}, {}};
  for (int next = 0; state.KeepRunning(); ++next) {
    fixings.assigned[0] = {static_cast<std::uint16_t>(next / instance.size % instance.size),
                           static_cast<std::uint16_t>(next % instance.size)};
    bound.evaluate(path.move_to(fixings), {}, {}, result);
  }
}
BENCHMARK(cr1_of_a_child)->Arg(8)->Arg(12)->Arg(16)->Arg(24)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace qap
