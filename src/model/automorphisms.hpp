// Automorphisms of a graph with coloured vertices and edges, found by nauty (McKay and Piperno).
#pragma once

#include <vector>

namespace qap {

struct ColouredGraph {
  std::vector<int> cells;  // the colour of each vertex, ascending
  std::vector<int> edges;  // the colour of each ordered pair, from 0 up
  bool directed = false;   // if not, only the upper triangle of `edges` is read
};

// Graphs past this order are not searched: nauty needs a copy of each vertex for each bit of an
// edge colour, and its time grows faster than the square of their number.
inline constexpr int kMaxGraphOrder = 2048;

// Generators of the automorphism group, or of a subgroup if the graph is too large or too hard.
std::vector<std::vector<int>> automorphisms(const ColouredGraph& coloured);

}  // namespace qap
