#include "model/automorphisms.hpp"

#include <nauty.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <mutex>
#include <numeric>

namespace qap {
namespace {

// Some graphs take nauty exponential time. These stop it within a fraction of a second.
constexpr std::int64_t kMaxSearchNodes = 5000;
constexpr std::int64_t kMaxSearchWork = std::int64_t{1} << 28;  // nodes times the order squared

struct Search {
  int order = 0;
  std::int64_t nodes_left = 0;
  std::vector<std::vector<int>> generators;
};

// nauty's callbacks carry no pointer of ours.
thread_local Search* search = nullptr;

void keep_generator(int /*count*/, int* image, int* /*orbits*/, int /*orbit_count*/, int /*fixed*/,
                    int /*order*/) {
  search->generators.emplace_back(image, image + search->order);
}

// The request is shared by all threads. One that it stops by accident only finds fewer generators.
void count_node(graph* /*graph*/, int* /*labels*/, int* /*partition*/, int /*level*/, int /*cells*/,
                int /*target*/, int /*code*/, int /*words*/, int /*order*/) {
  if (--search->nodes_left < 0) nauty_kill_request = 1;
}

// Layer b holds the edges whose colour has bit b, and a path joins the copies of each vertex.
std::vector<graph> layered(const ColouredGraph& coloured, int layers, int words) {
  const int order = static_cast<int>(coloured.cells.size());
  std::vector<graph> rows(static_cast<std::size_t>(order) * layers * words);
  const auto add_arc = [&](int from, int to) { ADDONEARC(rows.data(), from, to, words); };
  for (int layer = 0, first = 0; layer < layers; ++layer, first += order) {
    for (int u = 0; u < order; ++u) {
      if (layer > 0) add_arc(first + u, first + u - order);
      if (layer > 0) add_arc(first + u - order, first + u);
      for (int v = 0; v < order; ++v) {
        const int pair = coloured.directed || u < v ? u * order + v : v * order + u;
        if (u != v && (coloured.edges[pair] >> layer & 1) != 0) add_arc(first + u, first + v);
      }
    }
  }
  return rows;
}

void run_nauty(std::vector<graph>& rows, std::vector<int>& cell_goes_on, bool directed, int words) {
  const int order = static_cast<int>(cell_goes_on.size());
  std::vector<int> labels(order);
  std::vector<int> orbits(order);
  std::iota(labels.begin(), labels.end(), 0);
  DEFAULTOPTIONS_GRAPH(options);
  options.defaultptn = FALSE;
  options.digraph = directed ? TRUE : FALSE;
  options.userautomproc = keep_generator;
  options.usernodeproc = count_node;
  statsblk statistics;
#if !HAVE_TLS
  static std::mutex mutex;  // such a build keeps its workspace in globals
  const std::lock_guard lock(mutex);
#endif
  densenauty(rows.data(), labels.data(), cell_goes_on.data(), orbits.data(), &options, &statistics,
             words, order, nullptr);
  if (search->nodes_left < 0) nauty_kill_request = 0;
  nauty_freedyn();
  nautil_freedyn();
  naugraph_freedyn();
}

}  // namespace

std::vector<std::vector<int>> automorphisms(const ColouredGraph& coloured) {
  const int order = static_cast<int>(coloured.cells.size());
  const unsigned largest = *std::max_element(coloured.edges.begin(), coloured.edges.end());
  const int layers = std::max(1, static_cast<int>(std::bit_width(largest)));
  const int total = order * layers;
  if (total > kMaxGraphOrder) return {};

  std::vector<int> cell_goes_on(total);
  for (int vertex = 0; vertex < total; ++vertex) {
    const int next = vertex % order + 1;
    cell_goes_on[vertex] = next < order && coloured.cells[next] == coloured.cells[next - 1] ? 1 : 0;
  }
  const int words = SETWORDSNEEDED(total);
  std::vector<graph> rows = layered(coloured, layers, words);
  Search state{order, std::min(kMaxSearchNodes, kMaxSearchWork / total / total), {}};
  search = &state;
  run_nauty(rows, cell_goes_on, coloured.directed, words);
  search = nullptr;
  return std::move(state.generators);
}

}  // namespace qap
