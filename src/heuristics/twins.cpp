#include "heuristics/twins.hpp"

#include <bit>
#include <cstdint>

#include "heuristics/random.hpp"

namespace qap {
namespace {

// Adding 0 makes the two zeros equal.
std::uint64_t hash(double value) { return scramble(std::bit_cast<std::uint64_t>(value + 0.0)); }

template <typename Linear>
std::vector<int> twin_classes(const CostModel& model, const Matrix& matrix, Linear linear,
                              const Control& control) {
  const int n = model.size;
  const auto link = [&](int i, int j) {
    return scramble(hash(matrix(i, j)) + 3 * hash(model.symmetric ? 0 : matrix(j, i)) + j);
  };
  std::vector<std::uint64_t> row_hash(n);
  std::vector<int> classes = identity_permutation(n);
  for (int i = 0; i < n && !control.cancelled(); ++i) {
    for (int j = 0; j < n; ++j) {
      row_hash[i] += (i == j ? 0 : link(i, j)) + scramble(hash(linear(i, j)) + n + j);
    }
    // The rows of twins agree in all but their entries for each other.
    for (int j = 0; j < i && classes[i] == i; ++j) {
      if (row_hash[i] - link(i, j) == row_hash[j] - link(j, i) && matrix(i, j) == matrix(j, i)) {
        classes[i] = classes[j];
      }
    }
  }
  return classes;
}

}  // namespace

Twins find_twins(const CostModel& model, const Control& control) {
  const auto by_facility = [&](int i, int k) { return model.linear(i, k); };
  const auto by_location = [&](int k, int i) { return model.linear(i, k); };
  return {twin_classes(model, model.flow, by_facility, control),
          twin_classes(model, model.distance, by_location, control)};
}

}  // namespace qap
