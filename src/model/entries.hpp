// Facts about all the entries of a matrix, or of one of its rows.
#pragma once

#include <algorithm>
#include <cmath>

namespace qap {

bool has_negative(const auto& entries) {
  return std::ranges::any_of(entries, [](double entry) { return entry < 0; });
}

// In absolute value; 0 if there are none.
double largest_entry(const auto& entries) {
  double largest = 0;
  for (const double entry : entries) largest = std::max(largest, std::abs(entry));
  return largest;
}

}  // namespace qap
