// Records the proof of an instance, and simulates it and enlarged versions of it on many workers.
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <exception>
#include <string_view>

#include "benchmarks/simulation/cluster_model.hpp"
#include "qap/io.hpp"

namespace qap::simulation {
namespace {

constexpr double kSecondsPerWorker = 100;

// The ceiling is the efficiency that the critical path alone would allow.
void print_row(std::string_view name, const RecordedTree& tree, int workers) {
  const Outcome outcome = simulate(tree, workers);
  const double work = tree[0].work_seconds;
  const double ideal = work / workers;
  fmt::print(
      "| {} | {} | {:.3g} | {:.3g} | {:.3g} | {:.3g} | {:.1f}% | {:.1f}% | {:.1f}% | {:.1f}% |\n",
      name, workers, tree[0].nodes, ideal, tree[0].path_seconds, outcome.wall_seconds,
      100 * ideal / outcome.wall_seconds, 100 * std::min(1.0, ideal / tree[0].path_seconds),
      100 * std::max(0.0, outcome.worker_seconds / work - 1),
      100 * outcome.master_seconds / outcome.wall_seconds);
  std::fflush(stdout);
}

void print_table(const RecordedTree& recorded) {
  fmt::print(
      "| Simulated tree | Workers | Nodes | Work per worker, s | Critical path, s | Wall, s "
      "| Efficiency | Ceiling | Extra work | Master load |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  for (const int workers : {2, 8, 64}) print_row("recorded", recorded, workers);
  for (const int workers : {8, 64, 512, 4096}) {
    print_row("enlarged", enlarge(recorded, kSecondsPerWorker * workers), workers);
  }
}

}  // namespace
}  // namespace qap::simulation

int main(int argc, char** argv) try {
  const bool glb = argc == 3 && std::string_view(argv[2]) == "glb";
  if (argc != 2 && !glb) throw qap::InputError("usage: simulate_cluster FILE [glb]");
  qap::Settings settings;
  if (glb) settings.bound = qap::BoundKind::glb;
  const qap::Instance instance(qap::read_problem(argv[1]));
  qap::simulation::print_table(qap::simulation::record(instance, settings));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
