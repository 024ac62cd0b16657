// Seeded problems with large symmetry groups.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <random>

#include "qap/problem.hpp"

namespace qap::test {

// Rings, directed rings, cliques, hypercubes or nothing, on both sides.
inline Problem very_symmetric_problem(int size, std::mt19937_64& random) {
  const auto matrix = [&] {
    const std::uint64_t kind = random() % 5;
    const int part = 2 + static_cast<int>(random() % (size - 1));
    Matrix result(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        const int ahead = (j - i + part) % part;
        const bool inside = i < part && j < part;
        if (kind == 0) result(i, j) = inside ? std::min(ahead, part - ahead) : 0;
        if (kind == 1) result(i, j) = inside ? ahead : 0;
        if (kind == 2) result(i, j) = i / part == j / part ? 3 : 1;
        if (kind == 3) result(i, j) = std::popcount(static_cast<unsigned>(i ^ j));
        if (kind == 4) result(i, j) = (i ^ j) == 1 ? -2 : 0;
      }
    }
    return result;
  };
  Problem problem;
  problem.flow = matrix();
  problem.distance = matrix();
  if (random() % 2 == 0) problem.linear = matrix();
  return problem;
}

}  // namespace qap::test
