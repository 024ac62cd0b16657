// The speed of the heuristics' kernels, by size and by the number type of the swap table.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <ctime>

#include "heuristics/heuristic.hpp"
#include "heuristics/models.hpp"
#include "heuristics/tabu_search.hpp"

namespace qap {
namespace {

// The second argument is the width of the table's entries in bits.
Instance make_instance(const benchmark::State& state) {
  const int largest = state.range(1) == 16 ? 3 : state.range(1) == 32 ? 500 : 50'000;
  return Instance(test::uniform_problem(static_cast<int>(state.range(0)), largest));
}

void tabu_move(benchmark::State& state) {
  const Instance model = make_instance(state);
  TabuSearch search(model, 1);
  search.restart(identity_permutation(model.size), kGentleStyle, Control());
  while (state.KeepRunning()) search.move();
}

void set_up(benchmark::State& state) {
  const Instance model = make_instance(state);
  Control control;
  while (state.KeepRunning()) Heuristic(model, {}, 1).run(1, control);
}

// Reports the longest CPU time between two looks at Control::cancelled, set-up included.
void cancellation(benchmark::State& state) {
  struct Watch : Control {
    bool cancelled() const override {
      const std::clock_t now = std::clock();
      longest = std::max(longest, now - last);
      last = now;
      return false;
    }
    mutable std::clock_t last = 0;
    mutable std::clock_t longest = 0;
  } watch;
  const Instance model = make_instance(state);
  while (state.KeepRunning()) {
    watch.last = std::clock();
    Heuristic(model, {}, 1).run(300, watch);
  }
  state.counters["longest_ms"] = 1e3 * static_cast<double>(watch.longest) / CLOCKS_PER_SEC;
}

BENCHMARK(tabu_move)->ArgsProduct({{20, 50, 100, 256, 1024}, {16, 32, 64}});
BENCHMARK(set_up)->ArgsProduct({{20, 100, 1024}, {32}})->Unit(benchmark::kMicrosecond);
BENCHMARK(cancellation)->Args({1024, 64})->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace qap
